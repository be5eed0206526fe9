"""How soon a stock can rebuild, and how hard it can be fished if it is to rebuild in time."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from otolith.assess.advice.projections.paths import Paths, Step
from otolith.assess.advice.projections.scenarios import schedule_of
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.groups import count_ages
from otolith.assess.dynamics.mortality import spawning_through_life
from otolith.schemas.stock.projections import Harvest, Rebuilding, Scenario

# No fishing is followed this long before a stock is said never to rebuild.
LONGEST_WAIT_YEARS = 100
_USUAL_PERIOD_YEARS = 10
_OLDEST_AGE = 100
_PRECISION = 1e-4
_MOST_DOUBLINGS = 10


class Solved(NamedTuple):
    """The F or the landings that rebuild the stock."""

    value: float
    # Why the value is a limit of the search and no solution, if it is.
    note: str | None = None


def generation_time(regime: Regime, first_age: int) -> float:
    """The mean age of an unfished cohort's spawning output. The plus group is followed to 100."""
    ages = max(_OLDEST_AGE + 1 - first_age, count_ages(regime.weight, regime.groups))
    by_class = regime.natural_mortality, regime.spawning_output
    spawned = spawning_through_life(*by_class, ages, regime.groups)
    return first_age + float(np.average(np.arange(spawned.size), weights=spawned))


def ssb_over_target(paths: Paths, step: Step, goal: Rebuilding) -> Floats:
    """For each path, that year's spawning output over the goal's, or over its own reference."""
    return paths.each(step.fished.ssb / (goal.target_ssb or paths.terminal.ssb_reference))


def earliest_year(paths: Paths, goal: Rebuilding) -> int | None:
    """When half the paths reach the target with no fishing. None if they never do."""
    first = paths.outlook.management_year
    closed = schedule_of(paths.outlook, Scenario(f=0.0), first + LONGEST_WAIT_YEARS)
    for step in paths.follow(closed):
        year = step.before.year
        if year >= first and _exceeded_by(0.5, ssb_over_target(paths, step, goal)) >= 1:
            return year
    return None


def deadline(
    paths: Paths, goal: Rebuilding, earliest: int | None, generation_years: float
) -> int | None:
    """The year given, or that of the US rule. None if even no fishing never rebuilds the stock."""
    if goal.year is not None or earliest is None:
        return goal.year
    # The last spawning of the ten years. That of 1 January counts for the year before.
    usual = paths.outlook.management_year + _USUAL_PERIOD_YEARS
    usual -= bool(np.any(paths.terminal.regime.spawning_time))
    return usual if earliest <= usual else earliest + math.ceil(generation_years)


def with_solution(schedule: Mapping[int, Harvest], value: float) -> dict[int, Harvest]:
    """The schedule, with this F or these landings in each year that asks to `rebuild`."""
    return {
        year: one.model_copy(update={"rebuild": None, one.rebuild: value}) if one.rebuild else one
        for year, one in schedule.items()
    }


def solve(paths: Paths, schedule: Mapping[int, Harvest], goal: Rebuilding, by_year: int) -> Solved:
    """The highest constant F or landings of the schedule's `rebuild` years that meets the goal."""
    unknown = [year for year, harvest in schedule.items() if harvest.rebuild and year <= by_year]
    if not unknown:
        return Solved(0.0, f"The years to solve for begin after the deadline, {by_year}.")
    population = paths.first_population()
    for step in paths.follow({year: schedule[year] for year in schedule if year < unknown[0]}):
        population = step.fished.next_population()
    to_deadline = {year: schedule[year] for year in range(unknown[0], by_year + 1)}

    def margin(value: float) -> float:
        """Zero or more if the goal is met."""
        margins = []
        steps = paths.follow(with_solution(to_deadline, value), population)
        pairs = paths.beside_printed(steps) if goal.max_p_overfishing else zip(steps, repeat(None))
        for step, as_printed in pairs:
            if goal.max_p_overfishing and as_printed and step.before.year in unknown:
                room = paths.each(1 - as_printed.fished.f / paths.terminal.f_reference)
                margins.append(_exceeded_by(1 - goal.max_p_overfishing, room))
        return min(
            [_exceeded_by(goal.probability, ssb_over_target(paths, step, goal)) - 1, *margins]
        )

    if schedule[unknown[0]].rebuild == "f":
        typical, most = float(np.median(paths.terminal.f_reference)), paths.outlook.max_f
    else:
        typical, most = float(np.median(paths.landings_at_limit(population, None))), math.inf
    return _highest(margin, typical, most, by_year)


def _highest(margin: Callable[[float], float], typical: float, most: float, year: int) -> Solved:
    feasible = [0.0]

    @cache
    def tried(value: float) -> float:
        if (result := margin(value)) >= 0:
            feasible.append(value)
        return result

    if not tried(0.0) >= 0:
        return Solved(0.0, f"Even with no fishing the stock does not rebuild by {year}.")
    high = min(most, typical if typical > 0 else 1.0)
    for _ in range(_MOST_DOUBLINGS):
        if tried(high) < 0:
            brentq(tried, max(feasible), high, xtol=_PRECISION * high)
            return Solved(max(feasible))
        high = min(2 * high, most)
    return Solved(max(feasible), f"The stock meets its target in {year} even at the highest F.")


def _exceeded_by(share: float, values: Floats) -> float:
    """The highest of the values that at least this share of them reach."""
    place = values.size - math.ceil(share * values.size - 1e-9)
    return float(np.partition(values, place)[place])
