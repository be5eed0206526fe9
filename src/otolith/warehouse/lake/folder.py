"""A lake in a folder: a SQLite catalog beside its Parquet files."""

import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection
from otolith.warehouse.lake.location import LOCK_WAIT_SECONDS, Lake, StorageError

_BUSY_WAIT_MS = 60_000
# SQLite needs room for its log and index even to open a catalog.
_LEAST_FREE_BYTES = 2**20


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

    def exists(self) -> bool:
        return self._catalog_file.is_file()

    @contextmanager
    def turn_to_write(self) -> Iterator[None]:
        lock = FileLock(self.folder / "catalog.lock", timeout=LOCK_WAIT_SECONDS)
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
        return self.turn_to_write()

    def _extensions(self) -> tuple[str, ...]:
        return ("sqlite_scanner",)

    def _prepare(self, connection: Connection) -> None:
        """A folder needs no keys."""

    def _catalog(self, is_read_only: bool) -> tuple[str, list[str]]:
        options = [
            "OVERRIDE_DATA_PATH true",  # So that a folder that was moved still opens.
            f"META_BUSY_TIMEOUT {_BUSY_WAIT_MS}",
            *([] if is_read_only else ["META_JOURNAL_MODE 'WAL'"]),
        ]
        return f"sqlite:{self._catalog_file.as_posix()}", options

    def _failure(self, error: duckdb.Error) -> Exception:
        return self._lack_of_room() or super()._failure(error)

    def _refusal(self, error: duckdb.Error) -> Exception:
        return self._lack_of_room() or super()._refusal(error)

    def _lack_of_room(self) -> StorageError | None:
        if shutil.disk_usage(self.folder).free >= _LEAST_FREE_BYTES:
            return None
        return StorageError(
            f"The disk of the lake at {self} is full. The lake is as it was before this step. "
            "Free some space, and try again."
        )
