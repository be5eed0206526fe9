"""What the rest of Otolith needs of a lake, wherever its catalog and files lie."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.resources import files
from pathlib import Path

import duckdb

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, in_memory, literal

LOCK_WAIT_SECONDS = 1800
STORAGE_FAULTS = (duckdb.IOException, duckdb.ConnectionException, duckdb.TransactionException)
"""What DuckDB raises when a disk or a server fails it, as against a query that is wrong."""

_verified_extensions: set[str] = set()


class StorageError(OSError):
    """The lake's disk or servers failed while it was in use."""


class Lake(ABC):
    """A catalog and Parquet files. The first write creates it. `str` gives its location."""

    @staticmethod
    def at(location: str | Path) -> "Lake":
        """A folder, or the address of a shared lake."""
        if "://" in str(location):
            from otolith.warehouse.lake.shared import SharedLake

            return SharedLake.parse(str(location))
        from otolith.warehouse.lake.folder import FolderLake

        return FolderLake(Path(location).expanduser().resolve())

    @property
    @abstractmethod
    def data_path(self) -> str:
        """Where the Parquet files are, ending in a slash."""

    @property
    @abstractmethod
    def reports_folder(self) -> Path: ...

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def turn_to_write(self) -> AbstractContextManager[None]:
        """Wait for other writers, since a write first reads what it will change."""

    @abstractmethod
    def turn_to_attach(self) -> AbstractContextManager[None]:
        """What a reader holds while it opens the catalog."""

    @abstractmethod
    def _prepare(self, connection: Connection) -> None:
        """Give a new database the extensions and keys that this lake needs."""

    @abstractmethod
    def _catalog(self, is_read_only: bool) -> tuple[str, list[str]]:
        """DuckLake's name for the catalog, and the options of its kind."""

    @abstractmethod
    def _extensions(self) -> tuple[str, ...]: ...

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """A database that can reach this lake, with nothing attached yet."""
        needed = (*self._extensions(), "ducklake")
        # Checking their signatures takes 0.4 s, so a process does it once.
        is_verified = _verified_extensions.issuperset(needed)
        with in_memory(allow_unsigned_extensions=is_verified) as connection:
            for name in needed:
                # From their Python packages, since DuckDB's INSTALL needs the network.
                folder = files(f"duckdb_extension_{name}") / "extensions" / f"v{duckdb.__version__}"
                connection.execute(f"LOAD {literal(str(folder / f'{name}.duckdb_extension'))}")
            _verified_extensions.update(needed)
            self._prepare(connection)
            try:
                yield connection
            except STORAGE_FAULTS as error:
                raise self._failure(error) from None

    def attach(self, connection: Connection, *options: str) -> None:
        """Attach the lake as `lake`, and make it the default database."""
        catalog, own_options = self._catalog("READ_ONLY" in options)
        settings = (
            f"DATA_PATH {literal(self.data_path)}",
            "DATA_INLINING_ROW_LIMIT 0",  # Or small tables would never reach Parquet.
            *own_options,
            *options,
        )
        address = literal(f"ducklake:{catalog}")
        try:
            connection.execute(f"ATTACH {address} AS lake ({', '.join(settings)}); USE lake")
        except duckdb.Error as error:
            raise self._refusal(error) from None

    def _failure(self, error: duckdb.Error) -> Exception:
        return StorageError(
            f"The lake at {self} could not be read or written. It is as it was before this step. "
            f"Check its free space and its servers. DuckDB says: {error}"
        )

    def _refusal(self, error: duckdb.Error) -> Exception:
        return InputError(
            f"The lake at {self} cannot be opened. If a newer Otolith wrote it, upgrade; if "
            f"it is damaged, restore a backup. DuckDB says: {error}"
        )

    def _held_too_long(self) -> InputError:
        return InputError(
            f"Another process has held the lake at {self} for {LOCK_WAIT_SECONDS} s. "
            "Let it finish, or stop it."
        )
