"""Length and weight at age, and the spread of lengths within an age."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from otolith.assess.autodiff.functions import exp, normal_cdf, power, row_sums, square, where
from otolith.assess.autodiff.graph import Array, Operand
from otolith.assess.compiled import Floats
from otolith.assess.model.frame import Frame
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.stock.biology import Growth, LengthWeight
from otolith.schemas.stock.limits import MAX_BINS
from otolith.schemas.units import KG_PER_MASS_UNIT, is_gutted, kg_per_unit

# Keeps a bin that no age can reach from having a likelihood of exactly zero.
_SMALLEST_CHANCE = 1e-30


@dataclass(frozen=True)
class Bins:
    """The length bins that all compositions share."""

    midpoints_mm: Floats
    lower_edges_mm: Floats
    # The last bin is open, and has none.
    upper_edges_mm: Floats


def length_at_age_mm(growth: Setting[Growth], ages: Operand) -> Array:
    """L∞ (1 - exp(-k (age + ½ - t0)))."""
    return growth["linf_mm"] * (1 - exp(growth["k"] * (growth["t0"] - 0.5 - ages)))


def weight_kg(relation: Setting[LengthWeight], length_mm: Array) -> Array:
    """a L^b, on the relation's own basis, whole or gutted."""
    return power(length_mm, relation["b"]) * (relation["a"] * KG_PER_MASS_UNIT[relation.value.unit])


def in_unit(frame: Frame, kg: Array, basis: str, unit: str) -> Array:
    """Kilograms of whole or gutted weight, in a unit such as `klb_gutted`."""
    per_kg = 1 / kg_per_unit(unit)
    if is_gutted(unit) == (basis == "gutted"):
        return kg * per_kg
    if frame.stock.whole_per_gutted is None:
        raise SettingError(
            "whole_per_gutted", f"is needed to turn {basis} weight into {unit}. Add it, such as 1.1"
        )
    ratio = frame.root["whole_per_gutted"]
    return kg * (per_kg / ratio if is_gutted(unit) else ratio * per_kg)


def default_unit(frame: Frame, mass_unit: str) -> str:
    """Whole weight, unless only gutted weight is known."""
    stock = frame.stock
    if stock.whole_per_gutted or stock.length_weight is None:
        return f"{mass_unit}_whole"
    return f"{mass_unit}_{stock.length_weight.basis}"


class GrowthCurve:
    """One growth curve. Each of its results is recorded when first asked for."""

    def __init__(self, frame: Frame, setting: Setting[Growth], cv_multiplier: Array) -> None:
        self._frame, self.setting, self._cv_multiplier = frame, setting, cv_multiplier
        t0 = setting.value.t0
        if isinstance(t0, float) and t0 >= frame.ages[0] + 0.5:
            raise setting.at("t0").error(f"gives age {frame.ages[0]} no length; lower it")

    @cached_property
    def length_mm(self) -> Array:
        return length_at_age_mm(self.setting, self._frame.ages)

    @cached_property
    def _per_sd(self) -> Array:
        if self.setting.value.sd_mm is not None:
            return 1 / (self._cv_multiplier * self.setting["sd_mm"])
        return 1 / (self.length_mm * self._cv_multiplier * self.setting["cv"])

    def _standard_scores(self, lengths_mm: Floats) -> Array:
        """Ages by lengths."""
        return (lengths_mm - self.length_mm.reshape(-1, 1)) * self._per_sd.reshape(-1, 1)

    def chance_below(self, limit_mm: Array) -> Array:
        """The chance at each age of a length between zero and the limit."""
        below_zero = normal_cdf(-self.length_mm * self._per_sd)
        return normal_cdf((limit_mm - self.length_mm) * self._per_sd) - below_zero

    @cached_property
    def length_key(self) -> Array:
        """The chance of each length bin, as ages by bins."""
        bins = length_bins(self._frame)
        if self._frame.stock.length_bins.probability == "density_at_midpoint":
            density = exp(square(self._standard_scores(bins.midpoints_mm)) * -0.5)
            return density / row_sums(density).reshape(-1, 1) + _SMALLEST_CHANCE

        edges = np.unique(np.concatenate(([0.0], bins.lower_edges_mm, bins.upper_edges_mm)))
        below = normal_cdf(self._standard_scores(edges))
        upper_columns = np.searchsorted(edges, np.append(bins.upper_edges_mm, 0.0))
        is_open = np.arange(len(upper_columns)) == len(upper_columns) - 1
        in_bin = where(is_open, 1.0, below[:, upper_columns])
        in_bin = in_bin - below[:, np.searchsorted(edges, bins.lower_edges_mm)]
        return in_bin / (1 - below[:, :1]) + _SMALLEST_CHANCE


def growth_setting(frame: Frame, user: Setting[Any] | None) -> Setting[Growth]:
    """The curve that a section names under `growth`, or else the population's."""
    if user is None or user.value.growth is None:
        return frame.root.at("growth")
    name, named = user.value.growth, frame.stock.growth_curves
    if name not in named:
        raise user.at("growth").error(f"'{name}' is not in growth_curves. {suggest(name, named)}")
    return frame.root.at("growth_curves").at(name)


def length_bins(frame: Frame) -> Bins:
    """The stock file's bins, or else the data's. Edges lie halfway unless they are given."""
    setting = frame.root.at("length_bins")
    given = setting.value
    midpoints = np.array(given.midpoints_mm or _midpoints_of_data(frame))
    if (np.diff(midpoints) <= 0).any():
        raise setting.at("midpoints_mm").error("must rise from first to last")
    halfway = (midpoints[1:] + midpoints[:-1]) / 2
    lower = np.array(given.lower_edges_mm or [0.0, *halfway])
    upper = np.array(given.upper_edges_mm or halfway)
    if len(lower) != len(midpoints) or len(upper) != len(halfway) or (upper <= lower[:-1]).any():
        raise setting.error(
            f"{len(midpoints)} bins need {len(midpoints)} lower edges and {len(halfway)} upper "
            "edges, each upper edge above its lower one"
        )
    return Bins(midpoints, lower, upper)


def _midpoints_of_data(frame: Frame) -> list[float]:
    """The bins of all length compositions, with any that they skip for holding no fish."""
    found = [data.bins for key, data in frame.data.compositions.items() if key[2] == "length"]
    midpoints = np.unique(np.concatenate([[], *found]))
    if len(midpoints) < 2:
        raise SettingError(
            "length_bins", "give midpoints_mm; there are no lengths to take them from"
        )
    width = np.diff(midpoints).min()
    steps = (midpoints - midpoints[0]) / width
    if not np.allclose(steps, steps.round(), atol=1e-6):
        raise InputError(
            "The length compositions' bins are not evenly spaced. If that is intended, list them "
            "under length_bins: midpoints_mm in the stock file."
        )
    if steps[-1] >= MAX_BINS:
        raise InputError(
            f"The length compositions have bins only {width:g} mm apart, which would make over "
            f"{MAX_BINS:,} bins. Mend the bins, or list them under length_bins: midpoints_mm."
        )
    return list(midpoints[0] + width * np.arange(round(steps[-1]) + 1))
