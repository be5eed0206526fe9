"""Giving DuckDB the way to an S3 store, from the variables that AWS's own tools read."""

import os
from urllib.parse import urlsplit

import duckdb

from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.database import Connection

SCHEME = "s3://"
_CHECK_SECONDS = 5


def connect_to_store(connection: Connection, data_path: str) -> None:
    """Keys come from the environment alone: no metadata address is ever asked for them."""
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
    # As parameters, so that no error can quote them. The secret lives in memory only.
    named = ", ".join(f"{name} ${name}" for name in settings)
    connection.execute(f"CREATE TEMPORARY SECRET lake_files (TYPE s3, {named})", settings)
    _check(connection, data_path, place)


def _first_set(*variables: str) -> str | None:
    return next(filter(None, map(os.environ.get, variables)), None)


def _check(connection: Connection, data_path: str, place: str) -> None:
    """List an empty folder, so that a fault is named now and not after an hour's fitting."""
    connection.execute(f"SET http_timeout = {_CHECK_SECONDS}; SET http_retries = 0")
    try:
        connection.execute("FROM glob(?)", [f"{data_path}none/*"]).fetchall()
    except duckdb.Error as error:
        status = getattr(error, "status_code", 0)
        if 300 <= status < 500 and status not in {408, 429}:
            raise InputError(
                f"The lake's object store, {place}, refuses us (HTTP {status}). Check that the "
                "bucket exists, AWS_REGION, and the keys in AWS_ACCESS_KEY_ID and "
                "AWS_SECRET_ACCESS_KEY."
            ) from None
        raise UnreachableError(
            f"The lake's object store, {place}, does not answer. Check AWS_ENDPOINT_URL, and "
            "the server."
        ) from None
    connection.execute("RESET http_timeout; RESET http_retries")
