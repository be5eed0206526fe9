"""A lake that several machines share: a PostgreSQL catalog, and files in S3 or a folder."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import psycopg
from psycopg.conninfo import conninfo_to_dict

from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.database import Connection
from otolith.warehouse.lake.location import LOCK_WAIT_SECONDS, Lake
from otolith.warehouse.lake.object_store import SCHEME, ObjectStorage, connect_to_store
from otolith.warehouse.lake.storage import FolderStorage, Storage

_FORM = "postgresql://USER@HOST/DATABASE?files=s3://BUCKET/FOLDER"
_CONNECT_SECONDS = 5
# Any number that other programs in the same database do not lock: "otolith" as bytes.
_WRITERS_LOCK = int.from_bytes(b"otolith")
_IS_READ_ONLY = """SELECT current_setting('transaction_read_only')::bool
    OR NOT has_table_privilege(to_regclass('ducklake_snapshot'), 'INSERT')"""


@dataclass(frozen=True)
class SharedLake(Lake):
    """Its address holds no secret, so it can stand in messages, logs and Prefect's records."""

    catalog: str
    """A PostgreSQL URI."""
    files: str

    @classmethod
    def parse(cls, address: str) -> "SharedLake":
        """A mistake's message leaves the address out, in case there is a password in it."""
        try:
            url = urlsplit(address)
            options = dict(parse_qsl(url.query.replace("+", "%2B")))
            files = options.pop("files", "").replace("\\", "/").rstrip("/")
            catalog = _with_options(f"{url.scheme}://{url.netloc}{url.path}", options)
            # A slash in a password would make the rest of it look like the database's name.
            is_postgresql = url.scheme in {"postgresql", "postgres"} and "@" not in url.path
            settings = conninfo_to_dict(catalog) if is_postgresql else None
        except (ValueError, psycopg.Error):
            settings = None
        if settings and any("password" in key for key in settings):
            raise InputError(
                "The lake's address holds a password, which would reach logs. Take it out, and "
                "put it in PGPASSWORD or in PostgreSQL's password file."
            )
        if settings is None or not (files.startswith(SCHEME) or Path(files).is_absolute()):
            raise InputError(f"The lake must be a folder, or an address of the form {_FORM}.")
        return cls(catalog, files)

    def __str__(self) -> str:
        return _with_options(self.catalog, {"files": self.files})

    @property
    def data_path(self) -> str:
        return f"{self.files}/"

    @property
    def reports_folder(self) -> Path:
        return Path("reports").resolve()

    @property
    def _catalog_name(self) -> str:
        return f"the catalog in {self.catalog}"

    def has_catalog(self) -> bool:
        with self._session() as session:
            return session.execute("SELECT to_regclass('ducklake_metadata')").fetchone() != (None,)

    def catalog_name_and_key(self) -> tuple[str, str]:
        with self._session() as session:
            key = session.execute("SELECT current_database(), current_schema()").fetchall()[0]
            # A server's host has many names, and its id is one. Some services keep that private.
            with suppress(psycopg.ProgrammingError, psycopg.NotSupportedError):
                key += session.execute("SELECT (pg_control_system()).system_identifier").fetchall()[
                    0
                ]
        return self.catalog, "/".join(map(str, key))

    def fault_in_catalog(self, connection: Connection) -> None:
        """PostgreSQL checks what it reads."""

    def storage(self, connection: Connection) -> Storage:
        if self.files.startswith(SCHEME):
            return ObjectStorage(connection, self.data_path)
        return FolderStorage(self.data_path)

    def _names(self) -> Iterator[str]:
        with self.connection() as connection:
            yield from self.storage(connection).names()

    @contextmanager
    def turn_to_write(self) -> Iterator[None]:
        # PostgreSQL lets go of the lock when the session ends, however it ends.
        with self._session() as session:
            if session.execute(_IS_READ_ONLY).fetchall()[0][0]:
                raise self._read_only("Ask for the right to write to its catalog.")
            session.execute(f"SET lock_timeout = '{LOCK_WAIT_SECONDS}s'")
            try:
                session.execute("SELECT pg_advisory_lock(%s)", [_WRITERS_LOCK])
            except psycopg.errors.LockNotAvailable:
                raise self._held_too_long() from None
            yield

    def turn_to_attach(self) -> AbstractContextManager[None]:
        return nullcontext()

    @property
    def _impatient_catalog(self) -> str:
        """libpq would wait for minutes on a host that drops packets."""
        if "connect_timeout" in conninfo_to_dict(self.catalog):
            return self.catalog
        return _with_options(self.catalog, {"connect_timeout": str(_CONNECT_SECONDS)})

    @contextmanager
    def _session(self) -> Iterator[psycopg.Connection[Any]]:
        try:
            with psycopg.connect(self._impatient_catalog, autocommit=True) as session:
                yield session
        except psycopg.OperationalError as error:
            raise self._no_catalog(error) from None

    def _no_catalog(self, error: psycopg.OperationalError) -> InputError:
        subject = f"The lake's PostgreSQL catalog at {self.catalog}"
        reason = str(error).splitlines()[0].rpartition("failed: ")[2]
        # A failed connection carries no error code, so its words are all there is.
        if "password" in reason or "does not exist" in reason:
            return InputError(
                f"{subject} refuses us: {reason}. Check the user and the database, which must "
                "exist, and PGPASSWORD."
            )
        if "certificate" in reason:
            return InputError(
                f"{subject} answers, but its certificate is not accepted: {reason}. For a private "
                "certificate authority, name its PEM file with sslrootcert in the lake's address."
            )
        return UnreachableError(
            f"{subject} does not answer: {reason}. Check --lake or OTOLITH_LAKE, and the server."
        )

    def _extensions(self) -> tuple[str, ...]:
        return ("postgres_scanner", *(["httpfs"] if self.files.startswith(SCHEME) else []))

    def _prepare(self, connection: Connection) -> None:
        if self.files.startswith(SCHEME):
            connect_to_store(connection, self.data_path)

    def _catalog(self, connection: Connection, is_read_only: bool) -> tuple[str, list[str]]:
        return f"postgres:{self._impatient_catalog}", []

    def _refusal(self, error: Exception) -> Exception:
        with self._session() as session:
            try:
                held = session.execute(
                    "SELECT value FROM ducklake_metadata WHERE key = 'data_path'"
                ).fetchone()
            except psycopg.ProgrammingError:
                held = None
        if held and held[0] != self.data_path:
            return InputError(
                f"The catalog at {self.catalog} keeps its files in {held[0]}, not in "
                f"{self.data_path}. Correct `files` in the lake's address."
            )
        return super()._refusal(error)


def _with_options(uri: str, options: dict[str, str]) -> str:
    query = urlencode(options, safe=":/", quote_via=quote)
    return f"{uri}{'&' if '?' in uri else '?'}{query}" if query else uri
