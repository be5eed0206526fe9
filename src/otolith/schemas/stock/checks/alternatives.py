"""The other values that a stock file tries for its settings: in draws, profiles and other runs."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from otolith.schemas.errors import SettingError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.diagnostics import Diagnostics, Profiles
from otolith.schemas.stock.ensemble import Distribution
from otolith.schemas.stock.paths import is_scaling, with_changes


class Tried(NamedTuple):
    where: str
    """The path at which it is asked for."""
    setting: str
    values: tuple[float, ...]


def changed_runs(stock: Stock) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """The path of each sensitivity run and changed peel, with its changes."""
    if isinstance(stock.diagnostics, Diagnostics):
        runs = stock.diagnostics.sensitivities
        for name, changes in runs.items() if isinstance(runs, dict) else ():
            yield f"diagnostics.sensitivities.{name}", changes
    for years_off, changes in stock.retrospective.changes.items():
        yield f"retrospective.changes.{years_off}", changes


def changed_stock(stock: Stock, changes: Mapping[str, Any]) -> Stock | None:
    """Without what `times` scales. None if it is not valid, which the model's own checks say."""
    settings = {path: value for path, value in changes.items() if not is_scaling(path, value)}
    try:
        return with_changes(stock, settings) if settings else stock
    except SettingError:
        return None


def drawn(stock: Stock) -> Iterator[Tried]:
    draws = stock.ensemble.draw
    for path, distribution in draws.items():
        yield Tried(f"ensemble.draw.{path}", path, likely_draws(distribution, draws))
    for name, joint in stock.ensemble.draw_jointly.items():
        rows = joint.one_of or ([joint.mean] if joint.mean else [])
        for path, values in zip(joint.paths, zip(*rows, strict=True), strict=False):
            yield Tried(f"ensemble.draw_jointly.{name}.{path}", path, values)


def profiled(stock: Stock) -> Iterator[Tried]:
    profiles = isinstance(stock.diagnostics, Diagnostics) and stock.diagnostics.profiles
    for path, one in (profiles.of or {}).items() if isinstance(profiles, Profiles) else ():
        yield Tried(f"diagnostics.profiles.of.{path}", path, (*(one.values or one.between or ()),))


def likely_draws(given: Distribution, others: Mapping[str, Distribution]) -> tuple[float, ...]:
    """Values that are often drawn: the ends of a range, or one standard deviation either way."""
    source = others.get(given.same_as or "")
    values = likely_draws(source, {}) if source else _untransformed(given)
    lowest, highest = given.between or (-math.inf, math.inf)
    try:
        return tuple(
            given.times * math.pow(min(max(value, lowest), highest), given.power)
            for value in values
        )
    except (OverflowError, ValueError):  # No such draw exists, which the ensemble says itself.
        return ()


def _untransformed(given: Distribution) -> tuple[float, ...]:
    if given.normal:
        mean, sd = given.normal
        return mean, mean - sd, mean + sd
    if given.lognormal:
        return (given.lognormal[0],)
    if given.beta:
        return (given.beta[0] / sum(given.beta),)
    return (*(given.uniform or given.integers or given.one_of or ()),)
