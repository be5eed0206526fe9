"""Giving DuckDB the way to an S3 store, from the variables that AWS's own tools read."""

import os
import re
import ssl
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import duckdb

from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.database import Connection, literal, unglobbed

SCHEME = "s3://"
_CHECK_SECONDS = 5


def connect_to_store(connection: Connection, data_path: str) -> None:
    """Keys come from the environment alone: no metadata address is ever asked for them."""
    if "?" in data_path:  # DuckDB would take the rest of each file's path for options.
        raise InputError(f"The lake's files cannot be in {data_path}. Name a folder without a ?.")
    key, secret = (os.environ.get(f"AWS_{name}") for name in ("ACCESS_KEY_ID", "SECRET_ACCESS_KEY"))
    if not (key and secret):
        raise InputError(
            f"The lake's files are in {data_path}. Set AWS_ACCESS_KEY_ID and "
            "AWS_SECRET_ACCESS_KEY, and AWS_ENDPOINT_URL if the store is not Amazon's."
        )
    settings: dict[str, object] = {
        "KEY_ID": key,
        "SECRET": secret,
        "SESSION_TOKEN": os.environ.get("AWS_SESSION_TOKEN", ""),
        "REGION": _first_set("AWS_REGION", "AWS_DEFAULT_REGION") or "us-east-1",
    }
    place = data_path
    if endpoint := _first_set("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"):
        url = urlsplit(endpoint if "://" in endpoint else f"https://{endpoint}")
        host = url.netloc.rpartition("@")[2] + url.path.rstrip("/")
        settings |= {"ENDPOINT": host, "URL_STYLE": "path", "USE_SSL": url.scheme != "http"}
        place += f" on {host}"
    _trust_authority(connection)
    _give_keys(connection, settings)
    # DuckDB follows a store's pointer to a bucket's region when it writes, but not when it reads.
    if region := _region_named_in_check(connection, data_path, place):
        _give_keys(connection, settings | {"REGION": region})


def _give_keys(connection: Connection, settings: dict[str, object]) -> None:
    # As parameters, so that no error can quote them. The secret lives in memory only.
    named = ", ".join(f"{name} ${name}" for name in settings)
    connection.execute(
        f"CREATE OR REPLACE TEMPORARY SECRET lake_files (TYPE s3, {named})", settings
    )


def _trust_authority(connection: Connection) -> None:
    """DuckDB does not read AWS_CA_BUNDLE."""
    if not (bundle := os.environ.get("AWS_CA_BUNDLE")):
        return
    path = Path(bundle).expanduser().absolute()
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError as error:
        problem = "It holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(
            f"AWS_CA_BUNDLE names {bundle}: {problem}. Name the PEM file of the certificate "
            "authority of the lake's object store."
        ) from None
    connection.execute(f"SET GLOBAL ca_cert_file = {literal(str(path))}")


def _first_set(*variables: str) -> str | None:
    return next(filter(None, map(os.environ.get, variables)), None)


def _region_named_in_check(connection: Connection, data_path: str, place: str) -> str | None:
    """List an empty folder, so that a fault is named now and not after an hour's fitting."""
    connection.execute(f"SET http_timeout = {_CHECK_SECONDS}; SET http_retries = 0")
    # The store's answers can be seen only in this log, which is in memory and is emptied below.
    connection.execute("CALL enable_logging('HTTP', storage = 'memory')")
    try:
        connection.execute("FROM glob(?)", [f"{unglobbed(data_path)}none/*"]).fetchall()
    except duckdb.Error as error:
        raise _explained(error, f"The lake's object store, {place},") from None
    answers = connection.execute("SELECT response.headers FROM duckdb_logs_parsed('HTTP')")
    headers = {
        name.lower(): value
        for (each,) in answers.fetchall()
        for name, value in (each or {}).items()
    }
    connection.execute("CALL truncate_duckdb_logs(); CALL disable_logging()")
    connection.execute("RESET http_timeout; RESET http_retries")
    return headers.get("x-amz-bucket-region")


def _explained(error: duckdb.Error, store: str) -> InputError:
    status = getattr(error, "status_code", 0)
    if 300 <= status < 500 and status not in {408, 429}:
        return InputError(
            f"{store} refuses us (HTTP {status}). Check that the bucket exists, AWS_REGION, and "
            "the keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    if re.search("SSL (peer certificate|CA cert|server verification)", str(error)):
        bundle = os.environ.get("AWS_CA_BUNDLE")
        authority = f"the authority in {bundle}" if bundle else "a public authority"
        return InputError(
            f"{store} answers, but its certificate is not trusted: it is not from {authority}, is "
            "for another host, or has expired. For a private certificate authority, name its PEM "
            "file in AWS_CA_BUNDLE."
        )
    if "SSL connect error" in str(error):
        return UnreachableError(
            f"{store} does not answer in TLS. If it uses none, begin AWS_ENDPOINT_URL with http://."
        )
    return UnreachableError(f"{store} does not answer. Check AWS_ENDPOINT_URL, and the server.")


class ObjectStorage:
    """A folder of a bucket, through a connection that has the store's keys."""

    def __init__(self, connection: Connection, data_path: str) -> None:
        self._connection, self._data_path = connection, data_path

    @property
    def place(self) -> str:
        return self._data_path

    def names(self) -> Iterator[str]:
        yield from self._select("size", "**")

    def sizes(self, names: Iterable[str]) -> dict[str, int]:
        sizes = self._select("size", "**")
        return {name: sizes[name] for name in names if name in sizes}

    def sha256(self, name: str) -> str:
        found = self._select("sha256(content)", unglobbed(name))
        if name not in found:
            raise FileNotFoundError(f"{self._data_path}{name} is gone")
        return str(found[name])

    def is_linked(self, name: str) -> bool:
        return False

    def read_all(self, start: str) -> dict[str, bytes]:
        return self._select("content", f"{start}*")

    def write(self, name: str, content: bytes) -> None:
        path = literal(self._data_path + name)
        self._connection.execute(f"COPY (SELECT ?::BLOB) TO {path} (FORMAT blob)", [content])

    def _select(self, column: str, pattern: str) -> dict[str, Any]:
        sql, start = f"SELECT filename, {column} FROM read_blob(?)", self._data_path
        rows = self._connection.execute(sql, [unglobbed(start) + pattern]).fetchall()
        return {path.removeprefix(start): value for path, value in rows if path.startswith(start)}
