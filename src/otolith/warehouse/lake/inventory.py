"""What a lake's catalog says of itself and its files, from DuckLake's own tables."""

import re
from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

import duckdb
import pyarrow as pa

from otolith.warehouse.database import Connection, hold

CATALOG = "__ducklake_metadata_lake"
_SCHEDULE = f"{CATALOG}.ducklake_files_scheduled_for_deletion"
# Beside DuckLake's tables and not in the lake, where it would need files and snapshots itself.
_CHECKSUMS = f"{CATALOG}.otolith_checksums"

# SCHEMA/TABLE/ducklake-UUID.parquet. The UUID starts with the millisecond of its making.
_DUCKLAKE_NAME = re.compile(
    r"(?!\.\./)[^/]+/(?!\.\./)[^/]+/ducklake-([0-9a-f]{8})-([0-9a-f]{4})-[0-9a-f-]{9}-"
    r"([0-9a-f]{12})(?:-delete)?\.parquet"
)
_BEYOND_ALL_FILE_IDS = 2**62
_LONG_AGO = "1970-01-01 00:00:00+00"


class ListedFile(NamedTuple):
    """A file that some snapshot needs."""

    name: str
    is_within: bool
    """If not, another program added it from elsewhere, and `name` is its whole path."""
    size_bytes: int
    snapshot: int
    """The first to need it."""


def identity(connection: Connection) -> str:
    """The random id that a catalog is given when it is begun. Its copies have the same."""
    first_schema = f"SELECT schema_uuid FROM {CATALOG}.ducklake_schema ORDER BY schema_id"
    return str(connection.execute(first_schema).fetchall()[0][0])


def snapshot_times(connection: Connection) -> dict[int, int]:
    """In microseconds. Two copies of a catalog number their snapshots alike, at other times."""
    times = "SELECT snapshot_id, epoch_us(snapshot_time) FROM lake.snapshots()"
    return dict(connection.execute(times).fetchall())


def listed_files(connection: Connection) -> list[ListedFile]:
    columns = "table_id, path, path_is_relative, file_size_bytes, begin_snapshot"
    rows = connection.execute(
        f"""SELECT DISTINCT
            CASE
                WHEN NOT files.path_is_relative THEN files.path
                WHEN NOT tables.path_is_relative THEN tables.path || files.path
                ELSE concat(schemas.path, tables.path, files.path)
            END,
            coalesce(
                files.path_is_relative AND tables.path_is_relative AND schemas.path_is_relative,
                false
            ),
            file_size_bytes,
            files.begin_snapshot
        FROM (
            SELECT {columns} FROM {CATALOG}.ducklake_data_file
            UNION ALL SELECT {columns} FROM {CATALOG}.ducklake_delete_file
        ) AS files
        LEFT JOIN {CATALOG}.ducklake_table AS tables USING (table_id)
        LEFT JOIN {CATALOG}.ducklake_schema AS schemas USING (schema_id)
        ORDER BY ALL"""
    )
    return [ListedFile(*row) for row in rows.fetchall()]


def doomed_files(connection: Connection) -> list[str]:
    """Those that the catalog has done with. One from elsewhere has its whole path."""
    return [name for (name,) in connection.execute(f"SELECT path FROM {_SCHEDULE}").fetchall()]


def known_names(connection: Connection) -> set[str]:
    return {file.name for file in listed_files(connection)} | {*doomed_files(connection)}


def written_at(name: str) -> datetime | None:
    """When DuckLake wrote a file, if it is named and placed as DuckLake's are."""
    match = _DUCKLAKE_NAME.fullmatch(name)
    milliseconds = int(match[1] + match[2], 16) if match else None
    # A UUID of another version holds no time.
    if milliseconds is None or milliseconds > 2**44:
        return None
    return datetime.fromtimestamp(milliseconds / 1000, UTC)


def doom(connection: Connection, names: Collection[str]) -> None:
    """Put files that no snapshot ever had among those that the catalog has done with."""
    for name in names:
        if match := _DUCKLAKE_NAME.fullmatch(name):
            row = [_BEYOND_ALL_FILE_IDS + int(match[3], 16), name]
            connection.execute(f"INSERT INTO {_SCHEDULE} VALUES (?, ?, true, now())", row)


def backdate(connection: Connection, doomed_before: datetime) -> datetime:
    """Set apart the files that were doomed before then. Gives a time that only they precede.

    On SQLite, DuckLake compares these times as text, and would delete up to a day early.
    """
    is_due = "schedule_start::TIMESTAMPTZ < ?"
    change = f"UPDATE {_SCHEDULE} SET schedule_start = '{_LONG_AGO}' WHERE {is_due}"
    connection.execute(change, [doomed_before])
    return datetime(1971, 1, 1, tzinfo=UTC)


def spare(connection: Connection, names: Collection[str]) -> None:
    """Have the catalog forget doomed files, which then stay where they are."""
    _forget(connection, _SCHEDULE, names)


def checksums(connection: Connection) -> dict[str, str]:
    try:
        return dict(connection.execute(f"SELECT path, sha256 FROM {_CHECKSUMS}").fetchall())
    except duckdb.CatalogException:
        return {}


def add_diagnosticsums(connection: Connection, by_name: Mapping[str, str]) -> None:
    if by_name:
        hold(connection, "sums", pa.table({"path": [*by_name], "sha256": [*by_name.values()]}))
        connection.execute(f"CREATE TABLE IF NOT EXISTS {_CHECKSUMS} (path TEXT, sha256 TEXT)")
        connection.execute(f"INSERT INTO {_CHECKSUMS} FROM temp.sums")


def forget_checksums(connection: Connection, names: Collection[str]) -> None:
    _forget(connection, _CHECKSUMS, names)


def _forget(connection: Connection, table: str, names: Collection[str]) -> None:
    if names:
        hold(connection, "forgotten", pa.table({"path": [*names]}))
        connection.execute(f"DELETE FROM {table} WHERE path IN (FROM temp.forgotten)")
