"""A lake in a folder: a SQLite catalog beside its Parquet files."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, scratch_folder
from otolith.warehouse.lake.inventory import CATALOG
from otolith.warehouse.lake.location import LOCK_WAIT_SECONDS, Lake, StorageError
from otolith.warehouse.lake.storage import FolderStorage

_BUSY_WAIT_MS = 60_000
# SQLite needs room for its log and index even to open a catalog.
_LEAST_FREE_BYTES = 2**20
_CLOCK_TICK_SECONDS = 0.02
_PAGE_BYTES = 4096


@dataclass(frozen=True)
class FolderLake(Lake):
    folder: Path

    def __str__(self) -> str:
        return str(self.folder)

    @property
    def data_path(self) -> str:
        return (self.folder / "parquet").as_posix() + "/"

    @property
    def reports_folder(self) -> Path:
        return self.folder / "reports"

    @property
    def _catalog_file(self) -> Path:
        return self.folder / "catalog.sqlite"

    @property
    def _catalog_name(self) -> str:
        return f"the catalog {self._catalog_file}"

    def has_catalog(self) -> bool:
        """One that was stopped while it was begun has a first page at most, and no log."""
        size_bytes, _ = _state(self._catalog_file) or (0, 0)
        log_bytes, _ = _state(Path(f"{self._catalog_file}-wal")) or (0, 0)
        is_unbegun = size_bytes == 0 or (size_bytes == _PAGE_BYTES and not log_bytes)
        return self._catalog_file.is_file() and not is_unbegun

    def catalog_name_and_key(self) -> tuple[str, str]:
        path = self._catalog_file.resolve().as_posix()
        return path, path

    def fault_in_catalog(self, connection: Connection) -> str | None:
        # Not by Python's own SQLite: a second one in a process would undo the first one's locks.
        check = f"FROM sqlite_query('{CATALOG}', 'SELECT * FROM pragma_integrity_check')"
        verdict = str(connection.execute(check).fetchall()[0][0])
        return None if verdict == "ok" else verdict.removeprefix("*** in database main ***")

    def storage(self, connection: Connection) -> FolderStorage:
        return FolderStorage(self.data_path)

    def _names(self) -> Iterator[str]:
        return FolderStorage(self.data_path).names()

    def _is_read_only(self) -> bool:
        if not self._catalog_file.exists():
            return False
        if not all(os.access(path, os.W_OK) for path in (self.folder, self._catalog_file)):
            return True
        try:  # On Windows, only trying tells.
            self._lock_file.open("a").close()
        except PermissionError:
            return True
        return False

    @property
    def _lock_file(self) -> Path:
        return self.folder / "catalog.lock"

    @contextmanager
    def turn_to_write(self) -> Iterator[None]:
        if self._is_read_only():
            raise self._read_only("Ask for the right to write to it, or name a copy of its folder.")
        lock = FileLock(self._lock_file, timeout=LOCK_WAIT_SECONDS)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise self._held_too_long() from None
        except OSError as error:
            problem = f"The lake at {self} cannot be opened: {error.strerror}."
            raise InputError(f"{problem} Name a folder that you can write to.") from None
        try:
            yield
        finally:
            lock.release()

    def turn_to_attach(self) -> AbstractContextManager[None]:
        """SQLite fails an attach that collides with a writer, where it could queue it."""
        return nullcontext() if self._is_read_only() else self.turn_to_write()

    def _extensions(self) -> tuple[str, ...]:
        return ("sqlite_scanner",)

    def _prepare(self, connection: Connection) -> None:
        """A folder needs no keys."""

    def _catalog(self, connection: Connection, is_read_only: bool) -> tuple[str, list[str]]:
        file = self._catalog_file
        if is_read_only and self._is_read_only():
            file = self._private_catalog(scratch_folder(connection))
        options = [
            "OVERRIDE_DATA_PATH true",  # So that a folder that was moved still opens.
            f"META_BUSY_TIMEOUT {_BUSY_WAIT_MS}",
            *([] if is_read_only else ["META_JOURNAL_MODE 'WAL'"]),
        ]
        return f"sqlite:{file.as_posix()}", options

    def _private_catalog(self, scratch: Path) -> Path:
        """A copy, since SQLite must write beside a catalog even to read it.

        The lake's owner may be writing, so the copy is good only if nothing changed meanwhile.
        """
        copy = scratch / self._catalog_file.name
        if copy.exists():
            return copy
        parts = {Path(f"{self._catalog_file}{end}"): Path(f"{copy}{end}") for end in ("", "-wal")}
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        while time.monotonic() < deadline:
            before = list(map(_state, parts))
            for part, copied in parts.items():
                copied.unlink(missing_ok=True)
                try:
                    shutil.copyfile(part, copied)
                except FileNotFoundError:
                    continue
                except PermissionError:
                    raise InputError(f"You may not read {part}. Ask the lake's owner.") from None
            time.sleep(_CLOCK_TICK_SECONDS)
            if list(map(_state, parts)) == before:
                return copy
        raise self._held_too_long()

    def _failure(self, error: duckdb.Error) -> Exception:
        return self._lack_of_room() or super()._failure(error)

    def _refusal(self, error: Exception) -> Exception:
        return self._lack_of_room() or super()._refusal(error)

    def _lack_of_room(self) -> StorageError | None:
        if self._is_read_only() or shutil.disk_usage(self.folder).free >= _LEAST_FREE_BYTES:
            return None
        return StorageError(
            f"The disk of the lake at {self} is full. The lake is as it was before this step. "
            "Free some space, and try again."
        )


def _state(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return status.st_size, status.st_mtime_ns
