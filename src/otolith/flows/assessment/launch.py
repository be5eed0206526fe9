"""Running the flow from a terminal, with the servers that it needs."""

from contextlib import ExitStack
from typing import TYPE_CHECKING

from otolith.flows.progress import working
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.services.prefect_server import prefect_server

if TYPE_CHECKING:
    from otolith.flows.reporting import Reported


def run_assessment(
    stock: str,
    lake: str,
    *,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> "Reported":
    """Runs the flow `assess` with these arguments, and gives the report's conclusions.

    It starts Prefect's server unless one is named, and Dask's `workers` unless there is a
    `scheduler`. They start in the background while this process loads its own libraries.
    """
    with ExitStack() as stack:
        with working("Starting Prefect and Dask"):
            cluster = stack.enter_context(dask_cluster(workers, scheduler))
            server = stack.enter_context(prefect_server())
            from otolith.stock_file import read_stock_file
            from otolith.warehouse.lake import lake_at

            # A slip of the keyboard should not have to wait for the servers.
            stock_file = read_stock_file(stock)
            # Prefect records the flow's parameters, so a password among them is refused first.
            lake_at(lake).exists()
            from otolith.flows.assessment.flow import assess
            from otolith.flows.assessment.options import with_options

            with_options(stock_file.stock, replicates, seed)  # Nor should one in these.
            stack.enter_context(server.connected())
            address = cluster.address
        return assess(stock, lake, replicates=replicates, seed=seed, scheduler=address)
