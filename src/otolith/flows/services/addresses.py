"""Which servers may be sent confidential data, and how their addresses are shown."""

from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from otolith.schemas.errors import InputError


def is_loopback(address: str) -> bool:
    """For a host, with or without a scheme and a port. No name is looked up."""
    with suppress(ValueError):
        host = urlsplit(address if "://" in address else f"//{address}").hostname or ""
        return host == "localhost" or ip_address(host).is_loopback
    return False


def without_password(address: str) -> str:
    scheme, slashes, rest = address.rpartition("://")
    return scheme + slashes + rest.rpartition("@")[2]


def require_tls(scheduler: str) -> None:
    if not (is_loopback(scheduler) or scheduler.startswith("tls://")):
        raise InputError(
            f"The Dask scheduler at {without_password(scheduler)} is on another machine, so it "
            "needs TLS: whoever reaches a cluster without it can read the data and run code. Give "
            "a tls:// address, and certificates in Dask's configuration."
        )


def require_password(prefect_url: str, has_password: bool) -> None:
    if not (is_loopback(prefect_url) or has_password):
        raise InputError(
            f"The Prefect server at {without_password(prefect_url)} is on another machine, so it "
            "needs a password: whoever reaches a server without one can start runs. Set "
            "PREFECT_SERVER_API_AUTH_STRING there, and PREFECT_API_AUTH_STRING here."
        )
