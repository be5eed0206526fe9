"""What the rest of Otolith needs of a lake, wherever its catalog and files lie."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib.resources import files
from pathlib import Path

import duckdb

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, in_memory, literal
from otolith.warehouse.lake.marks import is_of_a_lake
from otolith.warehouse.lake.storage import Storage

LOCK_WAIT_SECONDS = 1800
STORAGE_FAULTS = (duckdb.IOException, duckdb.ConnectionException, duckdb.TransactionException)
"""What DuckDB raises when a disk or a server fails it, as against a query that is wrong."""

_verified_extensions: set[str] = set()


class StorageError(OSError):
    """The lake's disk or servers failed while it was in use."""


class DamageError(InputError):
    """The lake's catalog or files are lost, cut or changed. Trying again will not mend it."""


class Lake(ABC):
    """A catalog and Parquet files. The first write creates it. `str` gives its location."""

    @property
    @abstractmethod
    def data_path(self) -> str:
        """Where the Parquet files are, ending in a slash."""

    @property
    @abstractmethod
    def reports_folder(self) -> Path: ...

    def exists(self) -> bool:
        """Whether anything has been stored here.

        A lake's files without their catalog raise `DamageError`: that is no place for a new lake.
        """
        if self.has_catalog():
            return True
        has_files = any(map(is_of_a_lake, self._names()))
        # Another process may have begun the lake meanwhile.
        if has_files and not self.has_catalog():
            raise self.lost_catalog()
        return has_files

    @abstractmethod
    def has_catalog(self) -> bool: ...

    @abstractmethod
    def catalog_name_and_key(self) -> tuple[str, str]:
        """Where the catalog is: for a person, and in a form that all its addresses share."""

    @abstractmethod
    def fault_in_catalog(self, connection: Connection) -> str | None:
        """What the attached catalog's database finds wrong with itself."""

    @abstractmethod
    def storage(self, connection: Connection) -> Storage: ...

    @abstractmethod
    def _names(self) -> Iterator[str]:
        """Those of `storage`, for which a folder needs no connection."""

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
    def _catalog(self, connection: Connection, is_read_only: bool) -> tuple[str, list[str]]:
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
        catalog, own_options = self._catalog(connection, "READ_ONLY" in options)
        settings = (
            f"DATA_PATH {literal(self.data_path)}",
            "DATA_INLINING_ROW_LIMIT 0",  # Or small tables would never reach Parquet.
            *own_options,
            *options,
        )
        address = literal(f"ducklake:{catalog}")
        try:
            connection.execute(f"ATTACH {address} AS lake ({', '.join(settings)}); USE lake")
        except (duckdb.Error, UnicodeDecodeError) as error:
            raise self._refusal(error) from None

    def _failure(self, error: duckdb.Error) -> Exception:
        return StorageError(
            f"The lake at {self} could not be read or written. It is as it was before this step. "
            f"Check its free space and its servers. DuckDB says: {error}"
        )

    def _refusal(self, error: Exception) -> Exception:
        if re.search("catalog version|DuckLake version", str(error)):
            remedy = "If a newer Otolith wrote it, upgrade"
        elif re.search(
            "is locked|permission denied|unable to (open database file|connect)", str(error), re.I
        ):
            remedy = "Check that you may use its catalog, and that no other program holds it"
        elif isinstance(error, duckdb.ParserException):
            remedy = "DuckLake takes a part of its path for SQL, so give its folder a plainer name"
        else:
            return self.damaged_catalog(str(error))
        return InputError(f"The lake at {self} cannot be opened. {remedy}. DuckDB says: {error}")

    def damaged_catalog(self, fault: str) -> DamageError:
        return DamageError(
            f"The lake at {self} cannot be opened: its catalog is damaged. Restore "
            f"{self._catalog_name} from a backup, keep the Parquet files as they are, and check "
            f"with `otolith verify`. The fault: {fault.strip().splitlines()[0]}"
        )

    def lost_catalog(self) -> DamageError:
        return DamageError(
            f"The lake at {self} is damaged: {self.data_path} holds a lake's files, but "
            f"{self._catalog_name} is missing or empty, and no new one is begun over them. Nothing "
            "has been changed. Restore the catalog from a backup, and check with `otolith verify`. "
            "To begin a new lake, name an empty place for it, or move those files away."
        )

    @property
    @abstractmethod
    def _catalog_name(self) -> str: ...

    def _read_only(self, remedy: str) -> InputError:
        problem = f"The lake at {self} is read-only for you, so it can be queried but not changed."
        return InputError(f"{problem} {remedy}")

    def _held_too_long(self) -> InputError:
        return InputError(
            f"Another process has held the lake at {self} for {LOCK_WAIT_SECONDS} s. "
            "Let it finish, or stop it."
        )
