"""Spawning frequency, and generation time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from otolith.assess.biology.ogives import best_ogive
from otolith.assess.biology.specimens import (
    SpecimenFit,
    complete_records,
    not_negative,
    outcomes,
    require_fish,
)
from otolith.assess.dynamics.mortality import spawning_through_life
from otolith.assess.statistics.columns import Floats, refuse, same_length
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.errors import InputError

_FEWEST_FISH = 20
_HOURS_PER_DAY = 24


@dataclass(frozen=True, eq=False)
class SpawningFrequency(SpecimenFit):
    """How often a female spawns, from `fit_spawning_frequency`.

    The estimates are the `intercept`, and any `slope` on size, of the logit of the share with a
    marker.
    """

    marker_hours: float
    """How long the marker of one spawning can be seen."""
    season_days: float
    """The length of the spawning season."""

    @property
    def most_batches(self) -> float:
        """Those of a female that always shows the marker: 24 `season_days` / `marker_hours`."""
        return self.season_days * _HOURS_PER_DAY / self.marker_hours

    def interval_days(self, size: ArrayLike | None = None) -> Floats:
        """The mean time between one female's batches: `marker_hours` / 24 / the share marked.

        `size` is in the unit that was fitted. It may be left out if the fit had none.
        """
        predictor = np.asarray(self.estimates["intercept"])
        if "slope" in self.estimates.names:
            if size is None:
                raise InputError("This spawning frequency depends on size. Give the sizes.")
            predictor = predictor + self.estimates["slope"] * np.asarray(size, dtype=np.float64)
        elif size is not None:
            predictor = np.full(np.shape(size), predictor)
        return np.asarray(self.marker_hours / _HOURS_PER_DAY / expit(predictor))

    def batches(self, size: ArrayLike | None = None) -> Floats:
        """The batches that one female spawns in a season: `season_days` / `interval_days`.

        `size` is in the unit that was fitted. It may be left out if the fit had none.
        """
        return self.season_days / self.interval_days(size)


def fit_spawning_frequency(
    has_marker: ArrayLike,
    *,
    season_days: float,
    marker_hours: float = 24.0,
    size: ArrayLike | None = None,
) -> SpawningFrequency:
    """Estimates spawning frequency from the share of females that show a marker of spawning.

        batches a season = share with the marker * season_days * 24 / marker_hours

    The females, at least 20, must be mature and sampled in the season.

    Args:
        has_marker: For each, 1 if she has the marker, such as hydrated oocytes or postovulatory
            follicles, and otherwise 0.
        season_days: The length of the spawning season.
        marker_hours: How long the marker lasts, by default 24.
        size: Her age or length, in any unit, in which the share is then logistic. By default the
            share is the same at all sizes.

    Returns:
        The fit, with its `batches` and `interval_days`.
    """
    if not (0 < season_days <= 366 and 0 < marker_hours < math.inf):
        raise InputError("season_days must be above 0 and at most 366, and marker_hours above 0.")
    subject, marked = "spawning frequency", outcomes("has_marker", has_marker)
    if size is not None:
        x, marked = complete_records(size=not_negative("size", size), has_marker=marked)
        fit = best_ogive(subject, x, marked, "logit", must_rise=False)
        return SpawningFrequency(fit.estimates, fit.fish, (), marker_hours, season_days)

    (marked,) = complete_records(has_marker=marked)
    require_fish(subject, len(marked), _FEWEST_FISH)
    having, without = marked.sum(), (1 - marked).sum()
    if not having or not without:
        raise InputError(
            f"{'All' if having else 'None'} of the {len(marked)} females show a marker, so the "
            "spawning fraction is on its bound. Use all mature females sampled in the season."
        )
    variance = np.array([[1 / having + 1 / without]])
    estimates = Estimates(("intercept",), np.log([having / without]), variance)
    return SpawningFrequency(estimates, len(marked), (), marker_hours, season_days)


def generation_time(
    ages: ArrayLike, natural_mortality: ArrayLike, output: ArrayLike, *, oldest_age: int = 100
) -> float:
    """The mean age of an unfished cohort's spawning output.

        G = Σ a l(a) output(a) / Σ l(a) output(a),  l(a + 1) = l(a) exp(-M(a))

    Args:
        ages: In years, rising by 1.
        natural_mortality: M per year: one value, or one for each age.
        output: The spawning output of one fish of each age, in any unit.
        oldest_age: Where the sums stop, by default at 100 years. The last age's mortality and
            output hold up to it.

    Returns:
        G, in years.
    """
    age, eggs = not_negative("ages", ages), not_negative("output", output)
    given = natural_mortality
    rate = not_negative("natural_mortality", given if np.ndim(given) else np.full(len(age), given))
    same_length(ages=age, natural_mortality=rate, output=eggs)
    refuse("natural_mortality", rate, np.isnan(rate), "is needed at every age")
    refuse("output", eggs, np.isnan(eggs), "is needed at every age")
    if not eggs.any() or (np.diff(age) != 1).any() or not age[-1] <= oldest_age:
        raise InputError(
            f"Generation time needs ages that rise by 1, to no more than {oldest_age}, and some "
            "spawning output. Check the ages and output, or raise oldest_age."
        )
    older = int(oldest_age - age[-1])
    spawned = spawning_through_life(rate, eggs, len(age) + older)
    if spawned[-1] > 0.001 * spawned.sum() and older:
        announce(
            [
                f"Spawning is still considerable at age {oldest_age}, so generation time depends "
                "on where the sum stops. Raise oldest_age, unless the fish live no longer."
            ]
        )
    return float(age[0] + np.average(np.arange(len(spawned)), weights=spawned))
