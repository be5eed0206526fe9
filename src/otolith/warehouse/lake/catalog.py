"""The lake's tables and views, its format version, and the transaction that changes them."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from otolith.schemas.errors import InputError
from otolith.schemas.tables import Table, integer
from otolith.warehouse.database import (
    Connection,
    column_definitions,
    has_table,
    identifier,
    literal,
    sql_type,
)
from otolith.warehouse.inputs.models import views
from otolith.warehouse.lake.claim import claiming
from otolith.warehouse.lake.location import Lake

# New tables and columns need no new version. Raise it when an older Otolith would do harm.
FORMAT_VERSION = 1
SCHEMAS = ("raw", "staging", "inputs", "results")

_FORMAT = Table(
    "lake_format",
    "The layout of this lake",
    (integer("version", "An Otolith that knows only earlier versions refuses the lake"),),
)


class Transaction:
    """Changes that appear together or not at all."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.snapshot = -1
        """Once committed, a snapshot in which the lake is as the transaction left it."""


@contextmanager
def writing(lake: Lake, message: str) -> Iterator[Transaction]:
    """One transaction, with the lake to itself. One that changes nothing makes no snapshot."""
    with claiming(lake) as claim:
        connection = claim.connection
        is_set_up = check_format(connection, lake)
        with claim.marked():
            transaction = Transaction(connection)
            connection.begin()
            if not is_set_up:
                _create(connection)
            yield transaction
            connection.execute("CALL lake.set_commit_message('otolith', ?)", [message])
            connection.commit()
            transaction.snapshot = latest_snapshot(connection)


def latest_snapshot(connection: Connection) -> int:
    return int(connection.execute("FROM lake.current_snapshot()").fetchall()[0][0])


def check_format(connection: Connection, lake: Lake) -> bool:
    """Whether the lake has been set up. One of a newer format is refused."""
    if not has_table(connection, "main", _FORMAT.name):
        if not connection.execute("FROM lake.snapshots() WHERE author = 'otolith'").fetchall():
            return False
        # Another process may have set the lake up since the first look.
        if not has_table(connection, "main", _FORMAT.name):
            raise lake.damaged_catalog(f"It has lost the table {_FORMAT.name}.")
    (version,) = connection.execute(f"SELECT max(version) FROM main.{_FORMAT.name}").fetchall()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"The lake at {lake} has format {version}, and this Otolith knows formats up to "
            f"{FORMAT_VERSION}. Upgrade Otolith. The lake has not been changed."
        )
    return True


def _create(connection: Connection) -> None:
    for schema in SCHEMAS:
        connection.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
    ensure_tables(connection, "main", [_FORMAT])
    connection.execute(f"INSERT INTO main.{_FORMAT.name} VALUES ({FORMAT_VERSION})")


def ensure_tables(connection: Connection, schema: str, tables: Iterable[Table]) -> None:
    """Add the tables and columns that the lake lacks. Those of other releases stay."""
    present = dict(
        connection.execute(
            "SELECT table_name, list(column_name) FROM duckdb_columns() "
            "WHERE database_name = 'lake' AND schema_name = ? GROUP BY ALL",
            [schema],
        ).fetchall()
    )
    for table in tables:
        name = f"{schema}.{identifier(table.name)}"
        if table.name not in present:
            connection.execute(f"CREATE TABLE {name} ({column_definitions(connection, table)})")
            connection.execute(f"COMMENT ON TABLE {name} IS {literal(table.comment)}")
        for column in table.columns:
            if column.name in present.get(table.name, ()):
                continue
            added = identifier(column.name)
            if table.name in present:
                column_type = sql_type(connection, column.type)
                connection.execute(f"ALTER TABLE {name} ADD COLUMN {added} {column_type}")
            connection.execute(f"COMMENT ON COLUMN {name}.{added} IS {literal(column.comment)}")


def ensure_views(connection: Connection, schema: str) -> None:
    """Make the views those of this release. A view's comment ends in a checksum of its SQL."""
    present = dict(
        connection.execute(
            "SELECT view_name, comment FROM duckdb_views() "
            "WHERE database_name = 'lake' AND schema_name = ?",
            [schema],
        ).fetchall()
    )
    for model in views(schema):
        comment = f"{model.comment} (SQL {hashlib.sha256(model.sql.encode()).hexdigest()[:12]})"
        if present.get(model.name) != comment:
            connection.execute(f"CREATE OR REPLACE VIEW {schema}.{model.name} AS {model.sql}")
            connection.execute(f"COMMENT ON VIEW {schema}.{model.name} IS {literal(comment)}")
