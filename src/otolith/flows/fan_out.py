"""Refits spread over a Dask cluster. Workers are sent all that they need, and read no files."""

import math
import operator
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pkgutil import resolve_name
from typing import Any, TypeVar
from uuid import uuid4

from dask.task_spec import Task
from distributed import Client, Future, get_worker

from otolith.assess.inference.ensemble.batches import Batch
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.flows.services.dask_workers import await_worker, refuse_unlike_workers, unlike_worker
from otolith.flows.services.installation import FINGERPRINT
from otolith.schemas.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

# A task costs as much as several refits, but a large last batch leaves the other workers idle.
_LARGEST_BATCH = 200
_SMALLEST_BATCH = 10
_BATCHES_A_WORKER = 3
_SECONDS_BETWEEN_ROLL_CALLS = 10


def fan_out(
    client: Client, work: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    """`work(item)` for each of the `items`, in their order, on the `client`'s workers.

    `work` and all that it holds are sent once.
    """
    # Unlike scattered data, a task's result is made again if the workers that hold it die.
    sent = client.submit(bytes, pickle.dumps(work), pure=False)
    name = f"refit-{uuid4().hex}"
    # A worker that lacks our code must fail the task, and not choke on the message that brings it.
    do = Task(None, resolve_name, f"{__name__}:{_do_if_alike.__name__}")
    waiting = deque(
        client.submit(
            operator.call,
            do,
            FINGERPRINT,
            sent,
            pickle.dumps(item),
            key=(name, place),
            priority=-place,
        )
        for place, item in enumerate(items)
    )
    while waiting:
        # Dropping each future frees its result on the worker.
        yield _result(client, waiting.popleft())


def _result(client: Client, future: Future[Result]) -> Result:
    """Dask itself would wait for ever on a cluster that has lost all its workers."""
    while True:
        try:
            return future.result(_SECONDS_BETWEEN_ROLL_CALLS)
        except TimeoutError:
            if future.status == "error":
                raise
            await_worker(client)
        except (InputError, ImportError, AttributeError, SyntaxError):
            refuse_unlike_workers(client)  # If that is the cause, this says what differs.
            raise


def _do_if_alike(senders_fingerprint: str, pickled_work: bytes, pickled_item: bytes) -> Any:
    # A worker may join after the run has checked those that were there.
    if senders_fingerprint != FINGERPRINT:
        raise unlike_worker(get_worker().address, "its code or its libraries differ")
    return pickle.loads(pickled_work)(pickle.loads(pickled_item))


def batches(count: int, workers: int) -> list[range]:
    """The numbers from 1 to `count`, in runs.

    They start short, so that progress shows at once, and end short, so that workers end together.
    """
    runs, first = [], 1
    while (left := count + 1 - first) > 0:
        share = math.ceil(left / (workers * _BATCHES_A_WORKER))
        size = min(max(min(share, first), _SMALLEST_BATCH), _LARGEST_BATCH, left)
        runs.append(range(first, first + size))
        first += size
    return runs


def in_batches(client: Client, work: Callable[[range], Result], count: int) -> Iterator[Result]:
    """`work(numbers)` for runs of the numbers from 1 to `count`, in order, on the `client`."""
    workers = max(sum(client.nthreads().values()), 1)
    return fan_out(client, work, batches(count, workers))


def refit_replicates(client: Client, ensemble: Ensemble, count: int) -> Iterator[Batch]:
    """The `ensemble`'s replicates 1 to `count`, refitted on the `client`, in ordered batches."""
    return in_batches(client, ensemble.batch, count)
