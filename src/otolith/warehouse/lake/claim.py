"""A writer's hold on a lake: its turn, and the proof that the place of the files is its own."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import duckdb

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection
from otolith.warehouse.lake import inventory
from otolith.warehouse.lake.damage import damage_error, opened, wrong_catalog, wrong_in_size
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.marks import Mark, Marks, is_of_a_lake, write_mark

# A file's name holds its time in whole milliseconds.
_ROUNDING_SECONDS = 0.001


class Claim:
    """How an attached catalog stands to the marks among its files."""

    def __init__(self, connection: Connection, lake: Lake, marks: Marks | None = None) -> None:
        self.connection, self._lake = connection, lake
        self._storage = lake.storage(connection)
        self._marks = marks or Marks.read(self._storage)
        self._times = inventory.snapshot_times(connection)
        self._mark = Mark(
            inventory.identity(connection),
            self._storage.place,
            *lake.catalog_name_and_key(),
            *max(self._times.items()),
        )
        self._name = self._marks.own_name(self._mark, self._times)

    def objections(self) -> list[str]:
        """The reasons to delete nothing here, each with its remedy."""
        return [
            f"{reason} Nothing is deleted while the mark {self._lake.data_path}{name} is there. "
            "If that catalog will not be used again, delete its mark."
            for name, reason in sorted(self._marks.rivals(self._mark, self._times).items())
        ]

    @contextmanager
    def marked(self) -> Iterator[None]:
        """Say that a write is under way, and afterwards what it wrote."""
        if not self._marks.of_lake(self._mark.lake):
            self._prove_by_files()
        self._doom_what_a_stopped_write_left()
        write_mark(self._storage, self._name, replace(self._mark, writing_since=time.time()))
        yield
        # The write is done, so an error here would have it done twice. Neither step is vital.
        with suppress(OSError, duckdb.Error):
            snapshot, microseconds = max(inventory.snapshot_times(self.connection).items())
            done = replace(self._mark, snapshot=snapshot, snapshot_microseconds=microseconds)
            write_mark(self._storage, self._name, done)
            if snapshot > self._mark.snapshot:
                self.record_checksums(from_snapshot=self._mark.snapshot + 1)

    def record_checksums(self, from_snapshot: int = 0) -> None:
        files, held = inventory.listed_files(self.connection), inventory.checksums(self.connection)
        new = {file.name for file in files if file.is_within and file.snapshot >= from_snapshot}
        sums = {name: self._storage.sha256(name) for name in new - held.keys()}
        inventory.add_diagnosticsums(self.connection, sums)

    def _prove_by_files(self) -> None:
        """Files have random names, so a place that holds the catalog's is the catalog's."""
        files = [file for file in inventory.listed_files(self.connection) if file.is_within]
        damaged = wrong_in_size(self.connection, self._lake, files)
        if len(damaged) < len(files):
            return
        if not files and any(map(is_of_a_lake, self._storage.names())):
            raise wrong_catalog(self._lake)
        if files:
            raise damage_error(self.connection, self._lake, damaged)

    def _doom_what_a_stopped_write_left(self) -> None:
        """No other file that the catalog lacks is ever taken for the lake's own."""
        last = self._marks.by_name.get(self._name)
        if not (last and last.writing_since and last.is_within(self._times)):
            return
        unknown = set(self._storage.names()) - inventory.known_names(self.connection)
        times = {name: then for name in unknown if (then := inventory.written_at(name))}
        since = last.writing_since - _ROUNDING_SECONDS
        # A second mark, or an older file, shows that another catalog writes here too.
        if len(self._marks.by_name) == 1 and all(t.timestamp() >= since for t in times.values()):
            inventory.doom(self.connection, times)


@contextmanager
def claiming(lake: Lake) -> Iterator[Claim]:
    """The lake attached to write, in our turn. A catalog is begun only in an empty place."""
    if "\\" in lake.data_path and not lake.has_catalog():  # On Windows they are slashes by now.
        raise InputError(f"A lake cannot begin at {lake}. Name a path without a backslash.")
    with opened(lake) as connection, lake.turn_to_write():
        try:
            marks = Marks.read(storage := lake.storage(connection))
            parquet = (name for name in storage.names() if name.lower().endswith(".parquet"))
            occupant = next(iter(marks.by_name), None) or next(parquet, None)
            if occupant and not lake.has_catalog():
                is_lost = any(map(is_of_a_lake, storage.names()))
                raise lake.lost_catalog() if is_lost else _occupied(lake, occupant)
            lake.attach(connection, f"CREATE_IF_NOT_EXISTS {not occupant}")
            yield Claim(connection, lake, marks)
        finally:
            connection.close()  # Rolls back, and lets go of the catalog within our turn.


def _occupied(lake: Lake, name: str) -> InputError:
    return InputError(
        f"A new lake cannot begin in {lake.data_path}, which holds Parquet files already, such as "
        f"{name}. Nothing has been changed. Name an empty place for the lake, or move those files."
    )
