"""How a setting's table is declared."""

from collections.abc import Callable, Iterable
from typing import Any

import pyarrow as pa

from otolith.schemas.stock import Stock

TEXT, INTEGER, NUMBER, FLAG, DATE = pa.string(), pa.int64(), pa.float64(), pa.bool_(), pa.date32()
TEXTS, INTEGERS = pa.list_(TEXT), pa.list_(INTEGER)
ALL_YEARS = (0, 9999)

Row = tuple[Any, ...]
Rows = Callable[[Stock], Iterable[Row]]

_DECLARED: dict[str, tuple[Rows, pa.Schema]] = {}


def setting(**columns: pa.DataType) -> Callable[[Rows], Rows]:
    """Make the rows that a function NAME gives the table `setting_NAME`."""

    def declare(rows: Rows) -> Rows:
        if rows.__name__ in _DECLARED:
            raise ValueError(f"setting_{rows.__name__} is declared twice.")
        _DECLARED[rows.__name__] = rows, pa.schema(columns)
        return rows

    return declare


def setting_table(name: str, stock: Stock) -> pa.Table:
    """The rows that the settings of a `stock` give the table `setting_` + `name`."""
    rows, schema = _DECLARED[name]
    named = [dict(zip(schema.names, row, strict=True)) for row in rows(stock)]
    return pa.Table.from_pylist(named, schema=schema)
