"""Indices of abundance as series by year."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
from scipy.special import ndtri

from otolith.assess.statistics.columns import Floats, Integers, column, numbers, refuse
from otolith.assess.statistics.estimates import Estimates, upper_tail
from otolith.schemas.errors import InputError, suggest
from otolith.schemas.inputs import INDICES


@dataclass(frozen=True, eq=False)
class RelativeIndex:
    """An estimated index with a mean of 1."""

    years: Integers
    """The calendar years that have a value."""
    values: Floats
    """Relative abundance in each of the `years`."""
    log_covariance: Floats
    """Between the logarithms of `values`."""
    unscaled_cv: Floats
    """CVs that also hold the error common to all years, which scaling to a mean of 1 removes."""
    warnings: tuple[str, ...]
    """The doubts about the index, each of which was also issued as an `EstimationWarning`."""

    @property
    def cv(self) -> Floats:
        """Each year's coefficient of variation: √(exp(the variance of ln value) - 1)."""
        return np.sqrt(np.expm1(np.diag(self.log_covariance)))

    def limits(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """Each year's lower and upper lognormal confidence limits: value exp(± z SD of ln value).

        z is the normal quantile for the coverage `level`, a fraction that is 0.95 by default.
        """
        factor = np.exp(ndtri(upper_tail(level)) * np.sqrt(np.diag(self.log_covariance)))
        return self.values / factor, self.values * factor

    def draw(self, rng: np.random.Generator) -> Self:
        """A copy whose values are one lognormal draw from the NumPy generator `rng`.

        The errors keep their correlations between years, and the draw is scaled to a mean of 1.
        """
        logs = Estimates(tuple(map(str, self.years)), np.log(self.values), self.log_covariance)
        values = np.exp(logs.draw(rng).values)
        return replace(self, values=values / values.mean())

    def to_table(self, fleet: str) -> pa.Table:
        """Rows of `year`, `value` and `cv` for the model's table of indices, as this `fleet`."""
        return INDICES.from_rows(
            {"fleet": fleet, "year": year, "value": value, "cv": cv}
            for year, value, cv in zip(self.years, self.values, self.cv, strict=True)
        )


@dataclass(frozen=True, eq=False)
class IndexGrid:
    """Several indices side by side: a row for each, a column for each year, NaN in the gaps."""

    names: tuple[str, ...]
    years: Integers
    values: Floats
    cv: Floats


def named_indices(tables: Iterable[pa.Table], names: Sequence[str] = ()) -> pa.Table:
    """The named indices, or all. Each is taken from the first table that has it."""
    found: dict[str, list[dict[str, Any]]] = {}
    for table in tables:
        rows = table.to_pylist()
        for name in dict.fromkeys(row["fleet"] for row in rows):
            found.setdefault(name, [row for row in rows if row["fleet"] == name])
    for name in names:
        if name not in found:
            raise InputError(f"There is no index '{name}'. {suggest(name, found)}")
    return INDICES.from_rows(row for name in names or found for row in found[name])


def index_grid(indices: pa.Table) -> IndexGrid:
    """Spreads out a table with the columns `fleet`, `year`, `value` and perhaps `cv`."""
    fleets = [str(fleet) for fleet in column(indices, "fleet").to_pylist()]
    year = numbers("year", column(indices, "year"))
    value = numbers("value", column(indices, "value"))
    has_cv = "cv" in indices.column_names
    cv = numbers("cv", indices["cv"]) if has_cv else np.full_like(value, np.nan)
    refuse("year", year, year != np.round(year), "must be a whole number")
    refuse("An index's value", value, value <= 0, "must be above zero (or empty, for a gap)")
    refuse("cv", cv, cv < 0, "cannot be negative")

    rows = np.flatnonzero(~np.isnan(value))
    names = tuple(dict.fromkeys(fleets[row] for row in rows))
    years = np.unique(year[rows]).astype(np.int64)
    values, cvs = np.full((2, len(names), len(years)), np.nan)
    for row in rows:
        place = names.index(fleets[row]), np.searchsorted(years, year[row])
        if not np.isnan(values[place]):
            raise InputError(f"Index '{fleets[row]}' has {year[row]:.0f} twice. Keep one row.")
        values[place], cvs[place] = value[row], cv[row]
    return IndexGrid(names, years, values, cvs)
