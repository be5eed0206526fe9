"""Reading the terminal year from many solutions of one model."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.model.components import ComponentAtAge
from otolith.assess.model.model import Model
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.solution import Solution, at_start
from otolith.assess.model.status import Status
from otolith.assess.model.terminal import Terminal, stacked_regimes

# An array's values, with a last axis that runs over the solutions.
_Read = Callable[[Array], Floats]


class Excerpt(NamedTuple):
    """One solution's figures, copied before it is changed into the next."""

    values: Floats
    regime: Regime
    status: Status
    sigma: float


class TerminalReader:
    """Copies a few numbers of each solution, and leaves the arithmetic until it has them all."""

    def __init__(self, model: Model) -> None:
        self._model, population = model, model.population
        self._recent = recent = model.years[-model.stock.reference_points.current_years :]
        self._fishery = fishery = model.current.fishery_years
        self._discards = {one.fleet: one for one in model.series if one.kind == "discards"}
        self._autocorrelation = model.settings.get("recruitment.autocorrelation")
        needed = [population.numbers[-1], population.recruits, population.ssb]
        needed += [population.mean_numbers.at(year=recent)]
        for one in model.components:
            if one.f is not None:
                years = np.union1d(recent, fishery)
                needed += [each.at(year=years) for each in (one.f, one.selectivity, one.weight)]
        for series in self._discards.values():
            needed += [series.observed, series.given]
        if self._autocorrelation:
            needed.append(self._autocorrelation.value)
        every = fn.concatenate(needed)
        self._copied = every[np.unique(every.places, return_index=True)[1]]

    def excerpt(self, solution: Solution, status: Status) -> Excerpt:
        """`status` is the solution's own, which is slow to work out twice."""
        regime = solution.regime
        return Excerpt(solution[self._copied], regime, status, solution.recruitment_sigma(regime))

    def terminal(self, excerpts: Sequence[Excerpt]) -> Terminal:
        """The solutions that these excerpts were taken from, side by side."""
        model, population, count = self._model, self._model.population, len(excerpts)
        copies = np.array([one.values for one in excerpts]).T

        def read(array: Array) -> Floats:
            return copies[np.searchsorted(self._copied.places, array.places)]

        regime = stacked_regimes([one.regime for one in excerpts])
        landed, discarded = (self._by_fleet(read, kind, count) for kind in ("landings", "discards"))
        peak = (regime.landings_selectivity + regime.discards_selectivity).max(axis=0)
        scale = peak / (landed + discarded).sum(axis=0).max(axis=0)
        last_deviation = max(model.recruitment.deviation_years.tolist(), default=model.years[-1])
        autocorrelation = self._autocorrelation
        return Terminal(
            regime=regime,
            numbers=read(population.numbers[-1]),
            ssb=read(population.ssb),
            recruits=read(population.recruits),
            landed_by_fleet=landed * scale,
            discarded_by_fleet=discarded * scale,
            release_mortality=np.array(
                [self._release_mortality(read, fleet, count) for fleet in model.stock.fleets]
            ),
            last_deviation_year=np.full(count, last_deviation),
            sigma=np.array([one.sigma for one in excerpts]),
            autocorrelation=read(autocorrelation.value) if autocorrelation else np.zeros(count),
            landings_current=self._current_landings(read),
            **{
                name: np.array([getattr(one.status, name) for one in excerpts])
                for name in ("f_current", "f_reference", "ssb_reference", "msst")
            },
        )

    def _fished(self, kind: str) -> list[tuple[ComponentAtAge, NamedArray]]:
        components = self._model.components
        return [(one, one.f) for one in components if one.kind == kind and one.f is not None]

    def _by_fleet(self, read: _Read, kind: str, count: int) -> Floats:
        """The last year's selectivity at the recent geometric mean F, if the fleet still fishes."""
        fleets, start = list(self._model.stock.fleets), at_start(self._model)
        at_age = np.zeros((len(fleets), len(self._model.ages), count))
        for component, by_year in self._fished(kind):
            f = by_year.at(year=self._fishery)
            is_fished = start[f] > 0
            if is_fished[-1]:
                mean_f = np.exp(sum(np.log(read(f)[is_fished])) / is_fished.sum())
                selectivity = read(component.selectivity.at(year=self._fishery[-1]))
                at_age[fleets.index(component.fleet)] = mean_f * selectivity
        return at_age

    def _current_landings(self, read: _Read) -> Floats:
        mean_numbers = read(self._model.population.mean_numbers.at(year=self._recent))
        landed = np.zeros_like(mean_numbers)
        for component, by_year in self._fished("landings"):
            f, selectivity, weight = (
                read(one.at(year=self._recent))
                for one in (by_year, component.selectivity, component.weight)
            )
            landed += mean_numbers * f[:, None] * selectivity * weight
        # Added row by row, so that the rounding does not depend on the size of the batch.
        return np.asarray(sum(landed.reshape(-1, landed.shape[-1])) / len(landed))

    def _release_mortality(self, read: _Read, fleet: str, count: int) -> Floats:
        """Dead over released fish, in the fleet's last year with discards."""
        if fleet not in self._discards:
            return np.full(count, np.nan)
        series = self._discards[fleet]
        released = read(series.given[series.data.years == series.years[-1]])
        return np.asarray(read(series.observed[-1]) / sum(released))


def terminal_of(solution: Solution) -> Terminal:
    """One solution as it stands after its terminal year."""
    reader = TerminalReader(solution.model)
    return reader.terminal([reader.excerpt(solution, solution.status)])
