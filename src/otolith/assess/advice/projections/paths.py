"""Paths of the stock through future years, under the stock file's ways of fishing."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from otolith.assess.advice.projections.fishing import FishedYear, share_landings, take_landings
from otolith.assess.advice.projections.mixes import Mix
from otolith.assess.advice.projections.outlook import Outlook
from otolith.assess.advice.projections.recruitment import Recruiter
from otolith.assess.advice.reference_points.named import named_f
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.year import LifeCycle, Population
from otolith.assess.model.terminal import Terminal
from otolith.schemas.stock.projections import FutureRecruitment, Harvest, Moratorium

_EFFORT_STREAM = 12


class Step(NamedTuple):
    """One year of all the paths."""

    before: Population
    # With a number in place of whatever was solved for, so that other paths can follow it.
    harvest: Harvest
    fished: FishedYear


class Paths:
    """`count` random paths, shared evenly among the fits. With 0, each fit's deterministic one."""

    def __init__(
        self, outlook: Outlook, terminal: Terminal, recruitment: FutureRecruitment, count: int
    ) -> None:
        self.outlook, self.terminal, self.count = outlook, terminal, count
        draws = math.ceil(count / terminal.fits)
        self._shape = max(draws, 1), terminal.fits
        self._recruiter = Recruiter(outlook, terminal, recruitment, draws)
        regime = terminal.regime
        self._life = LifeCycle(
            regime.spawning_output[:, None],
            regime.spawning_time,
            self._recruiter.recruits,
            regime.groups and regime.groups.broadcasting(-2),
        )
        self._current = Mix.current(terminal)
        self._named_f = {"current": terminal.f_current, "reference": terminal.f_reference}

    def each(self, values: Floats) -> Floats:
        """A value for each path, from an array that broadcasts to draws by fits."""
        return np.broadcast_to(values, self._shape).ravel()[: self.count or None]

    def first_population(self) -> Population:
        """The stock on 1 January after the terminal year, as classes by draws by fits."""
        terminal, year, ages = self.terminal, self.outlook.first_year, len(self.outlook.ages)
        numbers = np.zeros((len(terminal.numbers), *self._shape))
        for age in range(1, ages):
            numbers[age::ages] = terminal.numbers[age::ages, None]
            # The plus group holds many cohorts, so no one year's departure applies to it.
            numbers[age::ages] *= self._recruiter.departure(year - age) if age < ages - 1 else 1.0
        rows = np.arange(len(terminal.ssb) - self.outlook.lag_years, len(terminal.ssb)).clip(0)
        return Population.recruited(year, numbers, tuple(terminal.ssb[rows]), self._life)

    def follow(
        self, schedule: Mapping[int, Harvest], population: Population | None = None
    ) -> Iterator[Step]:
        """Each year from that of `population`, or from the first, to the end of the schedule."""
        population = population or self.first_population()
        while population.year in schedule:
            harvest = self._with_numbers(population, schedule[population.year])
            step = Step(population, harvest, self._fish(population, harvest))
            yield step
            population = step.fished.next_population()

    def beside_printed(self, steps: Iterable[Step]) -> Iterator[tuple[Step, Step]]:
        """Each step, and the same year on paths that have all landed the median catch so far.

        At a given F each path lands what suits its own stock. A manager knows no such thing, and
        can only set the one catch that is printed.
        """
        population = None
        for step in steps:
            harvest = self._as_printed(step)
            if population is None and harvest is step.harvest:
                yield step, step
                continue
            population = population or step.before
            taken = Step(population, harvest, self._fish(population, harvest))
            yield step, taken
            population = taken.fished.next_population()

    def _as_printed(self, step: Step) -> Harvest:
        harvest = step.harvest
        is_managed = self.count and step.before.year >= self.outlook.management_year
        if not (is_managed and (harvest.f or harvest.landings == "current")):
            return harvest
        median = float(np.median(self.each(step.fished.landings)))
        return Harvest(landings=median, shares=harvest.shares) if median > 0 else harvest

    def landings_at_limit(self, population: Population, shares: dict[str, float] | None) -> Floats:
        """For each path, the most that can be landed without overfishing."""
        return self.each(self._fish(population, Harvest(f="reference", shares=shares)).landings)

    def asked(self, harvest: Harvest) -> Floats | None:
        """The landings that a harvest asks for, in weight or in fish; None if it sets F."""
        if harvest.landings == "current":
            return self.terminal.landings_current * harvest.times
        amount = harvest.landed_fish if harvest.landings is None else harvest.landings
        return None if amount is None else np.array(amount * harvest.times)

    def f_called(self, name: str) -> Floats:
        """Each fit's own F of this name. NaN where it has none."""
        if name not in self._named_f:
            terminal, rules = self.terminal, self.outlook.reference_points
            own = (named_f(terminal.regime_of(fit), name, rules) for fit in range(terminal.fits))
            self._named_f[name] = np.fromiter(own, np.float64)
        return self._named_f[name]

    def _with_numbers(self, population: Population, harvest: Harvest) -> Harvest:
        if harvest.p_star is not None:
            # A path overfishes if it is asked for more than its own limit.
            limits = self.landings_at_limit(population, harvest.shares)
            landings = float(np.quantile(limits, harvest.p_star))
            return harvest.model_copy(update={"p_star": None, "landings": landings})
        if harvest.f_p_star is not None:
            quantile, median = np.quantile(self.terminal.f_reference, [harvest.f_p_star, 0.5])
            solved = {"f_p_star": None, "f": "reference", "times": float(quantile / median)}
            return harvest.model_copy(update=solved)
        return harvest

    def _fish(self, population: Population, harvest: Harvest) -> FishedYear:
        fished = partial(FishedYear, self.terminal.regime, self._life, population)
        if harvest.moratorium:
            return fished(*self._closed(harvest.moratorium))

        def fish(mix: Mix) -> FishedYear:
            return self._fish_with(partial(fished, mix), harvest)

        if harvest.shares is None:
            return fish(self._current)
        return share_landings(fish, self._current, *self._sectors(harvest.shares))

    def _fish_with(self, fished_at: Callable[[Floats], FishedYear], harvest: Harvest) -> FishedYear:
        if (asked := self.asked(harvest)) is not None:
            return take_landings(fished_at, asked, harvest.landings is None, self.outlook.max_f)
        if not isinstance(harvest.f, str):
            return fished_at(np.full((1, 1), harvest.f) * harvest.times)
        f, highest = self.f_called(harvest.f), self.outlook.reference_points.max_f
        stand_in = self.terminal.f_reference if harvest.f in ("msy", "reference") else highest
        return fished_at(np.where(np.isnan(f), stand_in, f) * harvest.times)

    def _sectors(self, shares: dict[str, float]) -> tuple[Floats, Floats]:
        sectors, fleets = self.outlook.settings.sectors, self.outlook.fleets
        members = [[fleet in sectors.get(name, [name]) for fleet in fleets] for name in shares]
        fractions = np.array(list(shares.values()))
        return np.array(members, np.float64), fractions / fractions.sum()

    def _closed(self, moratorium: Moratorium) -> tuple[Mix, Floats]:
        """The mix of a moratorium, and its full F."""
        mortality = self.terminal.release_mortality.copy()
        for fleet, given in moratorium.release_mortality.items():
            mortality[self.outlook.fleets.index(fleet)] = given
        effort = np.mean(moratorium.effort, keepdims=True)
        if self.count and isinstance(moratorium.effort, tuple):
            random = np.random.default_rng([self.outlook.seed, _EFFORT_STREAM])
            effort = random.uniform(*moratorium.effort, self._shape)
        closed = self._current.releasing(mortality)
        share_left = closed.peak / self._current.peak
        mix = replace(closed, effort=closed.effort / np.where(share_left > 0, share_left, 1.0))
        return mix, self.terminal.f_current * share_left * effort
