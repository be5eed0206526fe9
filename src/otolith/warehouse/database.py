"""DuckDB connections, and the only ways by which values reach them."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pyarrow as pa

from otolith.schemas.tables import Table

Connection = duckdb.DuckDBPyConnection

MEMORY_LIMIT = "1GB"
"""Larger work goes through temporary files."""
THREADS = min(4, os.cpu_count() or 1)
"""Each needs its own share of that memory."""

_SQL_TYPES = {
    pa.string(): "VARCHAR",
    pa.int64(): "BIGINT",
    pa.float64(): "DOUBLE",
    pa.bool_(): "BOOLEAN",
    pa.date32(): "DATE",
}


@contextmanager
def in_memory(**more_settings: bool) -> Iterator[Connection]:
    """An empty database that fetches nothing from the network, and goes when the block ends.

    `more_settings` are DuckDB's, by name.
    """
    with tempfile.TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True) as scratch:
        settings: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "memory_limit": MEMORY_LIMIT,
            "threads": THREADS,
            "temp_directory": scratch,
            **more_settings,
        }
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET enable_progress_bar = false")
            yield connection


def scratch_folder(connection: Connection) -> Path:
    """A temporary folder that goes when `connection` closes."""
    return Path(connection.execute("SELECT current_setting('temp_directory')").fetchall()[0][0])


def literal(text: str | None) -> str:
    """`text` as a SQL constant, or NULL for None, for the statements that take no parameters."""
    return "NULL::VARCHAR" if text is None else "'" + text.replace("'", "''") + "'"


def unglobbed(path: str) -> str:
    """`path` as a pattern that finds only itself, since DuckDB takes every path for a pattern."""
    return re.sub(r"([*?[])", r"[\1]", path)


def identifier(name: str) -> str:
    """`name` in quotes, so that SQL takes it for a table or column whatever it holds."""
    return '"' + name.replace('"', '""') + '"'


def sql_type(connection: Connection, arrow_type: pa.DataType) -> str:
    """DuckDB's name for `arrow_type`. For an unusual type, `connection` is asked."""
    if arrow_type in _SQL_TYPES:
        return _SQL_TYPES[arrow_type]
    empty = pa.table({"column": pa.nulls(0, arrow_type)})
    return str(connection.from_arrow(empty.__arrow_c_stream__()).types[0])


def column_definitions(connection: Connection, table: Table) -> str:
    """The columns of `table` for CREATE TABLE, with the types that `connection` gives them."""
    columns = (f"{identifier(c.name)} {sql_type(connection, c.type)}" for c in table.columns)
    return ", ".join(columns)


@contextmanager
def streaming(connection: Connection, rows: pa.Table | pa.RecordBatchReader) -> Iterator[str]:
    """A name under which one statement on `connection` can read `rows`, without a copy."""
    # Given a bare stream, DuckDB does not import pyarrow.dataset, which is slow to load.
    connection.register("arrow_stream", rows.__arrow_c_stream__())
    yield "arrow_stream"
    connection.unregister("arrow_stream")


def hold(connection: Connection, name: str, table: pa.Table) -> None:
    """Copy the Arrow `table` into the temporary table `name` of `connection`, replacing any."""
    with streaming(connection, table) as stream:
        connection.execute(f"CREATE OR REPLACE TEMP TABLE {identifier(name)} AS FROM {stream}")


def no_rows(connection: Connection, table: Table) -> str:
    """A query for `connection` that has the columns and types of `table`, and no rows."""
    columns = (
        f"NULL::{sql_type(connection, c.type)} AS {identifier(c.name)}" for c in table.columns
    )
    return f"SELECT {', '.join(columns)} WHERE false"


def has_table(connection: Connection, schema: str, name: str) -> bool:
    """Whether a lake is attached to `connection` that has the table `name` in `schema`."""
    # duckdb_tables() would read the statistics of every table, which takes half a second.
    try:
        connection.execute(f"DESCRIBE lake.{identifier(schema)}.{identifier(name)}")
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        if "from DuckLake" in str(error):  # What is missing is a part of the catalog itself.
            raise
        return False
    return True


def fetch(connection: Connection, sql: str, table: Table) -> pa.Table:
    """Run `sql` on `connection`. Its rows get exactly the columns and types of `table`."""
    schema = table.arrow_schema
    return connection.execute(sql).to_arrow_table().select(schema.names).cast(schema)
