"""Numbers that seem to be in another unit: percentages for fractions, cm or inches for mm."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from otolith.schemas.stock import Stock
from otolith.schemas.stock import quantities as kinds
from otolith.schemas.stock.biology import Growth, LengthWeight, SizeRelation
from otolith.schemas.stock.checks import alternatives
from otolith.schemas.stock.curves import Given, Ogive
from otolith.schemas.stock.parameters import Estimate
from otolith.schemas.stock.paths import is_scaling
from otolith.schemas.stock.quantities import Quantity
from otolith.schemas.stock.walking import Numbers, is_number, number_at, numbers, sections
from otolith.schemas.units import KG_PER_MASS_UNIT

# Fulton's condition factor, 100 g / cm³, is near 1: a tenth of that for an eel, 5 for a sunfish.
_CONDITION = (0.03, 12.0)
# Where growth is yet to be estimated, the asymptotic length is taken to lie between these.
_ANY_LINF_MM = (500.0, 5000.0)
# A draw this many times its setting's own value, or as much less, is on another scale.
_FAR_DRAW = 8.0


class Implausible(NamedTuple):
    """A setting's path, and why its value seems to be in another unit."""

    path: str
    message: str


def implausible_settings(stock: Stock) -> Iterator[Implausible]:
    """The settings of `stock` whose numbers lie outside what is usual for their kind.

    Values that draws, profiles and sensitivity runs would try are judged too. A setting is given
    once, whichever of its numbers is doubtful.
    """
    judge = _Judge(stock)
    own = list(judge.of_settings())
    found: dict[str, Implausible] = {}
    for doubt in (*own, *judge.of_alternatives(), *_of_changed_runs(judge, own)):
        found.setdefault(doubt.path, doubt)
    yield from found.values()


def _of_changed_runs(judge: "_Judge", own: list[Implausible]) -> Iterator[Implausible]:
    for where, changes in alternatives.changed_runs(judge.stock):
        for path, value in changes.items():
            yield from judge.of_change(f"{where}.{path}", path, value)
        # A whole section, or a number that is judged together with others.
        if any(not is_number(value) or "length_weight" in path for path, value in changes.items()):
            changed = alternatives.changed_stock(judge.stock, changes)
            for doubt in _Judge(changed).of_settings() if changed else ():
                if doubt not in own:
                    yield Implausible(f"{where}.{doubt.path}", doubt.message)


def _value_of(parameter: object) -> float | None:
    """A parameter's fixed value, or where its search begins."""
    if not isinstance(parameter, Estimate):
        return parameter if isinstance(parameter, float) else None
    if parameter.start is None and parameter.bounds:
        return sum(parameter.bounds) / 2
    return parameter.start


def _kg_at(length_mm: float, relation: LengthWeight) -> float:
    try:
        return relation.a * KG_PER_MASS_UNIT[relation.unit] * math.pow(length_mm, relation.b)
    except OverflowError:
        return math.inf


class _Judge:
    """Holds numbers against their kinds' usual ranges, scaled to this stock's fish."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        linf = _value_of(stock.growth.linf_mm) if stock.growth else None
        self._linf_mm = linf if linf and 0 < linf <= kinds.LINF.usual[1] else None
        oldest = max(stock.ages[1], 1)
        # For each scale, what the lower and the upper end of a usual range are multiples of.
        self._scales = {None: (1.0, 1.0), "oldest_age": (oldest, oldest), "linf": _ANY_LINF_MM}
        if linf := self._linf_mm:
            # An asymptotic length in cm is one doubt, and not one for every other length too.
            is_doubted = linf < kinds.LINF.usual[0]
            self._scales["linf"] = (linf, _ANY_LINF_MM[1] if is_doubted else linf)
            if stock.length_weight and not is_doubted and not self._is_odd(stock.length_weight):
                self._scales["weight_at_linf"] = (_kg_at(linf, stock.length_weight),) * 2

    def of_settings(self) -> Iterator[Implausible]:
        for one in numbers(self.stock):
            part = one.path.removeprefix(one.setting).lstrip(".")
            subject = f"Its {part}" if part else "It"
            verb = "has" if len(one.values) > 1 or one.is_keys else "is"
            yield from self._of_numbers(one.setting, f"{subject} {verb}", one)
        for path, section in sections(self.stock):
            if isinstance(section, LengthWeight) and self._is_odd(section):
                yield Implausible(path, self._weight_in_words(section))
            elif isinstance(section, Ogive):
                yield from self._of_ogive(path, section)

    def of_alternatives(self) -> Iterator[Implausible]:
        ensemble = self.stock.ensemble
        for where, setting, values in alternatives.drawn(self.stock):
            if values and (one := number_at(self.stock, setting)):
                yield from self._of_numbers(where, "It often draws", one._replace(values=values))
                yield from _far_draws(where, one, values)
        for name, multiplier in ensemble.catch_multipliers.items():
            where = f"ensemble.catch_multipliers.{name}"
            values = alternatives.likely_draws(multiplier, ensemble.draw)
            yield from self._of_values(where, "It often draws", values, kinds.MULTIPLIER)
        for where, setting, values in alternatives.profiled(self.stock):
            if one := number_at(self.stock, setting):
                yield from self._of_numbers(where, "It reaches", one._replace(values=values))

    def of_change(self, where: str, path: str, value: Any) -> Iterator[Implausible]:
        one = number_at(self.stock, path)
        if is_scaling(path, value) and is_number(times := value["times"]):
            yield from self._of_values(where, "Its times is", (times,), kinds.MULTIPLIER)
            if one:
                scaled = tuple(own * times for own in one.values)
                yield from self._of_numbers(where, "It becomes", one._replace(values=scaled))
        elif one and is_number(value):
            yield from self._of_numbers(where, "It is", one._replace(values=(value,)))

    def _of_numbers(self, where: str, lead: str, one: Numbers) -> Iterator[Implausible]:
        quantity, values = self._quantity_of(one), one.values
        if one.path.endswith("bounds") and len(values) == 2:
            # Wide bounds do no harm. Those that shut out every usual value do.
            lowest, highest = self._usual(quantity)
            values = values if values[1] < lowest or values[0] > highest else ()
        return self._of_values(where, lead, values, quantity)

    def _of_values(
        self, where: str, lead: str, values: tuple[float, ...], quantity: Quantity
    ) -> Iterator[Implausible]:
        lowest, highest = self._usual(quantity)
        for value in (max(values),) if quantity.by_largest and values else values:
            if not lowest <= value <= highest and value not in quantity.also:
                limit = f"under {lowest:.4g}" if value < lowest else f"over {highest:.5g}"
                scale = " for these fish" if quantity.per else ""
                unusual = f"and {quantity.noun} {limit} is unusual{scale}"
                yield Implausible(where, f"{lead} {value:.10g}, {unusual}. {quantity.remedy}")
                return

    def _usual(self, quantity: Quantity) -> tuple[float, float]:
        if quantity.per not in self._scales:
            return kinds.UNSCALED.usual
        (lowest, highest), (small, large) = quantity.usual, self._scales[quantity.per]
        return lowest * (small if lowest > 0 else large), highest * large

    def _quantity_of(self, one: Numbers) -> Quantity:
        """The declared kind, unless another key changes what the number means."""
        quantity, owner = one.quantity, one.owner
        if quantity is kinds.STEEPNESS and self.stock.recruitment.curve == "ricker":
            return kinds.RICKER_STEEPNESS
        if isinstance(owner, SizeRelation) and owner.of != "length_mm":
            return kinds.UNSCALED
        if quantity is kinds.LENGTH_CV and isinstance(owner, Growth):
            return replace(quantity, usual=(0, _highest_cv(owner)))
        return quantity

    def _is_odd(self, relation: LengthWeight) -> bool:
        length_mm = self._linf_mm or _ANY_LINF_MM[0]
        lightest, heaviest = (each * length_mm**3 * 1e-8 for each in _CONDITION)
        return not lightest <= _kg_at(length_mm, relation) <= heaviest

    def _weight_in_words(self, relation: LengthWeight) -> str:
        length_mm = self._linf_mm or _ANY_LINF_MM[0]
        return (
            f"It makes a fish of {length_mm:.4g} mm weigh {_kg_at(length_mm, relation):.3g} kg, "
            f"where about {length_mm**3 * 1e-8:.2g} kg is usual. Check `unit`, and that `a` is for "
            "length in mm: divide one for cm by 10^b, and one for inches by 25.4^b."
        )

    def _of_ogive(self, path: str, ogive: Ogive) -> Iterator[Implausible]:
        intercept, coefficient = _value_of(ogive.intercept), _value_of(ogive.coefficient)
        if intercept and coefficient and (middle := -intercept / coefficient) > 0:
            quantity = kinds.LENGTH if ogive.by == "length" else kinds.AGE_ON_CURVE
            yield from self._of_values(path, "Its middle is at", (round(middle, 1),), quantity)


def _highest_cv(growth: Growth) -> float:
    """It is the product of the CV and its multiplier that has a usual size."""
    multiplier = growth.cv_multiplier_at_age
    typed = multiplier.values if isinstance(multiplier, Given) else multiplier
    largest = max(typed, default=0.0) if isinstance(typed, list) else typed
    if isinstance(largest, float) and largest > 0:
        return kinds.LENGTH_CV.usual[1] / largest
    return kinds.CV.usual[1]  # The multiplier may hold the CVs themselves.


def _far_draws(where: str, one: Numbers, values: tuple[float, ...]) -> Iterator[Implausible]:
    """Where no range is usual, the setting's own value still shows its scale."""
    own = one.values[0] if one.values and one.quantity in (kinds.UNSCALED, kinds.LINF) else 0
    if own > 0 and (min(values) >= own * _FAR_DRAW or max(values) <= own / _FAR_DRAW):
        message = f"It often draws {values[0]:.4g}, but the setting itself is {own:.4g}."
        yield Implausible(where, f"{message} Give both in the same unit.")
