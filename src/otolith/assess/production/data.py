"""The production model's data: one series of yields, and indices of biomass."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from otolith.assess.indices.series import index_grid
from otolith.assess.statistics.columns import Floats, Integers, listed, numbers, refuse, same_length
from otolith.schemas.errors import InputError, suggest

_FEWEST_INDEX_YEARS = 3


@dataclass(frozen=True, eq=False)
class ProductionData:
    """A production model's yields and indices. Make one with `from_arrays` or `from_table`.

    Biomass comes out in the unit of the yields.
    """

    years: Integers
    """Consecutive calendar years."""
    yields: Floats
    """All that fishing killed in each year, by weight."""
    index_names: tuple[str, ...]
    """In the order of the rows of `indices`."""
    indices: Floats
    """A row for each index and a column for each year, with NaN in the gaps."""

    @classmethod
    def from_arrays(
        cls, years: ArrayLike, yields: ArrayLike, indices: Mapping[str, ArrayLike]
    ) -> Self:
        """Checks columns of equal length, and gives them as data in order of year.

        Args:
            years: Calendar years, each once and with no gap.
            yields: All that fishing killed in each year, in any unit of weight.
            indices: By name, each index of biomass on any scale, with NaN or None where it has no
                value. Each needs three values or more.
        """
        year, taken = numbers("years", years), numbers("yields", yields)
        series = {name: numbers(f"Index '{name}'", values) for name, values in indices.items()}
        same_length(years=year, yields=taken, **{f"'{name}'": series[name] for name in series})
        refuse("years", year, year != np.round(year), "must be whole numbers")
        refuse("yields", taken, ~(taken >= 0), "must be zero or more in every year")
        _check_indices(series)
        if not taken.any():
            raise InputError("All yields are zero, so nothing scales the stock. Check the yields.")
        order = np.argsort(year)
        _check_consecutive(year[order])
        grid = np.array([values[order] for values in series.values()])
        return cls(year[order].astype(np.int64), taken[order], tuple(series), grid)

    @classmethod
    def from_table(cls, years: ArrayLike, yields: ArrayLike, indices: pa.Table) -> Self:
        """As `from_arrays`, with the indices in a table.

        Args:
            years: Calendar years, each once and with no gap.
            yields: All that fishing killed in each year, in any unit of weight.
            indices: A table with the columns `fleet`, `year` and `value`, within those years.
        """
        year, grid = numbers("years", years), index_grid(indices)
        if outside := sorted(set(grid.years) - set(year)):
            raise InputError(
                f"There are index values but no yield for {listed(outside)}. Add those years' "
                "yields, or leave their index values out."
            )
        by_year = [dict(zip(grid.years, row, strict=True)) for row in grid.values]
        rows = [[values.get(one, np.nan) for one in year] for values in by_year]
        return cls.from_arrays(year, yields, dict(zip(grid.names, rows, strict=True)))

    def with_creep(self, index: str, rate: float, since: int, until: int | None = None) -> Self:
        """A copy in which one index is divided by a rising catchability.

            catchability = 1 + rate (year - since),  with the year held between since and until

        Args:
            index: Its name.
            rate: The gain per year, as a share of the first catchability, such as 0.02.
            since: The last calendar year in which catchability is 1.
            until: The year after which it gains no more. By default it never stops.
        """
        catchability = 1 + rate * (np.clip(self.years, since, until) - since)
        if not (catchability > 0).all() or (until is not None and until < since):
            raise InputError(
                f"The creep of '{index}' must end after it starts and keep catchability above "
                "zero. Check its rate and years."
            )
        indices = self.indices.copy()
        indices[self.row_of(index)] /= catchability
        return replace(self, indices=indices)

    def row_of(self, index: str) -> int:
        """The row of `indices`, counted from 0, that holds the `index` of this name."""
        if index not in self.index_names:
            raise InputError(f"There is no index '{index}'. {suggest(index, self.index_names)}")
        return self.index_names.index(index)


def _check_indices(series: Mapping[str, Floats]) -> None:
    if not series:
        raise InputError("The production model needs at least one index of biomass.")
    for name, values in series.items():
        refuse(f"Index '{name}'", values, values <= 0, "must be above zero (or empty, for a gap)")
        if (count := int((values > 0).sum())) < _FEWEST_INDEX_YEARS:
            raise InputError(
                f"Index '{name}' has too few values to show a trend: {count}, where "
                f"{_FEWEST_INDEX_YEARS} are needed. Add years, or leave the index out."
            )


def _check_consecutive(years: Floats) -> None:
    if (breaks := np.flatnonzero(np.diff(years) != 1)).size:
        before, after = years[breaks[0]], years[breaks[0] + 1]
        raise InputError(
            f"Year {before:.0f} is followed by {after:.0f}. Give each year once, with a yield of "
            "0 if there was no fishing."
        )
