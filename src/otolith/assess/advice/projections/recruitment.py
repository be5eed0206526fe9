"""Recruits that no data have seen: what is expected of them, and how each path departs from it."""

import numpy as np

from otolith.assess.advice.projections.outlook import Outlook
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.equilibrium import median_recruits
from otolith.assess.dynamics.recruitment import (
    log_mean_multiplier,
    standard_deviates,
)
from otolith.assess.model.terminal import Terminal
from otolith.schemas.stock.projections import FutureRecruitment

_RANDOM_STREAM = 11


def source_of(outlook: Outlook, assumed: FutureRecruitment) -> str:
    """Where recruits come from. By default, fishing at the reference F leads to its SSB."""
    rules = outlook.reference_points
    uses_mean = rules.basis == "spr" and rules.spr_recruits == "mean_estimated"
    return assumed.source or ("mean" if uses_mean else "curve")


def years_of(outlook: Outlook, assumed: FutureRecruitment) -> Integers:
    """The years to average or draw from."""
    if assumed.years is None:
        return outlook.recruit_years
    return np.arange(assumed.years[0], assumed.years[1] + 1)


class Recruiter:
    """Arrays are draws by fits. With no draws, recruits are those expected.

    A year's random numbers depend only on the seed and the year, so all scenarios share them.
    """

    def __init__(
        self, outlook: Outlook, terminal: Terminal, assumed: FutureRecruitment, draws: int
    ) -> None:
        self._outlook, self._terminal, self._assumed, self._draws = (
            outlook,
            terminal,
            assumed,
            draws,
        )
        source, years = source_of(outlook, assumed), years_of(outlook, assumed)
        self._follows_curve = source in ("curve", "resampled_deviations")
        self._is_resampled = source.startswith("resampled")
        rows = years - outlook.first_year
        self._past = self._about_curve()[rows] if self._follows_curve else terminal.recruits[rows]
        self._level = terminal.regime.bias if source == "curve" else self._past.mean(axis=0)
        self._is_corrected = (terminal.regime.bias != 1) | (source != "curve")

        # The lognormal deviations, as far as they have been drawn.
        self._year = int(terminal.last_deviation_year.min())
        last_estimated = terminal.last_deviation_year.astype(np.int64) - outlook.first_year
        self._deviation = np.log(self._about_curve()[last_estimated, np.arange(terminal.fits)])
        self._deviation *= self._follows_curve
        self._log_mean = np.zeros(terminal.fits)
        self._departures: dict[int, Floats] = {}

    def recruits(self, year: int, parent_ssb: Floats) -> Floats:
        """Those expected from the parents, times that year's `departure`."""
        expected = self._level * self._assumed.times
        if self._follows_curve:
            expected = expected * median_recruits(self._terminal.regime, parent_ssb)
        return np.asarray(expected * self.departure(year))

    def departure(self, year: int) -> Floats:
        """A year's recruits over those expected. It is 1 where a fit has estimated them."""
        if self._draws and year not in self._departures:
            for later in range(self._year + 1, year + 1):
                self._draw(later)
        return self._departures.get(year, np.ones((max(self._draws, 1), self._terminal.fits)))

    def _draw(self, year: int) -> None:
        random = np.random.default_rng([self._outlook.seed, _RANDOM_STREAM, year])
        years_unseen = year - self._terminal.last_deviation_year
        if self._is_resampled:
            rows = random.integers(len(self._past), size=(self._draws, self._terminal.fits))
            departure = np.take_along_axis(self._past, rows, axis=0) / self._level
        else:
            departure = self._lognormal(random, years_unseen)
        self._year, self._departures[year] = year, np.where(years_unseen > 0, departure, 1.0)

    def _lognormal(self, random: np.random.Generator, years_unseen: Floats) -> Floats:
        terminal, truncate_sd = self._terminal, self._assumed.truncate_sd
        sigma = terminal.sigma if self._assumed.sigma is None else self._assumed.sigma
        innovation = sigma * standard_deviates(random, (self._draws, terminal.fits), truncate_sd)
        carried = terminal.autocorrelation * self._deviation
        self._deviation = np.where(years_unseen > 0, carried + innovation, self._deviation)
        # What is left by now of the first unseen year's innovation adds to the mean.
        oldest = sigma * terminal.autocorrelation ** (years_unseen - 1).clip(0)
        self._log_mean += log_mean_multiplier(oldest, truncate_sd) * (years_unseen > 0)
        return np.asarray(np.exp(self._deviation - self._log_mean * self._is_corrected))

    def _about_curve(self) -> Floats:
        """Each year's estimated recruits over the curve's."""
        terminal = self._terminal
        parents = (np.arange(len(terminal.ssb)) - self._outlook.lag_years).clip(0)
        on_curve: Floats = median_recruits(terminal.regime, terminal.ssb[parents])
        return terminal.recruits / on_curve
