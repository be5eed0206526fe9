"""Refits spread over a Dask cluster. Workers are sent all that they need, and read no files."""

import math
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar
from uuid import uuid4

from distributed import Client

from otolith.assess.ensemble.batches import Batch
from otolith.assess.ensemble.refitting import Ensemble

Item = TypeVar("Item")
Result = TypeVar("Result")

# A task costs as much as several refits, but a large last batch leaves the other workers idle.
_LARGEST_BATCH = 200
_SMALLEST_BATCH = 10
_BATCHES_A_WORKER = 3


def fan_out(
    client: Client, work: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    """`work(item)` for each item, in the items' order. `work` and all it holds are sent once."""
    # Unlike scattered data, a task's result is made again if the workers that hold it die.
    sent = client.submit(bytes, pickle.dumps(work), pure=False)
    name = f"refit-{uuid4().hex}"
    waiting = deque(
        client.submit(_do, sent, item, key=(name, place), priority=-place)
        for place, item in enumerate(items)
    )
    while waiting:
        # Dropping each future frees its result on the worker.
        yield waiting.popleft().result()


def _do(pickled_work: bytes, item: object) -> Any:
    return pickle.loads(pickled_work)(item)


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


def refit_replicates(client: Client, ensemble: Ensemble, count: int) -> Iterator[Batch]:
    """The results of replicates 1 to `count`, batch by batch and in order."""
    workers = max(sum(client.nthreads().values()), 1)
    return fan_out(client, ensemble.batch, batches(count, workers))
