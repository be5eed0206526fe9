"""The connection to Dask that a run's tasks share."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from otolith.flows.progress import working_if_slow
from otolith.flows.services.dask_cluster import dask_cluster, naming_faults
from otolith.schemas.errors import UnreachableError

if TYPE_CHECKING:
    from distributed import Client


class DaskConnection:
    """Made on first use, and made again after Dask has failed, so that a task can be retried.

    It is to the `scheduler` at an address, or else to so many `workers` that it starts here.
    """

    def __init__(self, workers: int | None = None, scheduler: str | None = None) -> None:
        self._workers, self._scheduler = workers, scheduler
        self._open = ExitStack()
        self._link: tuple[Client, str] | None = None

    def connect(self) -> "tuple[Client, str]":
        """Waits until there is a worker. Gives the client, and the scheduler's address."""
        if self._link is None:
            with ExitStack() as stack, working_if_slow("Waiting for Dask"):
                cluster = stack.enter_context(dask_cluster(self._workers, self._scheduler))
                self._link = stack.enter_context(cluster.connected()), cluster.address
                self._open = stack.pop_all()
        return self._link

    @contextmanager
    def client(self) -> Iterator["Client"]:
        """Within it, a fault of the cluster raises `UnreachableError`."""
        client, address = self.connect()
        try:
            with naming_faults(client, address):
                yield client
        except UnreachableError:
            self.close()
            raise

    def close(self) -> None:
        """Lets go of the cluster, and stops any workers that were started here."""
        self._link = None
        self._open.close()
