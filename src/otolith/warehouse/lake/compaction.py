"""Giving back the space of snapshots that nothing needs."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, has_table
from otolith.warehouse.lake import inventory
from otolith.warehouse.lake.catalog import check_format, latest_snapshot
from otolith.warehouse.lake.claim import claiming
from otolith.warehouse.lake.damage import (
    damage_error,
    damaged_files,
    files_of_sound_catalog,
    wrong_in_size,
)
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import no_lake
from otolith.warehouse.lake.verification import foreign_files

# The columns that promise a snapshot to whoever reads them.
_PROMISES = (
    ("results", "runs", "snapshot"),
    ("raw", "deliveries", "last_snapshot"),
    ("raw", "revisions", "earlier_snapshot"),
)


@dataclass(frozen=True)
class Compacted:
    """How many snapshots and files a lake had before and after `compact_lake`."""

    snapshots_expired: int
    snapshots_kept: int
    files_before: int
    files_after: int
    foreign_files: int = 0
    """Those in the lake's place that its catalog does not list. They are left alone."""


def compact_lake(lake: Lake, keep: timedelta) -> Compacted:
    """Merge the small files of `lake`, and drop what is unneeded and older than `keep`.

    A run under way has a snapshot that no table names yet, and a reader may have old files open.
    `keep` is what protects both. Returns the counts of snapshots and files. A damaged lake raises
    `DamageError` and is left as it is.
    """
    if not lake.exists():
        raise no_lake(lake)
    cutoff = datetime.now(UTC) - keep
    with claiming(lake) as claim:
        connection = claim.connection
        is_set_up = check_format(connection, lake)
        # Merging would hide a changed file, and a doomed one may be all that is left of a lost one.
        if damaged := damaged_files(connection, lake, files_of_sound_catalog(connection, lake)):
            raise damage_error(connection, lake, damaged)
        if objections := claim.objections():
            raise InputError(" ".join([f"The lake at {lake} is left as it is.", *objections]))
        if not is_set_up:
            raise no_lake(lake)
        with claim.marked():
            files_before = _count_files(connection, lake)
            expired = _unneeded_snapshots(connection, cutoff)
            if expired:
                connection.execute(f"CALL ducklake_expire_snapshots('lake', versions => {expired})")
            connection.execute("CALL ducklake_merge_adjacent_files('lake')")
            claim.record_checksums()
            _delete_doomed_files(connection, lake, datetime.now(UTC) - keep)
        kept, foreign = inventory.snapshot_times(connection), foreign_files(connection, lake)
        files_after = _count_files(connection, lake)
        return Compacted(len(expired), len(kept), files_before, files_after, len(foreign))


def _delete_doomed_files(connection: Connection, lake: Lake, doomed_before: datetime) -> None:
    """The one place where Otolith deletes a lake's files. All are checked before any goes.

    DuckLake's own search for orphans is not used: it takes whatever a glob finds, and whose path
    is not spelt as in the catalog.
    """
    storage, needed = lake.storage(connection), inventory.listed_files(connection)
    if damaged := wrong_in_size(connection, lake, needed):
        raise damage_error(connection, lake, damaged)
    doomed = set(inventory.doomed_files(connection))
    needed_names = {_last_part(file.name) for file in needed}
    if contested := sorted(name for name in doomed if _last_part(name) in needed_names):
        raise lake.damaged_catalog(f"It would delete {contested[0]}, which a snapshot needs.")
    own = {name for name in doomed if inventory.written_at(name) and not storage.is_linked(name)}
    inventory.spare(connection, doomed - own)
    due_by = inventory.backdate(connection, doomed_before)
    cleaning = "FROM ducklake_cleanup_old_files('lake', older_than => ?, dry_run => ?)"
    paths = {(lake.data_path + name).replace("\\", "/") for name in own}
    for (path,) in connection.execute(cleaning, [due_by, True]).fetchall():
        if path.replace("\\", "/") not in paths:
            raise lake.damaged_catalog(f"It would delete {path}, which is not the lake's.")
    connection.execute(cleaning, [due_by, False]).fetchall()
    gone = inventory.checksums(connection).keys() - {file.name for file in needed}
    inventory.forget_checksums(connection, gone)


def _last_part(name: str) -> str:
    return name.rpartition("/")[2]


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
    return len(lake.storage(connection).sizes(inventory.known_names(connection)))
