"""Where a lake lies. All that depends on its kind of catalog and storage is here."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, in_memory, literal

LOCK_WAIT_SECONDS = 1800
_BUSY_WAIT_MS = 60_000
_verified: set[str] = set()


@dataclass(frozen=True)
class Lake:
    """A folder with a SQLite catalog and Parquet files. The first write creates it."""

    folder: Path

    @classmethod
    def at(cls, location: str | Path) -> "Lake":
        if "://" in str(location):
            raise InputError("The lake must be a folder, not an address.")
        return cls(Path(location).expanduser().resolve())

    def __str__(self) -> str:
        return str(self.folder)

    @property
    def data_path(self) -> str:
        return (self.folder / "parquet").as_posix() + "/"

    @property
    def _catalog(self) -> Path:
        return self.folder / "catalog.sqlite"

    def exists(self) -> bool:
        return self._catalog.is_file()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Wait for our turn: SQLite fails writers that collide, where it could queue them."""
        lock = FileLock(self.folder / "catalog.lock", timeout=LOCK_WAIT_SECONDS)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            problem = f"Another process has held the lake at {self} for {LOCK_WAIT_SECONDS} s."
            raise InputError(f"{problem} Let it finish, or stop it.") from None
        except OSError as error:
            problem = f"The lake at {self} cannot be opened: {error.strerror}."
            raise InputError(f"{problem} Name a folder that you can write to.") from None
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """A database with the extensions that this lake needs, and nothing attached yet."""
        needed = ("sqlite_scanner", "ducklake")
        # Checking their signatures takes 0.4 s, so a process does it once.
        with in_memory(allow_unsigned_extensions=_verified.issuperset(needed)) as connection:
            for name in needed:
                # From their Python packages, since DuckDB's INSTALL needs the network.
                folder = files(f"duckdb_extension_{name}") / "extensions" / f"v{duckdb.__version__}"
                connection.execute(f"LOAD {literal(str(folder / f'{name}.duckdb_extension'))}")
            _verified.update(needed)
            yield connection

    def attach(self, connection: Connection, *options: str) -> None:
        """Attach the lake as `lake`, and make it the default database."""
        settings = (
            f"DATA_PATH {literal(self.data_path)}",
            "OVERRIDE_DATA_PATH true",  # So that a folder that was moved still opens.
            "DATA_INLINING_ROW_LIMIT 0",  # Or small tables would never reach Parquet.
            f"META_BUSY_TIMEOUT {_BUSY_WAIT_MS}",
            *(options if "READ_ONLY" in options else (*options, "META_JOURNAL_MODE 'WAL'")),
        )
        address = literal(f"ducklake:sqlite:{self._catalog.as_posix()}")
        try:
            connection.execute(f"ATTACH {address} AS lake ({', '.join(settings)}); USE lake")
        except duckdb.Error as error:
            raise InputError(
                f"The lake at {self} cannot be opened. If a newer Otolith wrote it, upgrade; if "
                f"it is damaged, restore a backup. DuckDB says: {error}"
            ) from None
