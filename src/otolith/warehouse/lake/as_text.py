"""Giving as DuckDB's own text the kinds of value that Arrow, or a file, would spoil."""

from collections.abc import Collection, Mapping, Sequence

import pyarrow as pa
from duckdb.sqltypes import DuckDBPyType

from otolith.warehouse.database import Connection

Parameters = Sequence[object] | Mapping[str, object]

ROW = "row"
"""A struct whose fields have no names, such as (1, 2)."""
# Arrow gets the largest uhugeint as -1, a time without its zone, and the rest as bytes or never.
_SPOILT_BY_ARROW = frozenset(
    {"uhugeint", "time with time zone", "bignum", "bit", "variant", "type"}
)
_NESTED = frozenset({"list", "array", "map", "struct", "union"})


def arrow_rows(
    connection: Connection, sql: str, parameters: Parameters, as_text: Collection[str] = ()
) -> pa.Table:
    """A query's rows. A column is text if it holds, at any depth, a kind of value that must be."""
    result = connection.execute(sql, parameters)
    names = [column[0] for column in result.description]
    kinds = _SPOILT_BY_ARROW.union(as_text)
    is_text = [bool(kinds & _kinds_in(column[1])) for column in result.description]
    if not any(is_text):
        return result.to_arrow_table()
    columns = (f"#{n}::VARCHAR" if text else f"#{n}" for n, text in enumerate(is_text, start=1))
    rows = connection.sql(sql, params=parameters or None).project(", ".join(columns))
    return rows.to_arrow_table().rename_columns(names)


def _kinds_in(kind: DuckDBPyType) -> set[str]:
    kinds: set[str] = {kind.id}
    for name, child in kind.children if kind.id in _NESTED else ():
        if isinstance(child, DuckDBPyType):
            kinds |= _kinds_in(child) | ({ROW} if kind.id == "struct" and not name else set())
    return kinds
