"""SQL that can read the lake, as it is or as it was, and do nothing else."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import duckdb
import pyarrow as pa

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, has_table, identifier, in_memory, literal
from otolith.warehouse.lake.as_text import Parameters, arrow_rows
from otolith.warehouse.lake.catalog import check_format, latest_snapshot
from otolith.warehouse.lake.damage import opened, raise_any_damage
from otolith.warehouse.lake.location import STORAGE_FAULTS, Lake
from otolith.warehouse.reading.records import BATCH_ROWS

# A SELECT can call table functions, and some of those expire snapshots or delete files.
_HARMLESS_TABLE_FUNCTIONS = frozenset(
    """
    current_snapshot snapshots table_changes table_info ducklake_snapshots ducklake_table_info
    duckdb_columns duckdb_functions duckdb_schemas duckdb_tables duckdb_views pragma_table_info
    generate_series range repeat unnest json_each json_tree histogram histogram_values
    """.split()  # noqa: SIM905
)
_TOKEN = re.compile(rb'"((?:[^"]|"")*)"|\'([^\']*)\'|(\w+|.)', re.DOTALL)


class NoLakeError(InputError):
    """Nothing has been stored at this place yet."""


def no_lake(lake: Lake) -> NoLakeError:
    return NoLakeError(f"There is no lake at {lake}. A run makes one, or --lake names another.")


class LakeReader:
    """Runs queries on one snapshot of the lake."""

    def __init__(self, connection: Connection, snapshot: int, lake: Lake | None = None) -> None:
        """`connection` has `snapshot` attached. With `lake`, damage to it is named as such."""
        self._connection, self._lake = connection, lake
        self.snapshot = snapshot
        functions = connection.execute(
            "SELECT DISTINCT function_name FROM duckdb_functions() "
            "WHERE function_type IN ('table', 'table_macro')"
        )
        names = {name for (name,) in functions.fetchall()}
        # DuckLake also offers its functions as lake.NAME, which DuckDB does not list.
        names |= {name.removeprefix("ducklake_") for name in names}
        self._barred = names - _HARMLESS_TABLE_FUNCTIONS

    def has_table(self, schema: str, name: str) -> bool:
        """Whether the snapshot has the table `name` in `schema`. An older lake may not."""
        return has_table(self._connection, schema, name)

    def tables(self, schema: str) -> list[str]:
        """The names of the tables in `schema`, in order and without the views."""
        within = "WHERE database_name = 'lake' AND schema_name = $schema"
        found = self.query(
            f"SELECT table_name FROM duckdb_columns() {within} "
            f"EXCEPT SELECT view_name FROM duckdb_views() {within} ORDER BY ALL",
            {"schema": schema},
        )
        return list(found[0].to_pylist())

    def columns(self, schema: str, table: str) -> list[str]:
        """The names of the columns that `table` of `schema` has in this snapshot."""
        return list(self.query(f"FROM {schema}.{identifier(table)} LIMIT 0").column_names)

    def batches(self, sql: str, parameters: Parameters = ()) -> pa.RecordBatchReader:
        """As `query` of `sql` with `parameters`, for more rows than fit in memory.

        Read them all before the next query.
        """
        self._refuse_all_but_reading(sql)
        return self._connection.execute(sql, parameters).to_arrow_reader(BATCH_ROWS)

    def query(
        self, sql: str, parameters: Parameters = (), as_text: Collection[str] = ()
    ) -> pa.Table:
        """The rows of the query `sql`. Values go in `parameters`, for `?` or `$name`.

        `as_text` names the kinds of value, such as "interval", whose columns are given as text. SQL
        that is wrong, or does anything but read, raises `InputError`.
        """
        try:
            self._refuse_all_but_reading(sql)
            return arrow_rows(self._connection, sql, parameters, as_text)
        except STORAGE_FAULTS:
            raise
        except (duckdb.Error, UnicodeError) as error:
            if self._lake:
                raise_any_damage(self._lake, error)
            raise InputError(f"The query failed. {error}") from None

    def _refuse_all_but_reading(self, sql: str) -> None:
        tokens = _tokens(sql)
        while tokens and tokens[-1] == ";":
            tokens.pop()
        # DuckDB expands a PIVOT into several statements, so the text is what is counted.
        statements = self._connection.extract_statements(sql)
        if ";" in tokens or not statements or statements[-1].type != duckdb.StatementType.SELECT:
            raise InputError("The lake is read-only here. Give one query, such as a SELECT.")
        for name, following in pairwise(tokens):
            if following == "(" and name in self._barred:
                raise InputError(f"The lake is read-only here, so a query cannot call {name}.")


def _tokens(sql: str) -> list[str]:
    """The query's words and marks, in lower case and without quotes or comments."""
    encoded = sql.encode()
    matches = (_TOKEN.match(encoded, start) for start, _ in duckdb.tokenize(sql))
    words = ((match[3] or match[1] or b"'") for match in matches if match)
    return [word.decode(errors="replace").lower() for word in words]


@contextmanager
def querying(lake: Lake, at: int | None = None) -> Iterator[LakeReader]:
    """A reader of `lake` for the block, `at` one snapshot or else the latest.

    It sees no later write, and can reach no file outside the lake. Raises `NoLakeError` if nothing
    has been stored yet.
    """
    if not lake.exists():
        raise no_lake(lake)
    with opened(lake) as connection:
        snapshot = _attach_snapshot(connection, lake, at)
        if snapshot is None:
            raise no_lake(lake)
        connection.execute(
            f"SET allowed_directories = [{literal(lake.data_path)}]; "
            "SET enable_external_access = false; SET lock_configuration = true"
        )
        yield LakeReader(connection, snapshot, lake)


@dataclass(frozen=True)
class LakeSnapshot:
    """The lake as a workspace reads it: at one snapshot, the latest by default."""

    lake: Lake
    at: int | None = None

    def __str__(self) -> str:
        return str(self.lake)

    @contextmanager
    def attached(self) -> Iterator[Connection]:
        """A database in memory, with the lake attached if there is one."""
        exists = self.lake.exists()
        with opened(self.lake) if exists else in_memory() as connection:
            if exists:
                _attach_snapshot(connection, self.lake, self.at)
                connection.execute("USE memory")
            yield connection


def _attach_snapshot(connection: Connection, lake: Lake, at: int | None) -> int | None:
    """The snapshot that is now attached, or None if the lake holds nothing."""
    with lake.turn_to_attach():
        lake.attach(connection, "READ_ONLY")
        if not check_format(connection, lake):
            return None
        snapshot = latest_snapshot(connection) if at is None else _existing(connection, at)
        connection.execute("USE memory; DETACH lake")
        lake.attach(connection, "READ_ONLY", f"SNAPSHOT_VERSION {snapshot}")
    return snapshot


def _existing(connection: Connection, snapshot: int) -> int:
    kept = [
        row[0] for row in connection.execute("FROM lake.snapshots() SELECT snapshot_id").fetchall()
    ]
    if snapshot not in kept:
        raise InputError(
            f"The lake has no snapshot {snapshot}; its latest is {max(kept)}. "
            "The query `FROM snapshots()` lists them."
        )
    return int(snapshot)


def query(lake: Lake, sql: str, parameters: Parameters = (), at: int | None = None) -> pa.Table:
    """The rows of the read-only query `sql` on `lake`, `at` a snapshot or else the latest.

    `parameters` are the values for `?` or `$name` in it.
    """
    with querying(lake, at) as reader:
        return reader.query(sql, parameters)
