"""The local Dask cluster's process. Arguments: its scratch folder, and the number of workers."""

import asyncio
import sys

import dask
from distributed import Nanny, Scheduler

from otolith.flows.services.child import LOOPBACK, announce

_CONFIGURATION = {
    # Dask's watch on itself costs the refits time, and only a dashboard would show it.
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


async def serve(workers: int) -> None:
    # Even without a dashboard the scheduler opens a web port, by default on every interface.
    scheduler = Scheduler(host=LOOPBACK, port=0, dashboard=False, dashboard_address=f"{LOOPBACK}:0")
    async with scheduler:
        nannies = [_nanny(scheduler.address) for _ in range(workers)]
        await asyncio.gather(*nannies)
        announce(scheduler.address)
        await scheduler.finished()


def _nanny(scheduler: str) -> Nanny:
    """A worker process, and what restarts it if it dies."""
    return Nanny(
        scheduler,
        host=LOOPBACK,
        nthreads=1,
        memory_limit=0,
        dashboard=False,
        dashboard_address=f"{LOOPBACK}:0",
        preload=["otolith.flows.services.dask_preload"],
    )


if __name__ == "__main__":
    with dask.config.set(_CONFIGURATION | {"temporary-directory": sys.argv[1]}):
        asyncio.run(serve(int(sys.argv[2])))
