"""Giving back the space of snapshots that nothing needs."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from otolith.warehouse.database import Connection, has_table
from otolith.warehouse.lake.catalog import check_format, latest_snapshot
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import no_lake

# The columns that promise a snapshot to whoever reads them.
_PROMISES = (
    ("results", "runs", "snapshot"),
    ("raw", "deliveries", "last_snapshot"),
    ("raw", "revisions", "earlier_snapshot"),
)


@dataclass(frozen=True)
class Compacted:
    snapshots_expired: int
    snapshots_kept: int
    files_before: int
    files_after: int


def compact_lake(lake: Lake, keep: timedelta) -> Compacted:
    """Merge small files, and drop the snapshots and files that are unneeded and older than `keep`.

    A run under way has a snapshot that no table names yet, and a reader may have old files open.
    `keep` is what protects both.
    """
    if not lake.exists():
        raise no_lake(lake)
    cutoff = datetime.now(UTC) - keep
    with lake.connection() as connection, lake.turn_to_write():
        lake.attach(connection)
        try:
            if not check_format(connection, lake):
                raise no_lake(lake)
            files_before = _count_files(connection, lake)
            expired = _unneeded_snapshots(connection, cutoff)
            if expired:
                connection.execute(f"CALL ducklake_expire_snapshots('lake', versions => {expired})")
            connection.execute("CALL ducklake_merge_adjacent_files('lake')")
            for cleaner in ("ducklake_cleanup_old_files", "ducklake_delete_orphaned_files"):
                since = datetime.now(UTC) - keep
                connection.execute(f"CALL {cleaner}('lake', older_than => ?)", [since])
            (kept,) = connection.execute("SELECT count(*) FROM lake.snapshots()").fetchall()[0]
            return Compacted(len(expired), kept, files_before, _count_files(connection, lake))
        finally:
            connection.close()  # Lets go of the catalog within our turn.


def _unneeded_snapshots(connection: Connection, cutoff: datetime) -> list[int]:
    """Those that were superseded before the cutoff, and that no row names."""
    superseded = connection.execute(
        """SELECT snapshot_id FROM lake.snapshots()
        QUALIFY lead(snapshot_time) OVER (ORDER BY snapshot_id) < ?""",
        [cutoff],
    ).fetchall()
    needed = {(latest_snapshot(connection),)}
    for schema, table, column in _PROMISES:
        if has_table(connection, schema, table):
            needed |= {*connection.execute(f"SELECT {column} FROM {schema}.{table}").fetchall()}
    return sorted(snapshot for (snapshot,) in set(superseded) - needed)


def _count_files(connection: Connection, lake: Lake) -> int:
    found = connection.execute("SELECT count(*) FROM glob(?)", [f"{lake.data_path}**/*.parquet"])
    return int(found.fetchall()[0][0])
