"""Fishing mortality: each fleet's F by year, and their sum at age."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.model.curves import Curves
from otolith.assess.model.frame import Component, Frame
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.settings import Setting
from otolith.schemas.errors import suggest
from otolith.schemas.stock.fishing import FilledF, MeanF
from otolith.schemas.stock.fleets import Removals

_START_LOG_F = -3.0


@dataclass
class Removal:
    """A fleet's landings or its dead discards: a source of fishing mortality."""

    component: Component
    setting: Setting[Removals]
    # Years by ages.
    selectivity: Array
    # The years in which something was caught, and log F in each.
    data_years: Integers
    log_f: NamedArray
    # F in all the model's years, and whether each is above zero.
    f: Array
    is_fished: Any


class Fishing:
    """F[y, a] = Σ f[y] s[y, a] over the removals, each with its yearly F and its selectivity."""

    def __init__(self, frame: Frame, curves: Curves) -> None:
        self._frame = frame
        self.removals: dict[str, Removal] = {}
        for component in frame.components.values():
            setting: Setting[Any] = component.setting
            if component.kind == "discards":
                self._add_removal(component, setting, curves)
            elif component.kind == "landings" and setting.value.landings:
                self._add_removal(component, setting.at("landings"), curves)
        for removal in self.removals.values():
            for filled in removal.setting.each("f_without_data"):
                self._fill(removal, filled)
        fished = [removal for removal in self.removals.values() if removal.is_fished.any()]
        if not fished:
            raise frame.root.at("fleets").error("no fleet has landings in the model's years")

        at_age = fn.sum_scaled_rows(
            fn.concatenate([removal.f[removal.is_fished] for removal in fished]),
            fn.stack_rows([removal.selectivity[removal.is_fished] for removal in fished]),
            np.concatenate([np.flatnonzero(removal.is_fished) for removal in fished]),
            len(frame.years),
        )
        self.at_age = frame.by_year_and_age("fishing_mortality", at_age)

    def full_f(self, rounding: float) -> Array:
        """Each year's full F, with `rounding` at the kinks of a maximum."""
        measure = self._frame.stock.fishing.full_f
        if measure == "apical":
            return fn.row_maxima(self.at_age, rounding)
        first, *rest = (
            removal.f
            for removal in self.removals.values()
            if measure == "sum" or removal.component.kind == "landings"
        )
        return sum(rest, first)

    def removal(self, name: str, named_in: Setting[object]) -> Removal:
        """The one that a setting refers to. Raises `SettingError` if there is none."""
        if name not in self.removals:
            raise named_in.error(f"there is no fleet '{name}'. {suggest(name, self.removals)}")
        return self.removals[name]

    def mean_f(self, removal: Removal, setting: Setting[MeanF]) -> Array:
        """The geometric mean of a removal's F over the years that a setting names."""
        if setting.value.trend_of is None:
            return fn.exp(_mean_log_f(removal, setting.value.mean_of_years, setting))
        other = self.removal(setting.value.trend_of, setting)
        trend = _mean_log_f(other, setting.value.mean_of_years, setting) - fn.mean(other.log_f)
        return fn.exp(_mean_log_f(removal, "all", setting) + trend)

    def _add_removal(
        self, component: Component, setting: Setting[Removals], curves: Curves
    ) -> None:
        frame = self._frame
        data = frame.data.series.get((component.fleet, component.kind))
        years = np.unique(data.years[data.values > 0]) if data else np.arange(0)
        log_f = setting.at("log_f").vector(_START_LOG_F, phase=1, year=years)
        is_fished = np.isin(frame.years, years)
        f = frame.graph.array(0.0).broadcast_to(len(frame.years))
        if years.size:
            f = fn.where(is_fished, fn.exp(log_f)[np.cumsum(is_fished) - 1], f)
        selectivity = curves.by_year(component.setting.at("selectivity"))
        self.removals[component.name] = Removal(
            component, setting, selectivity, years, log_f, f, is_fished
        )

    def _fill(self, removal: Removal, setting: Setting[FilledF]) -> None:
        filled, frame = setting.value, self._frame
        to_fill = np.isin(frame.years, frame.years_between(*filled.years))
        to_fill &= ~np.isin(frame.years, removal.data_years)
        if not to_fill.any():
            return
        source = self.removal(filled.of, setting) if filled.of else removal
        if filled.same_year:
            to_fill &= source.is_fished
        f = source.f if filled.same_year else self.mean_f(source, setting)
        removal.f = fn.where(to_fill, f * setting["times"], removal.f)
        removal.is_fished = removal.is_fished | to_fill


def _mean_log_f(removal: Removal, which: int | tuple[int, int] | str, user: Setting[Any]) -> Array:
    years = removal.data_years
    if isinstance(which, tuple):
        log_f = removal.log_f[(years >= which[0]) & (years <= which[1])]
    else:
        log_f = removal.log_f[:which] if isinstance(which, int) else removal.log_f
    if not log_f.size:
        raise user.error(f"needs a mean F of '{removal.component.name}', which has no catch then")
    return fn.mean(log_f)


def record_f_penalties(frame: Frame, fishing: Fishing) -> None:
    """Adds the terms that hold full F below a level, near the year before's, or near a target."""
    setting = frame.root.at("fishing")
    if not (setting.value.high_f or setting.value.smooth_f or setting.value.target_f):
        return
    full_f = fishing.full_f(fn.KINK_ROUNDING)
    if (high := setting.at("high_f")).value:
        excess = fn.positive_part(full_f - high["above"])
        each_year = fn.square(excess) if high.value.form == "squared" else fn.exp(excess) - 1
        frame.terms["penalty.high_f"] = fn.total(each_year) * high["weight"]
    if (smooth := setting.at("smooth_f")).value:
        rows = frame.rows(frame.years_between(*smooth.value.years))
        if len(rows) > 1:
            changes = full_f[rows[1:]] - full_f[rows[:-1]]
            frame.terms["penalty.smooth_f"] = fn.total(fn.square(changes)) * smooth["weight"]
    if (target := setting.at("target_f")).value and target.value.year in frame.years:
        distance = full_f[target.value.year - frame.years[0]] - target["f"]
        frame.terms["penalty.target_f"] = fn.square(distance) * target["weight"]
