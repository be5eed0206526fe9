"""The Dask cluster of a run: worker processes on this machine, or a scheduler that is named."""

import os
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import TYPE_CHECKING

import psutil

from otolith.flows.services.addresses import require_tls
from otolith.flows.services.child import Child, child_process
from otolith.flows.services.dask_workers import (
    await_worker,
    refuse_unlike_workers,
    worker_wait_seconds,
)
from otolith.schemas.errors import InputError, UnreachableError

if TYPE_CHECKING:
    from distributed import Client

# Each worker costs memory and start-up, and this many make the refits a small part of a run.
_MOST_WORKERS_BY_DEFAULT = 8
_CONNECT_SECONDS = 5
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class Cluster:
    """A cluster that may still be starting."""

    def __init__(self, scheduler: str | Child) -> None:
        self._scheduler = scheduler

    @property
    def address(self) -> str:
        """Of the scheduler. Waits for a local cluster to start."""
        return self._scheduler if isinstance(self._scheduler, str) else self._scheduler.address

    @contextmanager
    def connected(self) -> Iterator["Client"]:
        """Wait until there is a worker, and give a client."""
        with _client(self.address) as client, naming_faults(client, self.address):
            # An adaptive cluster starts workers only for tasks. It keeps its last one while that
            # holds a result, so we do not join a batch queue again after each step.
            claim = client.submit(bytes, 1, pure=False)
            await_worker(client)
            refuse_unlike_workers(client)
            yield client
            claim.release()

    def count_workers(self) -> int:
        """Check those that are there, without asking or waiting for any."""
        with _client(self.address) as client, naming_faults(client, self.address):
            refuse_unlike_workers(client)
            return len(client.nthreads())


@contextmanager
def dask_cluster(workers: int | None = None, scheduler: str | None = None) -> Iterator[Cluster]:
    """The cluster at the `scheduler`'s address, or else so many local `workers`. Returns at once.

    By default it starts one worker a core, up to 8. They end with the context.
    """
    if workers and scheduler:
        raise InputError(
            "Give --workers or a scheduler, by --scheduler or OTOLITH_SCHEDULER, but not both: a "
            "cluster has its own workers."
        )
    worker_wait_seconds()  # A slip in it is told before anything starts.
    if scheduler is not None:
        require_tls(scheduler)
        yield Cluster(scheduler)
        return
    name, module = "The local Dask cluster", "otolith.flows.services.dask_process"
    count = workers or min(_usable_cores(), _MOST_WORKERS_BY_DEFAULT)
    with child_process(name, module, [str(count)], os.environ | _ONE_THREAD) as child:
        yield Cluster(child)


def _usable_cores() -> int:
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def _client(address: str) -> "Client":
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        if address.startswith("tls://") and ("SSL" in repr(error) or "TLS" in repr(error)):
            raise InputError(
                f"The Dask scheduler at {address} and this machine do not trust each other. Check "
                "the certificates under distributed.comm.tls in Dask's configuration."
            ) from None
        raise UnreachableError(
            f"The Dask scheduler at {address} does not answer. Check --scheduler, which looks "
            "like tls://HOST:8786, or leave it out to use this machine's cores."
        ) from None


@contextmanager
def naming_faults(client: "Client", address: str) -> Iterator[None]:
    """Within it, what Dask raises at the loss of its scheduler or workers is put into words."""
    from distributed import KilledWorker
    from distributed.client import ClosedClientError
    from distributed.comm.core import CommClosedError

    try:
        yield
    except KilledWorker:
        raise UnreachableError(
            f"The workers of the Dask scheduler at {address} keep dying. Check their memory."
        ) from None
    except (CancelledError, ClosedClientError, OSError) as error:
        is_of_dask = isinstance(error, CommClosedError) or not isinstance(error, OSError)
        if client.status == "running" and not is_of_dask:
            raise
        raise UnreachableError(f"The Dask scheduler at {address} stopped answering.") from None
