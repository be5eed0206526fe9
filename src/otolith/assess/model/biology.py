"""Natural mortality, weight and spawning output at age."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.model.curves import Curves
from otolith.assess.model.frame import Component, Frame
from otolith.assess.model.growth import (
    default_unit,
    in_unit,
    length_at_age_mm,
    length_bins,
    weight_kg,
)
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.settings import Setting
from otolith.schemas.stock.biology import CatchWeight, Lorenzen, SizeRelation, Spawning

_LORENZEN_EXPONENTS = {"weight": -0.305, "length": -1.0}
_GRAMS_PER_TONNE = 1e6


@dataclass(frozen=True)
class Biology:
    """What the stage of biology gives."""

    # By age.
    natural_mortality: NamedArray
    length_mm: NamedArray
    weight: NamedArray
    biomass_unit: str
    # Years by ages. The shares have their names in `results.population`.
    shares: dict[str, NamedArray]
    spawning_output: NamedArray
    spawning_unit: str


def record_biology(frame: Frame, curves: Curves) -> Biology:
    """M, size and spawning output at age.

    One fish's output is (p m_f + (1 - p) m_m) x, with p the share of females, m the maturity of
    each sex, and x a spawner's weight, gonad weight or eggs.
    """
    length_mm = frame.by_age("length_mm", curves.growth().length_mm)
    unit = frame.stock.units.biomass or default_unit(frame, "t")
    spawning = frame.root.at("spawning")
    per_spawner, spawning_unit = _output_per_spawner(frame, curves, spawning, unit)
    names = ("proportion_female", "female_maturity", "male_maturity")
    shares = {
        name: frame.by_year_and_age(name, curves.by_year(spawning.at(name))) for name in names
    }

    def per_fish(female: Array, female_maturity: Array, male_maturity: Array) -> Array:
        return (female * female_maturity + (1 - female) * male_maturity) * per_spawner

    return Biology(
        natural_mortality=frame.by_age("natural_mortality", _natural_mortality(frame, curves)),
        length_mm=length_mm,
        weight=frame.by_age("weight", _weight(frame, length_mm, unit)),
        biomass_unit=unit,
        shares=shares,
        spawning_output=frame.by_year_and_age(
            "spawning_output", fn.by_block(per_fish, *shares.values())
        ),
        spawning_unit=spawning_unit,
    )


def _weight(frame: Frame, length_mm: Array, unit: str) -> Array:
    relation = frame.root.at("length_weight")
    return in_unit(frame, weight_kg(relation, length_mm), relation.value.basis, unit)


def _natural_mortality(frame: Frame, curves: Curves) -> Array:
    rate, at_age = frame.root["natural_mortality"], frame.root.at("natural_mortality_at_age")
    if at_age.value is None:
        return rate.broadcast_to(len(frame.ages)).packed()
    if at_age.value.lorenzen:
        return _lorenzen_shape(frame, curves, at_age.at("lorenzen")) * rate
    return curves.at_age(at_age.at("values")) * (rate / at_age["for_rate"])


def _lorenzen_shape(frame: Frame, curves: Curves, setting: Setting[Lorenzen]) -> Array:
    """A power of size, scaled to a mean of one over the reference ages."""
    lorenzen, growth = setting.value, curves.growth(setting).setting
    first, last = lorenzen.ages or frame.stock.ages
    size = length_at_age_mm(growth, np.concatenate((frame.ages, np.arange(first, last + 1))))
    if lorenzen.of == "weight":
        size = weight_kg(frame.root.at("length_weight"), size)
    is_usual = lorenzen.exponent is None
    shape = fn.power(size, _LORENZEN_EXPONENTS[lorenzen.of] if is_usual else setting["exponent"])
    return shape[: len(frame.ages)] / fn.mean(shape[len(frame.ages) :])


def _output_per_spawner(
    frame: Frame, curves: Curves, setting: Setting[Spawning], biomass_unit: str
) -> tuple[Array, str]:
    spawning, length_mm = setting.value, curves.growth(setting).length_mm
    if spawning.gonad_weight_g:
        return _of_size(
            frame, setting.at("gonad_weight_g"), length_mm
        ) / _GRAMS_PER_TONNE, "t_gonad"
    if spawning.eggs_per_batch:
        eggs = _of_size(frame, setting.at("eggs_per_batch"), length_mm)
    elif spawning.eggs_at_age is not None:
        eggs = curves.at_age(setting.at("eggs_at_age"))
    else:
        return _weight(frame, length_mm, biomass_unit), biomass_unit
    scale = np.format_float_scientific(spawning.eggs_per_unit, trim="-", exp_digits=1)
    unit = "eggs" if spawning.eggs_per_unit == 1 else f"{scale.replace('+', '')}_eggs"
    return eggs * curves.at_age(setting.at("batches")) / spawning.eggs_per_unit, unit


def _of_size(frame: Frame, setting: Setting[SizeRelation], length_mm: Array) -> Array:
    relation, line = setting.value, setting.at("convert_size")
    is_length = relation.of == "length_mm"
    size = length_mm if is_length else _weight(frame, length_mm, "kg_whole") * 1000
    size = size * line[1] + line[0]
    if relation.form == "power":
        value = fn.power(size, setting["b"]) * setting["a"] + setting["intercept"]
    else:
        value = fn.exp(size * setting["b"] + setting["a"]) + setting["intercept"]
    if relation.smallest_size is None:
        return value
    # A step. It is so steep that only a size within a millionth of the limit lands on it.
    is_large = fn.logistic((size / setting["smallest_size"] - 1 + 1e-6) * 1e8)
    return value * is_large + (1 - is_large) * setting["when_smaller"]


class CatchWeights:
    """The weight at age of each catch. Catches that weigh alike share their rows."""

    def __init__(self, frame: Frame, curves: Curves) -> None:
        self._frame, self._curves = frame, curves
        self._recorded: dict[tuple[str, str], Array] = {}

    def by_year(self, component: Component, unit: str) -> Array:
        """Years by ages."""
        blocks = component.setting.at("catch_weight").blocks(self._frame.years)
        return self._frame.stack_blocks([(self._at_age(one, unit), years) for one, years in blocks])

    def _at_age(self, setting: Setting[CatchWeight], unit: str) -> Array:
        weight = setting.value
        has_own_numbers = weight.length_weight or weight.whole_kg is not None
        key = setting.path if has_own_numbers else repr(weight), unit
        if key not in self._recorded:
            self._recorded[key] = in_unit(self._frame, *self._kg_and_basis(setting), unit)
        return self._recorded[key]

    def _kg_and_basis(self, setting: Setting[CatchWeight]) -> tuple[Array, str]:
        if setting.value.whole_kg is not None:
            return self._curves.at_age(setting.at("whole_kg")), "whole"
        owner: Setting[Any] = setting if setting.value.length_weight else self._frame.root
        relation = owner.at("length_weight")
        return weight_kg(relation, self._length_mm(setting)), relation.value.basis

    def _length_mm(self, setting: Setting[CatchWeight]) -> Array:
        weight, growth = setting.value, self._curves.growth(setting)
        if weight.length == "growth_curve":
            return growth.length_mm
        midpoints_mm = length_bins(self._frame).midpoints_mm
        counted = midpoints_mm >= (weight.above_mm or 0)
        counted &= midpoints_mm < (weight.below_mm or np.inf)
        if not counted.any():
            raise setting.error("no length bin lies between above_mm and below_mm")
        columns = np.column_stack((counted * midpoints_mm, counted)).astype(np.float64)
        sums = growth.length_key @ columns
        return sums[:, 0] if counted.all() else sums[:, 0] / sums[:, 1]
