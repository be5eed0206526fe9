"""Curves over ages, as the stock file describes them: blocks, sharing and adjustments."""

from typing import Any, NamedTuple

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.model.frame import Frame
from otolith.assess.model.growth import GrowthCurve, growth_setting
from otolith.assess.model.selectivity_forms import FORMS, INVERSE_LINKS
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import suggest
from otolith.schemas.stock import curves
from otolith.schemas.stock.limits import MAX_CURVE_DEPTH, MAX_CURVE_USES

# Holds the mean of centred deviations at zero, where nothing else would determine it.
_CENTRING_WEIGHT = 10_000.0


def centred(frame: Frame, name: str, deviations: Array) -> Array:
    """The deviations less their mean. The penalty on that mean is zero at the optimum."""
    average = fn.mean(deviations)
    if deviations.varies:
        frame.terms[f"centring.{name}"] = fn.square(average) * _CENTRING_WEIGHT
    return deviations - average


class Dome(NamedTuple):
    """A selectivity by age that is divided by its maximum, and the parameter that moves it."""

    values: Array
    a50: Array


class Curves:
    """Records each curve once, however many years and fleets use it."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._growth: dict[str, GrowthCurve] = {}
        self._recorded: dict[str, Array] = {}
        self._under_way: set[str] = set()
        self._uses = 0
        self.domes: list[Dome] = []

    def growth(self, user: Setting[Any] | None = None) -> GrowthCurve:
        """The growth curve that a section names, or else the population's."""
        setting = growth_setting(self._frame, user)
        if setting.path not in self._growth:
            cv_multiplier = self.at_age(setting.at("cv_multiplier_at_age"))
            self._growth[setting.path] = GrowthCurve(self._frame, setting, cv_multiplier)
        return self._growth[setting.path]

    def by_year(self, setting: Setting[Any], years: Integers | None = None) -> Array:
        """Years by ages, for a curve or for blocks of them."""
        frame = self._frame
        blocks = setting.blocks(frame.years if years is None else years)
        return frame.stack_blocks([(self._rows(*block), block[1]) for block in blocks])

    def at_age(self, setting: Setting[Any]) -> Array:
        """A curve that may not change by year."""
        rows = self._rows(setting, self._frame.years)
        if (rows.places != rows.places[0]).any():
            raise setting.error("cannot change from year to year; give one value for each age")
        return rows[0]

    def _rows(self, setting: Setting[Any], years: Integers) -> Array:
        """One row if the curve is the same in all these years, and else a row for each."""
        if setting.path in self._recorded:
            return self._recorded[setting.path]
        if setting.path in self._under_way:
            raise setting.error("refers, through same_as, to itself")
        self._check_size(setting)
        self._under_way.add(setting.path)
        rows = self._unadjusted(setting, years)
        if isinstance(setting.value, curves.Adjustable):
            rows = self._adjusted(setting, rows)
        self._under_way.remove(setting.path)
        if len(rows) == 1 and not _follows_years(setting.value):
            self._recorded[setting.path] = rows
        return rows

    def _check_size(self, setting: Setting[Any]) -> None:
        self._uses += 1
        remedy = "Let same_as name the curve that is meant, rather than another same_as"
        if len(self._under_way) >= MAX_CURVE_DEPTH:
            raise setting.error(f"is reached through over {MAX_CURVE_DEPTH} curves. {remedy}")
        if self._uses > MAX_CURVE_USES:
            raise setting.error(f"curves use one another over {MAX_CURVE_USES:,} times. {remedy}")

    def _unadjusted(self, setting: Setting[Any], years: Integers) -> Array:
        frame, curve = self._frame, setting.value
        match curve:
            case curves.Rising():
                a50 = self._a50(setting, years)
                rising = fn.logistic((frame.ages.reshape(1, -1) - a50) * setting["slope"])
                rows = FORMS[setting.value.form](setting, frame.ages, rising)
                return rows if len(rows) == 1 else rows[self._shift_of_year(setting, years)]
            case curves.Ogive():
                size = frame.ages if curve.by == "age" else self.growth(setting).length_mm
                predictor = setting["coefficient"] * size + setting["intercept"]
                return (INVERSE_LINKS[curve.link](predictor) * setting["times"]).reshape(1, -1)
            case curves.Given():
                return self._typed_in(setting.at("values"))
            case curves.FromTable():
                return self._from_table(setting, years)
            case curves.BelowSizeLimit():
                return self.growth(setting).chance_below(setting["size_limit_mm"]).reshape(1, -1)
            case curves.SameAs():
                other = frame.component(curve.same_as, setting).setting.at("selectivity")
                return self.by_year(other, years if curve.year is None else np.array([curve.year]))
            case curves.Maximum():
                other = frame.component(curve.of, setting).setting.at("selectivity")
                rows = self.by_year(other)
                blocks = Array(frame.graph, np.unique(rows.places, axis=0).T, rows.varies)
                return fn.row_maxima(blocks).reshape(1, -1)
            case curves.Difference():
                pair = self._rows(setting.at("of"), years), self._rows(setting.at("minus"), years)
                return fn.by_block(lambda of, minus: fn.positive_part(of - minus), *pair)
            case curves.Mixture():
                return self._mixture(setting, years)
        return self._typed_in(setting)

    def _shift_years(self, setting: Setting[curves.Rising]) -> Integers:
        deviations = setting.value.a50_deviations
        return self._frame.years_between(*deviations.years) if deviations else np.arange(0)

    def _a50(self, setting: Setting[curves.Rising], years: Integers) -> Array:
        """A column: the plain age at 50%, then that of each year with a shift."""
        frame, shift_years = self._frame, self._shift_years(setting)
        if not shift_years.size:
            return setting["a50"]
        deviations = setting.at("a50_deviations")
        if deviations.path not in self._recorded:
            shifts = centred(
                frame, deviations.path, deviations.vector(0.0, phase=3, year=shift_years)
            )
            if deviations.value.sd is not None:
                scores = shifts / deviations["sd"]
                frame.terms[f"penalty.{deviations.path}"] = frame.normal_prior(scores)
            self._recorded[deviations.path] = fn.concatenate([0.0, shifts]) + setting["a50"]
        return self._recorded[deviations.path].reshape(-1, 1)

    def _shift_of_year(self, setting: Setting[curves.Rising], years: Integers) -> Integers:
        shift_years = self._shift_years(setting)
        return np.where(np.isin(years, shift_years), years - shift_years[0] + 1, 0)

    def _typed_in(self, setting: Setting[Any]) -> Array:
        ages = self._frame.ages
        if not isinstance(setting.value, list):
            return setting.number().broadcast_to(1, len(ages))
        if len(setting.value) != len(ages):
            raise setting.error(
                f"has {len(setting.value)} values, but needs {len(ages)}: one for each age from "
                f"{ages[0]} to {ages[-1]}"
            )
        return self._frame.graph.given([setting.value])

    def _from_table(self, setting: Setting[curves.FromTable], years: Integers) -> Array:
        frame, name = self._frame, setting.value.table
        if name not in frame.data.biology:
            raise setting.error(
                f"the biology table has no quantity '{name}'. {suggest(name, frame.data.biology)}"
            )
        rows = frame.data.biology[name]
        first_years, period = np.unique(np.nan_to_num(rows["year"]), return_inverse=True)
        values = np.full((len(first_years), len(frame.ages)), np.nan)
        modelled = np.isin(rows["age"], frame.ages)
        columns = rows["age"][modelled].astype(np.int64) - frame.ages[0]
        values[period[modelled], columns] = rows["value"][modelled]
        for row, column in np.argwhere(np.isnan(values))[:1]:
            when = f" in {first_years[row]:.0f}" if first_years[row] else ""
            raise setting.error(f"'{name}' has no value for age {frame.ages[column]}{when}. Add it")
        period_of_year = np.maximum(np.searchsorted(first_years, years, side="right") - 1, 0)
        return frame.graph.given(values)[period_of_year]

    def _mixture(self, setting: Setting[curves.Mixture], years: Integers) -> Array:
        parts = list(setting.each("parts"))

        def add_up(*rows: Array) -> Array:
            first, *rest = (row * part["share"] for row, part in zip(rows, parts, strict=True))
            return sum(rest, first)

        return fn.by_block(add_up, *(self._rows(part.at("curve"), years) for part in parts))

    def _adjusted(self, setting: Setting[curves.Adjustable], rows: Array) -> Array:
        frame, curve = self._frame, setting.value
        columns = np.arange(len(frame.ages))
        if curve.shift_ages:
            source = columns + curve.shift_ages
            inside = source.clip(0, columns[-1])
            rows = fn.where(source == inside, rows[:, inside], 0.0)
        if curve.rescale:
            rows = fn.by_block(_over_maximum, rows)
            if isinstance(curve, curves.DoubleLogistic) and setting["a50"].varies:
                self.domes.append(Dome(rows[0], setting["a50"]))
        if curve.hold_from_age is not None:
            held = frame.column(curve.hold_from_age, setting.at("hold_from_age"))
            rows = rows[:, np.minimum(columns, held)]
        if curve.flat_after_peak:
            rows = fn.by_block(fn.running_maxima, rows)
        for age, value in zip(curve.at_ages, setting.each("at_ages"), strict=True):
            is_logit = isinstance(value.value, curves.Logit)
            number = fn.logistic(value["logit"]) if is_logit else value.number()
            rows = fn.where(columns == frame.column(age, value), number, rows)
        return fn.with_packed_rows(rows)


def _over_maximum(rows: Array) -> Array:
    return rows / fn.row_maxima(rows).reshape(-1, 1)


def _follows_years(curve: object) -> bool:
    """Whether the curve may differ between years, so that one year's row is not every year's."""
    match curve:
        case curves.Rising():
            return curve.a50_deviations is not None
        case curves.SameAs():
            return curve.year is None
        case curves.Difference():
            return _follows_years(curve.of) or _follows_years(curve.minus)
        case curves.Mixture():
            return any(_follows_years(part.curve) for part in curve.parts)
    return isinstance(curve, curves.FromTable)
