"""How a table of the lake is declared."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pyarrow as pa


@dataclass(frozen=True)
class Column:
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
        """An Arrow table of these rows. A column that a row leaves out is null."""
        return pa.Table.from_pylist(list(rows), schema=self.arrow_schema)


def text(name: str, comment: str) -> Column:
    return Column(name, pa.string(), comment)


def integer(name: str, comment: str) -> Column:
    return Column(name, pa.int64(), comment)


def number(name: str, comment: str) -> Column:
    return Column(name, pa.float64(), comment)


def flag(name: str, comment: str) -> Column:
    return Column(name, pa.bool_(), comment)
