"""The fishery of the last years, which reference points and projections carry forward."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.dynamics.mortality import survival
from otolith.assess.model.biology import Biology, CatchWeights
from otolith.assess.model.external_curve import recruit_rows
from otolith.assess.model.fishing import Fishing, Removal
from otolith.assess.model.frame import Frame
from otolith.assess.model.population import PopulationHistory
from otolith.assess.model.recruitment import Recruitment


@dataclass(frozen=True)
class Current:
    """What a solution's `regime` and `recent` are read from."""

    # The years that give fleets their shares. The last gives them their selectivities.
    fishery_years: Integers
    # The arrays of a `Regime` as rows, and then its single numbers, in the order of its fields.
    at_age: Array
    scalars: Array
    # Two rows, for a curve fitted outside the model: the parents' spawning output, and recruits.
    spawners_and_recruits: Array
    # Those of the years that are averaged, or of the one that counts as current.
    full_f: Array
    recruits: Array
    ssb: Array
    natural_mortality: Array


def record_current(
    frame: Frame,
    biology: Biology,
    weights: CatchWeights,
    fishing: Fishing,
    recruitment: Recruitment,
    population: PopulationHistory,
    full_f: Array,
    catch_unit: str,
) -> Current:
    """Each fleet's last selectivity at its recent geometric mean F, scaled to a full F of 1."""
    rules, rows = frame.stock.reference_points, _fishery_rows(frame, fishing)
    active = [removal for removal in fishing.removals.values() if removal.is_fished[rows][-1]]
    landed, discarded = (
        _combined(frame, [s for s in active if s.component.kind == kind], rows, weights, catch_unit)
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
    ssb, recruits, lag = population.ssb, population.recruits, recruitment.lag_years
    on_curve = recruit_rows(rules.external_curve, frame.years, recruitment.deviation_years, lag)
    return Current(
        fishery_years=frame.years[rows],
        at_age=fn.stack_rows(at_age),
        scalars=fn.concatenate(scalars),
        spawners_and_recruits=fn.stack_rows([ssb[on_curve - lag], recruits[on_curve]]),
        full_f=full_f[-(rules.current_f_years or rules.current_years) :],
        recruits=recruits.at(year=recruit_years),
        ssb=_current_ssb(frame, biology, population),
        natural_mortality=frame.root["natural_mortality"],
    )


class _Combined(NamedTuple):
    """Several removals together, each at its recent mean F."""

    f_at_age: Array
    weight: Array
    summed_f: Array


def _fishery_rows(frame: Frame, fishing: Fishing) -> slice:
    """They end with the last year of landings, so that a closed fishery can be opened again."""
    fished = [removal for removal in fishing.removals.values() if removal.is_fished.any()]
    landing = [removal for removal in fished if removal.component.kind == "landings"] or fished
    end = 1 + max(int(np.flatnonzero(removal.is_fished)[-1]) for removal in landing)
    return slice(max(end - frame.stock.reference_points.current_years, 0), end)


def _combined(
    frame: Frame, removals: list[Removal], rows: slice, weights: CatchWeights, unit: str
) -> _Combined:
    if not removals:
        nothing = frame.graph.given(np.zeros(len(frame.ages)))
        return _Combined(nothing, nothing, nothing[0])
    log_f = [fn.mean(fn.log(one.f[rows][one.is_fished[rows]])) for one in removals]
    f = fn.exp(fn.concatenate(log_f))
    selectivity = fn.stack_rows([removal.selectivity[rows.stop - 1] for removal in removals])
    weight = fn.stack_rows(
        [weights.by_year(one.component, unit)[rows.stop - 1] for one in removals]
    )
    summed = fn.total(f)
    return _Combined(fn.weighted_sum(f, selectivity), fn.weighted_sum(f / summed, weight), summed)


def _full_f(measure: str, landed: _Combined, discarded: _Combined) -> Array:
    if measure == "apical":
        return fn.row_maxima((landed.f_at_age + discarded.f_at_age).reshape(1, -1), rounding=0.0)
    return landed.summed_f + discarded.summed_f if measure == "sum" else landed.summed_f


def _current_ssb(frame: Frame, biology: Biology, population: PopulationHistory) -> Array:
    if frame.stock.reference_points.current_ssb == "last_year":
        return population.ssb[-1]
    surviving = survival(population.mortality[-1], frame.root.at("spawning")["time"])
    return fn.total(population.numbers[-1] * surviving * biology.spawning_output[-1])
