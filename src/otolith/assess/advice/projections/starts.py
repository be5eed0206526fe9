"""What a projection needs of the fits that it extends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.model.layout import Units
from otolith.schemas.stock.projections import Projections
from otolith.schemas.stock.reference_points import ReferencePoints

_USUAL_MAX_F = 3.0


@dataclass(frozen=True)
class Outlook:
    """What all the fits of a stock share."""

    # The year after the model's last.
    first_year: int
    ages: Integers
    lag_years: int
    fleets: list[str]
    # The years whose recruits are averaged or resampled, unless a scenario names others.
    recruit_years: Integers
    units: Units
    reference_points: ReferencePoints
    settings: Projections
    seed: int

    @property
    def management_year(self) -> int:
        return self.first_year + self.settings.interim_years

    @property
    def last_year(self) -> int:
        """Of a scenario that has no rebuilding deadline to reach."""
        return self.management_year + self.settings.management_years - 1

    @property
    def max_f(self) -> float:
        return self.settings.max_f or max(_USUAL_MAX_F, self.reference_points.max_f)


class Starts(NamedTuple):
    """Fits as they stand after their last year. Every array's last axis runs over the fits."""

    # Its numbers are arrays too, but for the curve.
    regime: Any
    # By age, on 1 January. The first age is left to the projection.
    numbers: Floats
    # By year, up to the model's last.
    ssb: Floats
    recruits: Floats
    # Fleets by ages. Over the fleets they add up to the regime's selectivities.
    landed_by_fleet: Floats
    discarded_by_fleet: Floats
    # By fleet. NaN for one without discards.
    release_mortality: Floats
    # Later recruits were put on the curve, so they are as uncertain as future ones.
    last_deviation_year: Floats
    sigma: Floats
    autocorrelation: Floats
    f_current: Floats
    landings_current: Floats
    f_reference: Floats
    ssb_reference: Floats
    msst: Floats

    @property
    def fits(self) -> int:
        return self.sigma.size

    def regime_of(self, fit: int) -> Regime:
        *numbers, curve = self.regime
        own = (one[:, fit].copy() if one.ndim > 1 else float(one[fit]) for one in numbers)
        return Regime._make((*own, curve))

    def of_fits(self, places: Integers) -> "Starts":
        return _array_by_array([self], lambda arrays: arrays[0].take(places, axis=-1))


def stacked_regimes(regimes: Sequence[Regime]) -> Regime:
    """The `regime` of `Starts`."""
    *numbers, curves = zip(*regimes, strict=True)
    return Regime._make((*(np.array(values).T.copy() for values in numbers), curves[0]))


def joined(parts: Sequence[Starts]) -> Starts:
    return _array_by_array(parts, lambda arrays: np.concatenate(arrays, axis=-1))


def _array_by_array(
    parts: Sequence[Starts], combine: Callable[[Sequence[Floats]], Floats]
) -> Starts:
    regimes, *others = zip(*parts, strict=True)
    *numbers, curves = zip(*regimes, strict=True)
    return Starts(Regime._make((*map(combine, numbers), curves[0])), *map(combine, others))
