"""Every scenario of a stock, projected and solved, as result tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from otolith.assess.advice.projections import rebuilding
from otolith.assess.advice.projections.checks import check_projections
from otolith.assess.advice.projections.outlook import Outlook, outlook_of
from otolith.assess.advice.projections.paths import Paths
from otolith.assess.advice.projections.scenarios import scenarios_of, schedule_of
from otolith.assess.advice.projections.summaries import (
    CATCH,
    QUANTITIES,
    STATISTICS,
    YearSummary,
    quantities,
    summarise,
)
from otolith.assess.advice.projections.wording import (
    f_in_words,
    recruitment_in_words,
    rule_in_words,
)
from otolith.assess.compiled import Floats
from otolith.assess.model.solution import Solution
from otolith.assess.model.terminal import Terminal
from otolith.assess.model.terminal_reader import terminal_of
from otolith.assess.results import Results, combine
from otolith.schemas.results.advice import ADVICE, ADVICE_BY_FLEET, PROJECTIONS, SCENARIOS
from otolith.schemas.stock.projections import FutureRecruitment, Harvest, Rebuilding, Scenario

# With fewer, the probability of overfishing at P* = 0.4 has a standard error above 0.035.
_ENOUGH_REPLICATES = 200
_NOTABLE_SHORTFALL = 0.05


def advice_tables(base: Solution, replicates: Terminal | None, seed: int) -> Results:
    """`advice`, `advice_by_fleet`, `projections` and `scenarios`.

    The stochastic paths extend the ensemble's kept replicates, or the base fit if there are none.
    """
    if not base.model.stock.projections.management_years:
        return {}
    check_projections(base.model)
    projector = Projector(outlook_of(base.model, seed), terminal_of(base), replicates)
    scenarios = scenarios_of(base.model.stock.projections, base.status.ssb_over_msst < 1)
    return combine(projector.tables(name, scenario) for name, scenario in scenarios.items())


class Projector:
    """Projects one scenario at a time. None depends on which others are projected."""

    def __init__(self, outlook: Outlook, base: Terminal, replicates: Terminal | None) -> None:
        self._outlook, self._base, self._settings = outlook, base, outlook.settings
        self._replicates = min(replicates.fits, self._settings.paths) if replicates else 0
        self._extended = replicates if replicates and self._replicates else base
        if self._extended.fits > max(self._replicates, 1):
            self._extended = self._extended.of_fits(np.arange(self._replicates))
        self._generation_time = rebuilding.generation_time(base.regime_of(0), int(outlook.ages[0]))
        self._paths: dict[FutureRecruitment, Paths] = {}
        self._earliest: dict[tuple[FutureRecruitment, Rebuilding], int | None] = {}

    @np.errstate(divide="ignore", invalid="ignore")
    def tables(self, name: str, scenario: Scenario) -> Results:
        """A scenario's rows of the four tables, or a note of why it cannot be projected."""
        outlook, assumed = self._outlook, scenario.recruitment or self._settings.recruitment
        paths, goal = self._paths_with(assumed), scenario.rebuilding or self._settings.rebuilding
        row = self._described(name, scenario, assumed, goal)
        if not self._replicates and any(_needs_ensemble(one) for one in scenario.harvests):
            return _left_out(row, "P* needs stochastic paths from an ensemble, and there are none.")

        if scenario.solves_for and np.isnan(goal.target_ssb or self._extended.ssb_reference).any():
            return _left_out(row, "There is no reference SSB to rebuild to.")

        deadline = None
        if _is_rebuilding(name, scenario):
            row["earliest_year"] = earliest = self._earliest_year(assumed, goal)
            deadline = rebuilding.deadline(paths, goal, earliest, self._generation_time)
        last_year = max(outlook.last_year, deadline or 0)
        schedule, notes = schedule_of(outlook, scenario, last_year), self._doubts(paths, scenario)
        if scenario.solves_for:
            if deadline is None:
                wait = rebuilding.LONGEST_WAIT_YEARS
                return _left_out(row, f"Even {wait} years of no fishing do not rebuild the stock.")
            solved = rebuilding.solve(paths, schedule, goal, deadline)
            schedule = rebuilding.with_solution(schedule, solved.value)
            row |= {
                "rebuilding_deadline": deadline,
                f"rebuilding_{scenario.solves_for}": solved.value,
            }
            notes += [solved.note] if solved.note else []

        years = {
            step.before.year: summarise(paths, step, as_printed, goal)
            for step, as_printed in paths.beside_printed(paths.follow(schedule))
        }
        certain = Paths(outlook, self._base, assumed, count=0)
        steps = certain.follow({year: one.harvest for year, one in years.items()})
        deterministic = np.array([quantities(certain, step)[:, 0] for step in steps])
        row["rebuilt_year"] = self._rebuilt_year(years, goal)
        row["note"] = " ".join((*notes, *self._shortfalls(years))) or None
        return _year_tables(outlook, name, years, deterministic) | {
            "scenarios": SCENARIOS.from_rows([row])
        }

    def _paths_with(self, assumed: FutureRecruitment) -> Paths:
        if assumed not in self._paths:
            count = self._settings.paths
            self._paths[assumed] = Paths(self._outlook, self._extended, assumed, count)
        return self._paths[assumed]

    def _earliest_year(self, assumed: FutureRecruitment, goal: Rebuilding) -> int | None:
        if (assumed, goal) not in self._earliest:
            year = rebuilding.earliest_year(self._paths_with(assumed), goal)
            self._earliest[assumed, goal] = year
        return self._earliest[assumed, goal]

    def _described(
        self, name: str, scenario: Scenario, assumed: FutureRecruitment, goal: Rebuilding
    ) -> dict[str, Any]:
        return {
            "scenario": name,
            "rule": rule_in_words(self._outlook, scenario),
            "recruitment": recruitment_in_words(self._outlook, assumed),
            "paths": self._settings.paths,
            "replicates": self._replicates,
            "rebuilding_probability": goal.probability,
            "generation_time": self._generation_time,
            "catch_unit": self._outlook.units.catch,
        }

    def _rebuilt_year(self, years: dict[int, YearSummary], goal: Rebuilding) -> int | None:
        short = [
            year for year, one in years.items() if not one.risks["p_rebuilt"] >= goal.probability
        ]
        since = max([self._outlook.management_year - 1, *short]) + 1
        return since if since in years else None

    def _doubts(self, paths: Paths, scenario: Scenario) -> list[str]:
        notes, highest = [], self._outlook.reference_points.max_f
        if np.isnan(self._base.f_reference).any():
            notes.append("The base fit has no reference F. Raise reference_points.max_f.")
        is_solved = scenario.solves_for or any(map(_needs_ensemble, scenario.harvests))
        if is_solved and 0 < self._replicates < _ENOUGH_REPLICATES:
            notes.append(
                f"Advice needs at least {_ENOUGH_REPLICATES} replicates, and this has only "
                f"{self._replicates}."
            )
        for name in dict.fromkeys(one.f for one in scenario.harvests if isinstance(one.f, str)):
            if name != "reference" and (missing := np.isnan(paths.f_called(name)).sum()):
                stand_in = "the SPR proxy" if name == "msy" else f"F = {highest:g}"
                fits = (
                    f"{missing} of {self._replicates} replicates"
                    if self._replicates
                    else "this fit"
                )
                notes.append(f"There is no {f_in_words(name)} in {fits}, so {stand_in} stands in.")
        return notes

    def _shortfalls(self, years: dict[int, YearSummary]) -> Iterator[str]:
        year, worst = max(years.items(), key=lambda pair: pair[1].risks["p_shortfall"])
        if (share := worst.risks["p_shortfall"]) >= _NOTABLE_SHORTFALL:
            yield (
                f"In {year}, {share:.0%} of paths cannot give the landings asked for, and are "
                f"capped at F = {self._outlook.max_f:g}."
            )


def _needs_ensemble(harvest: Harvest) -> bool:
    """Without one only recruitment is uncertain, and a buffer for that alone is far too small."""
    return (harvest.p_star or harvest.f_p_star or 0.5) != 0.5


def _is_rebuilding(name: str, scenario: Scenario) -> bool:
    return bool(scenario.solves_for or scenario.rebuilding or name == "no_fishing")


def _left_out(row: dict[str, Any], why: str) -> Results:
    return {"scenarios": SCENARIOS.from_rows([row | {"note": f"Not projected. {why}"}])}


def _year_tables(
    outlook: Outlook, name: str, summaries: dict[int, YearSummary], deterministic: Floats
) -> Results:
    years, each = np.array(list(summaries)), list(summaries.values())
    units = {f"{quantity}_unit": unit for quantity, unit in outlook.units._asdict().items()}
    medians = np.array([one.medians for one in each])
    by_fleet = np.array([one.fleet_shares for one in each]) * medians[:, None, : len(CATCH)]
    statistics = np.concatenate((deterministic[:, None], [one.statistics for one in each]), axis=1)
    labels = np.array(("deterministic", *STATISTICS))[: None if outlook.settings.paths else 1]
    risks = {risk: [one.risks[risk] for one in each] for risk in each[0].risks}
    return {
        "advice": ADVICE.from_columns(
            scenario=name,
            year=years,
            period=np.where(years < outlook.management_year, "interim", "management"),
            **(_columns(QUANTITIES, medians) | risks | units),
        ),
        "advice_by_fleet": ADVICE_BY_FLEET.from_columns(
            scenario=name,
            year=years[:, None],
            fleet=outlook.fleets,
            **_columns(CATCH, by_fleet),
            catch_unit=outlook.units.catch,
        ),
        "projections": PROJECTIONS.from_columns(
            scenario=name,
            year=years[:, None],
            statistic=labels,
            **(_columns(QUANTITIES, statistics[:, : len(labels)]) | units),
        ),
    }


def _columns(names: tuple[str, ...], values: Floats) -> dict[str, Any]:
    return {name: values[..., place] for place, name in enumerate(names)}
