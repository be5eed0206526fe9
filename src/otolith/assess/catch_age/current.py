"""The fishery of the last years, which reference points and projections carry forward."""

from dataclasses import dataclass

import numpy as np

from otolith.assess.catch_age.biology import Biology, CatchWeights
from otolith.assess.catch_age.fishing import Fishing, Stream
from otolith.assess.catch_age.frame import Frame
from otolith.assess.catch_age.population import Population
from otolith.assess.catch_age.recruitment import Recruitment
from otolith.assess.compiled import Floats, Integers
from otolith.assess.graph import functions as fn
from otolith.assess.graph.recording import Array
from otolith.assess.reference_points.equilibrium import Regime
from otolith.assess.reference_points.status import Recent


@dataclass(frozen=True)
class Current:
    """The cells of a `Regime` and of `Recent`, in the order of their fields."""

    at_age: Integers
    scalars: Integers
    curve: int
    full_f: Integers
    ssb: int
    recruits: Integers
    natural_mortality: int

    def regime(self, cells: Floats) -> Regime:
        return Regime._make((*cells[self.at_age], *cells[self.scalars].tolist(), self.curve))

    def recent(self, cells: Floats) -> Recent:
        return Recent(
            f=float(cells[self.full_f].prod() ** (1 / self.full_f.size)),
            ssb=float(cells[self.ssb]),
            mean_recruits=float(cells[self.recruits].sum() / self.recruits.size),
            natural_mortality=float(cells[self.natural_mortality]),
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
    rules = frame.stock.reference_points
    active = [stream for stream in fishing.streams.values() if stream.is_fished[-1]]
    (landed_f, landed_weight), (discarded_f, discarded_weight) = (
        _combined(frame, [one for one in active if one.catch.kind == kind], weights, catch_unit)
        for kind in ("landings", "discards")
    )
    apical_f = fn.row_maxima((landed_f + discarded_f).reshape(1, -1), rounding=0.0)
    at_age = [
        biology.natural_mortality,
        biology.spawning_output[-1],
        biology.weight,
        landed_f / apical_f,
        discarded_f / apical_f,
        landed_weight,
        discarded_weight,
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
    return Current(
        at_age=fn.stack_rows(at_age).places,
        scalars=fn.concatenate(scalars).places,
        curve=int(recruitment.curve),
        full_f=full_f[-rules.current_years :].places,
        ssb=population.spawning[-1].places.item(),
        recruits=population.numbers[frame.rows(recruit_years), 0].places,
        natural_mortality=frame.root["natural_mortality"].places.item(),
    )


def _combined(
    frame: Frame, streams: list[Stream], weights: CatchWeights, unit: str
) -> tuple[Array, Array]:
    """F at age and weight at age of these streams together, each at its recent mean F."""
    if not streams:
        nothing = frame.graph.given(np.zeros(len(frame.ages)))
        return nothing, nothing
    recent = slice(-frame.stock.reference_points.current_years, None)
    log_f = [fn.mean(fn.log(one.f[recent][one.is_fished[recent]])) for one in streams]
    f = fn.exp(fn.concatenate(log_f))
    selectivity = fn.stack_rows([stream.selectivity[-1] for stream in streams])
    weight = fn.stack_rows([weights.by_year(stream.catch, unit)[-1] for stream in streams])
    return fn.weighted_sum(f, selectivity), fn.weighted_sum(f / fn.total(f), weight)
