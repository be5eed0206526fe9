"""Trips, checked and gathered into strata that share all their factors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa

from otolith.assess.indices.labels import MISSING, encode
from otolith.assess.statistics.columns import (
    Flags,
    Floats,
    Integers,
    column,
    listed,
    numbers,
    refuse,
)
from otolith.schemas.errors import InputError

_MOST_LEVELS = 2000


@dataclass(frozen=True, eq=False)
class Factor:
    name: str
    levels: tuple[str, ...]
    codes: Integers

    def at(self, rows: Flags | Integers) -> Self:
        """The factor in some rows, without the levels that they lack."""
        codes = self.codes[rows]
        is_present = np.bincount(codes, minlength=len(self.levels)) > 0
        return replace(self, levels=self.where(is_present), codes=np.cumsum(is_present)[codes] - 1)

    def totals(self, values: Floats | Flags) -> Floats:
        return np.bincount(self.codes, values, len(self.levels)).astype(np.float64)

    def where(self, flags: Flags) -> tuple[str, ...]:
        return tuple(level for level, flag in zip(self.levels, flags, strict=True) if flag)


@dataclass(frozen=True, eq=False)
class Trips:
    rows: Integers
    """Each trip's place in the table that was given."""
    cpue: Floats
    stratum: Integers
    """Each trip's stratum."""
    factors: tuple[Factor, ...]
    """With a code for each stratum. The year comes first."""
    warnings: tuple[str, ...]

    def totals(self, values: Floats | Flags) -> Floats:
        """Sums a value of each trip by stratum."""
        return np.bincount(self.stratum, values).astype(np.float64)


def gather_trips(table: pa.Table, cpue: str, names: Sequence[str], min_positives: int) -> Trips:
    """The usable trips. The first of `names` is the year."""
    rates = numbers(cpue, column(table, cpue))
    refuse(cpue, rates, rates < 0, "cannot be negative")
    years = numbers(names[0], column(table, names[0]))
    refuse(names[0], years, years % 1 > 0, "must be a whole number")
    table = table.set_column(table.column_names.index(names[0]), names[0], pa.array(years))
    factors = [_factor(table, name) for name in names]

    is_kept = ~np.isnan(rates) & np.all([factor.codes != MISSING for factor in factors], axis=0)
    rows, doubts = np.arange(len(rates)), []
    if not is_kept.all():
        row = int(is_kept.argmin())
        first = f"trip {table['trip'][row]}" if "trip" in table.column_names else f"row {row + 1}"
        doubts.append(
            f"{(~is_kept).sum()} trips lack one of {listed([cpue, *names])} and were left out, "
            f"the first in {first}. If they caught nothing, give them 0."
        )
    while True:  # Dropping one factor's thin levels can leave another's thin.
        rows, rates = rows[is_kept], rates[is_kept]
        factors = [factor.at(is_kept) for factor in factors]
        is_kept, messages = _without_thin_levels(factors, rates > 0, min_positives)
        doubts += messages
        if not messages:
            break
    if len(factors[0].levels) < 2:
        raise InputError(
            f"Too few trips for an index: it needs two years with at least {min_positives} "
            f"positive trips each. Check '{cpue}', or use fewer factors."
        )
    stratum, first_trips = _strata(factors)
    by_stratum = tuple(factor.at(first_trips) for factor in factors)
    return Trips(rows, rates, stratum, by_stratum, tuple(doubts))


def _factor(table: pa.Table, name: str) -> Factor:
    codes, labels = encode(table, name)
    if len(labels) > _MOST_LEVELS:
        raise InputError(
            f"'{name}' has {len(labels)} different values, too many for a factor. Group them "
            "into classes."
        )
    levels = (f"{one:.15g}" if isinstance(one, float) else str(one) for one in labels.to_pylist())
    return Factor(name, tuple(levels), codes)


def _without_thin_levels(
    factors: list[Factor], is_positive: Flags, fewest: int
) -> tuple[Flags, list[str]]:
    """The trips left once the first factor that has thin levels loses them."""
    for factor in factors:
        positives = factor.totals(is_positive)
        if (positives >= fewest).all():
            continue
        consequence = (
            "The index has no value there, although the stock may have been scarce. Add trips, or "
            "shorten the series."
            if factor is factors[0]
            else "To keep them, merge each level with a neighbour."
        )
        kinds = {
            "no positive trips": positives == 0,
            f"fewer than {fewest} positive trips": (positives > 0) & (positives < fewest),
        }
        messages = [
            f"There are {kind} in {factor.name} {listed(factor.where(is_thin))}, so the trips "
            f"there were left out. {consequence}"
            for kind, is_thin in kinds.items()
            if is_thin.any()
        ]
        return (positives >= fewest)[factor.codes], messages
    return np.full(len(is_positive), True), []


def _strata(factors: list[Factor]) -> tuple[Integers, Integers]:
    stratum = first_trips = np.zeros(len(factors[0].codes), dtype=np.int64)
    for factor in factors:  # Numbering anew after each factor keeps the keys from overflowing.
        key = stratum * len(factor.levels) + factor.codes
        _, first_trips, stratum = np.unique(key, return_index=True, return_inverse=True)
    return stratum, first_trips
