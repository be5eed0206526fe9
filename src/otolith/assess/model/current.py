"""The fishery of the last years, which reference points and projections carry forward."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.model.biology import Biology, CatchWeights
from otolith.assess.model.external_curve import recruit_rows, with_external_curve
from otolith.assess.model.fishing import Fishing, Stream
from otolith.assess.model.frame import Frame
from otolith.assess.model.population import Population
from otolith.assess.model.recruitment import Recruitment
from otolith.assess.model.status import Recent
from otolith.schemas.stock import Stock


@dataclass(frozen=True)
class Current:
    """The cells of a `Regime` and of `Recent`, in the order of their fields."""

    stock: Stock
    # The years that give fleets their shares. The last gives them their selectivities.
    fishery_rows: slice
    at_age: Integers
    scalars: Integers
    curve: int
    # The parents' spawning output and their recruits, for a curve fitted outside the model.
    spawners_and_recruits: Integers
    full_f: Integers
    ssb: int
    recruits: Integers
    natural_mortality: int
    ssb_by_year: Integers

    def regime(self, cells: Floats) -> Regime:
        regime = Regime._make((*cells[self.at_age], *cells[self.scalars].tolist(), self.curve))
        if not (external := self.stock.reference_points.external_curve):
            return regime
        parent_ssb, recruits = cells[self.spawners_and_recruits]
        corrects = self.stock.recruitment.bias_correction is True
        return with_external_curve(regime, parent_ssb, recruits, external, corrects)

    def recent(self, cells: Floats) -> Recent:
        f = cells[self.full_f]
        # One closed year would make a geometric mean zero, however hard the others were fished.
        is_geometric = self.stock.reference_points.current_f_mean == "geometric" and f.all()
        return Recent(
            f=float(f.prod() ** (1 / f.size) if is_geometric else f.sum() / f.size),
            ssb=float(cells[self.ssb]),
            mean_recruits=float(cells[self.recruits].sum() / self.recruits.size),
            natural_mortality=float(cells[self.natural_mortality]),
            lowest_ssb=float(cells[self.ssb_by_year].min()),
        )


def record_current(
    frame: Frame,
    biology: Biology,
    weights: CatchWeights,
    fishing: Fishing,
    recruitment: Recruitment,
    population: Population,
    full_f: Array,
    catch_unit: str,
) -> Current:
    rules, rows = frame.stock.reference_points, _fishery_rows(frame, fishing)
    active = [stream for stream in fishing.streams.values() if stream.is_fished[rows][-1]]
    landed, discarded = (
        _combined(frame, [s for s in active if s.catch.kind == kind], rows, weights, catch_unit)
        for kind in ("landings", "discards")
    )
    unit_f = _full_f(frame.stock.fishing.full_f, landed, discarded)
    at_age = [
        biology.natural_mortality,
        biology.spawning_output[-1],
        biology.weight,
        landed.f_at_age / unit_f,
        discarded.f_at_age / unit_f,
        landed.weight,
        discarded.weight,
    ]
    scalars = [
        frame.root.at("spawning")["time"],
        recruitment.r0,
        recruitment.steepness,
        recruitment.bias,
        population.unfished_spawning_per_recruit[-1],
    ]
    recruit_years = recruitment.deviation_years
    if rules.spr_recruit_years or not recruit_years.size:
        recruit_years = frame.years_between(*(rules.spr_recruit_years or (None, None)))
    if not recruit_years.size:
        raise frame.root.at("reference_points").at("spr_recruit_years").error("are not modelled")
    ssb, recruits, lag = population.spawning, population.numbers[:, 0], recruitment.lag_years
    on_curve = recruit_rows(rules.external_curve, frame.years, recruitment.deviation_years, lag)
    return Current(
        stock=frame.stock,
        fishery_rows=rows,
        at_age=fn.stack_rows(at_age).places,
        scalars=fn.concatenate(scalars).places,
        curve=int(recruitment.curve),
        spawners_and_recruits=np.array([ssb.places[on_curve - lag], recruits.places[on_curve]]),
        full_f=full_f[-(rules.current_f_years or rules.current_years) :].places,
        ssb=_current_ssb(frame, biology, population).places.item(),
        recruits=recruits[frame.rows(recruit_years)].places,
        natural_mortality=frame.root["natural_mortality"].places.item(),
        ssb_by_year=ssb.places,
    )


class _Combined(NamedTuple):
    """Several streams together, each at its recent mean F."""

    f_at_age: Array
    weight: Array
    summed_f: Array


def _fishery_rows(frame: Frame, fishing: Fishing) -> slice:
    """They end with the last year of landings, so that a closed fishery can be opened again."""
    fished = [stream for stream in fishing.streams.values() if stream.is_fished.any()]
    landing = [stream for stream in fished if stream.catch.kind == "landings"] or fished
    end = 1 + max(int(np.flatnonzero(stream.is_fished)[-1]) for stream in landing)
    return slice(max(end - frame.stock.reference_points.current_years, 0), end)


def _combined(
    frame: Frame, streams: list[Stream], rows: slice, weights: CatchWeights, unit: str
) -> _Combined:
    if not streams:
        nothing = frame.graph.given(np.zeros(len(frame.ages)))
        return _Combined(nothing, nothing, nothing[0])
    log_f = [fn.mean(fn.log(one.f[rows][one.is_fished[rows]])) for one in streams]
    f = fn.exp(fn.concatenate(log_f))
    selectivity = fn.stack_rows([stream.selectivity[rows.stop - 1] for stream in streams])
    weight = fn.stack_rows([weights.by_year(one.catch, unit)[rows.stop - 1] for one in streams])
    summed = fn.total(f)
    return _Combined(fn.weighted_sum(f, selectivity), fn.weighted_sum(f / summed, weight), summed)


def _full_f(measure: str, landed: _Combined, discarded: _Combined) -> Array:
    if measure == "apical":
        return fn.row_maxima((landed.f_at_age + discarded.f_at_age).reshape(1, -1), rounding=0.0)
    return landed.summed_f + discarded.summed_f if measure == "sum" else landed.summed_f


def _current_ssb(frame: Frame, biology: Biology, population: Population) -> Array:
    if frame.stock.reference_points.current_ssb == "last_year":
        return population.spawning[-1]
    surviving = fn.exp(population.mortality[-1] * -frame.root.at("spawning")["time"])
    return fn.total(population.numbers[-1] * surviving * biology.spawning_output[-1])
