"""How a table of the lake is declared."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


@dataclass(frozen=True)
class Column:
    """A column's name, its Arrow type, and the comment that the lake stores with it."""

    name: str
    type: pa.DataType
    comment: str


@dataclass(frozen=True)
class Table:
    """A table's name within its schema, what one row is, and its columns."""

    name: str
    comment: str
    columns: tuple[Column, ...]

    @property
    def arrow_schema(self) -> pa.Schema:
        return pa.schema([(column.name, column.type) for column in self.columns])

    def from_rows(self, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
        """An Arrow table of `rows`, each by column name. A column that a row lacks is null."""
        return pa.Table.from_pylist(list(rows), schema=self.arrow_schema)

    def from_columns(self, **columns: Any) -> pa.Table:
        """An Arrow table of `columns`: an array by name for each that is declared.

        The arrays are broadcast together and read row by row. NaN becomes null.
        """
        given = {column.name: np.asarray(columns.pop(column.name)) for column in self.columns}
        if columns:
            raise TypeError(f"{self.name} has no column {', '.join(columns)}")
        shape = np.broadcast_shapes(*(values.shape for values in given.values()))
        arrays = [_spread(given[column.name], shape, column.type) for column in self.columns]
        return pa.Table.from_arrays(arrays, schema=self.arrow_schema)


def _spread(values: NDArray[Any], shape: tuple[int, ...], kind: pa.DataType) -> pa.Array:
    # Converting before spreading keeps repeated text from being converted row by row.
    distinct = pa.array(values.ravel(), from_pandas=True).cast(kind)
    if values.shape == shape:
        return distinct
    return distinct.take(
        np.broadcast_to(np.arange(values.size).reshape(values.shape), shape).ravel()
    )


def text(name: str, comment: str) -> Column:
    """A column of text called `name`, which `comment` describes in the lake."""
    return Column(name, pa.string(), comment)


def integer(name: str, comment: str) -> Column:
    """A column of 64-bit whole numbers called `name`, which `comment` describes in the lake."""
    return Column(name, pa.int64(), comment)


def number(name: str, comment: str) -> Column:
    """A column of doubles called `name`, which `comment` describes in the lake."""
    return Column(name, pa.float64(), comment)


def flag(name: str, comment: str) -> Column:
    """A column of true or false called `name`, which `comment` describes in the lake."""
    return Column(name, pa.bool_(), comment)
