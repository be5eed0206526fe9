"""Recruits that no data have seen: what is expected of them, and how each path departs from it."""

import numpy as np

from otolith.assess.advice.projections.starts import Outlook, Starts
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.recruitment import (
    log_mean_multiplier,
    median_recruits,
    standard_deviates,
)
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
        self, outlook: Outlook, starts: Starts, assumed: FutureRecruitment, draws: int
    ) -> None:
        self._outlook, self._starts, self._assumed, self._draws = outlook, starts, assumed, draws
        source, years = source_of(outlook, assumed), years_of(outlook, assumed)
        self._follows_curve = source in ("curve", "resampled_deviations")
        self._is_resampled = source.startswith("resampled")
        rows = years - outlook.first_year
        self._past = self._about_curve()[rows] if self._follows_curve else starts.recruits[rows]
        self._level = starts.regime.bias if source == "curve" else self._past.mean(axis=0)
        self._is_corrected = (starts.regime.bias != 1) | (source != "curve")

        # The lognormal deviations, as far as they have been drawn.
        self._year = int(starts.last_deviation_year.min())
        last_estimated = starts.last_deviation_year.astype(np.int64) - outlook.first_year
        self._deviation = np.log(self._about_curve()[last_estimated, np.arange(starts.fits)])
        self._deviation *= self._follows_curve
        self._log_mean = np.zeros(starts.fits)
        self._departures: dict[int, Floats] = {}

    def recruits(self, year: int, parent_ssb: Floats) -> Floats:
        expected = self._level * self._assumed.times
        if self._follows_curve:
            expected = expected * median_recruits(self._starts.regime, parent_ssb)
        return np.asarray(expected * self.departure(year))

    def departure(self, year: int) -> Floats:
        """A year's recruits over those expected. It is 1 where a fit has estimated them."""
        if self._draws and year not in self._departures:
            for later in range(self._year + 1, year + 1):
                self._draw(later)
        return self._departures.get(year, np.ones((max(self._draws, 1), self._starts.fits)))

    def _draw(self, year: int) -> None:
        random = np.random.default_rng([self._outlook.seed, _RANDOM_STREAM, year])
        years_unseen = year - self._starts.last_deviation_year
        if self._is_resampled:
            rows = random.integers(len(self._past), size=(self._draws, self._starts.fits))
            departure = np.take_along_axis(self._past, rows, axis=0) / self._level
        else:
            departure = self._lognormal(random, years_unseen)
        self._year, self._departures[year] = year, np.where(years_unseen > 0, departure, 1.0)

    def _lognormal(self, random: np.random.Generator, years_unseen: Floats) -> Floats:
        starts, truncate_sd = self._starts, self._assumed.truncate_sd
        sigma = starts.sigma if self._assumed.sigma is None else self._assumed.sigma
        innovation = sigma * standard_deviates(random, (self._draws, starts.fits), truncate_sd)
        carried = starts.autocorrelation * self._deviation
        self._deviation = np.where(years_unseen > 0, carried + innovation, self._deviation)
        # What is left by now of the first unseen year's innovation adds to the mean.
        oldest = sigma * starts.autocorrelation ** (years_unseen - 1).clip(0)
        self._log_mean += log_mean_multiplier(oldest, truncate_sd) * (years_unseen > 0)
        return np.asarray(np.exp(self._deviation - self._log_mean * self._is_corrected))

    def _about_curve(self) -> Floats:
        """Each year's estimated recruits over the curve's."""
        starts = self._starts
        parents = (np.arange(len(starts.ssb)) - self._outlook.lag_years).clip(0)
        return starts.recruits / median_recruits(starts.regime, starts.ssb[parents])
