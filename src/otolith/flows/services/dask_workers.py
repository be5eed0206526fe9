"""Waiting for a cluster's workers, and refusing those that would give other results."""

import math
import os
from contextlib import suppress
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from otolith.flows.services import installation
from otolith.schemas.errors import InputError, UnreachableError

if TYPE_CHECKING:
    from distributed import Client

WAIT_VARIABLE = "OTOLITH_WORKER_WAIT_SECONDS"
_USUAL_WAIT_SECONDS = 30.0
_REMEDY = "Install the same packages on both machines, and then start the worker again."


def worker_wait_seconds() -> float:
    if not (given := os.environ.get(WAIT_VARIABLE)):
        return _USUAL_WAIT_SECONDS
    with suppress(ValueError):
        if 0 < (seconds := float(given)) < math.inf:
            return seconds
    raise InputError(f"{WAIT_VARIABLE} is {given!r}. Give a number of seconds, such as 7200.")


def await_worker(client: "Client") -> None:
    seconds = worker_wait_seconds()
    try:
        client.wait_for_workers(1, timeout=seconds)
    except TimeoutError:
        address = client.scheduler.address if client.scheduler else "ADDRESS"
        raise UnreachableError(
            f"The Dask scheduler at {address} has no workers after {seconds:g} s. Start one: dask "
            f"worker {address}. If they wait in a batch queue, allow longer with {WAIT_VARIABLE}."
        ) from None


def refuse_unlike_workers(client: "Client") -> None:
    # Only Python's own function is sent, since a worker may have none of ours.
    answers = client.run(resolve_name, f"{installation.__name__}:INSTALLED", on_error="return")
    for worker, theirs in answers.items():
        if isinstance(theirs, ImportError | AttributeError | SyntaxError):
            raise unlike_worker(worker, _lack(theirs))
        # One that has just gone gives another error. Each task checks its own worker anyway.
        if isinstance(theirs, dict) and (
            found := list(installation.differences(theirs, installation.INSTALLED))
        ):
            raise unlike_worker(worker, "; ".join(found))


def _lack(error: Exception) -> str:
    missing = getattr(error, "name", None) or ""
    if missing == "otolith":
        return "it has no Otolith"
    if missing.startswith("otolith."):
        return "it has another version of Otolith"
    return f"it cannot load Otolith ({error})"


def unlike_worker(worker: str, difference: str) -> InputError:
    return InputError(
        f"The Dask worker at {worker} could give other results than this machine: {difference}. "
        f"{_REMEDY}"
    )
