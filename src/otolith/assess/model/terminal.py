"""Fits as they stand after their terminal year: what a projection needs of them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.groups import Groups


class Terminal(NamedTuple):
    """Fits as they stand after their last year. Every array's last axis runs over the fits."""

    # Its numbers are arrays too, but for the curve, and so are those of its groups.
    regime: Any
    # By class, on 1 January. The first age is left to the projection.
    numbers: Floats
    # By year, up to the model's last.
    ssb: Floats
    recruits: Floats
    # Fleets by classes. Over the fleets they add up to the regime's selectivities.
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
        """The regime of one fit, by its place among them."""

        def own(arrays: Sequence[Floats]) -> Floats | float:
            return arrays[0][..., fit].copy() if arrays[0].ndim > 1 else float(arrays[0][fit])

        return _combined_regimes([self.regime], own)

    def of_fits(self, places: Integers) -> "Terminal":
        """Those at these places alone."""
        return _combined([self], lambda arrays: arrays[0].take(places, axis=-1))


def stacked_regimes(regimes: Sequence[Regime]) -> Regime:
    """The `regime` of a `Terminal`, from that of each fit."""
    return _combined_regimes(regimes, lambda values: np.moveaxis(np.array(values), 0, -1).copy())


def joined(parts: Sequence[Terminal]) -> Terminal:
    """The fits of all the parts, in order."""
    return _combined(parts, lambda arrays: np.concatenate(arrays, axis=-1))


def _combined(parts: Sequence[Terminal], combine: Callable[[Sequence[Floats]], Any]) -> Terminal:
    regimes, *others = zip(*parts, strict=True)
    return Terminal(_combined_regimes(regimes, combine), *map(combine, others))


def _combined_regimes(
    regimes: Sequence[Regime], combine: Callable[[Sequence[Floats]], Any]
) -> Regime:
    *numbers, curves, groups = zip(*regimes, strict=True)
    combined = groups[0] and Groups._make(map(combine, zip(*groups, strict=True)))
    return Regime._make((*map(combine, numbers), curves[0], combined))
