"""Tasks: the units of a flow's work, which the terminal and Prefect's page both show.

A task takes all that it needs as arguments, and returns all that it makes. Prefect draws an edge
wherever one task's result, or a field of it, is another's argument. A task must be safe to repeat,
since it alone is tried again after a fault. Outside a flow it is a plain call, without Prefect.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, Generic, ParamSpec, Self, TypeVar

from otolith.flows.progress import warn, working
from otolith.schemas.errors import UnreachableError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

UNATTENDED_PAUSES_SECONDS = (10, 60, 300)

_pauses_seconds: ContextVar[Sequence[int] | None] = ContextVar("pauses_seconds", default=None)


@contextmanager
def on_prefect(pauses_seconds: Sequence[int]) -> Iterator[None]:
    """Enter it in a flow, so that Prefect runs the tasks that are called within.

    After a fault that may pass, a task is tried once more after each of `pauses_seconds`.
    """
    token = _pauses_seconds.set(pauses_seconds)
    try:
        yield
    finally:
        _pauses_seconds.reset(token)


def may_pass(error: object) -> bool:
    """A server or a disk may come back. Bad data and bugs would fail in the same way again."""
    return isinstance(error, UnreachableError | OSError)


def is_retry() -> bool:
    """Whether the task under way has been tried before."""
    if not _pauses_seconds.get():
        return False
    from prefect.runtime import task_run

    return bool(task_run.run_count > 1)


@dataclass(frozen=True)
class Task(Generic[Arguments, Result]):
    """A function that `task` has named. It is called as the function is."""

    function: Callable[Arguments, Result]
    name: str
    is_announced: bool
    upstream: Sequence[object] = ()

    def named(self, name: str) -> Self:
        """The same task under a `name` that suits one call, such as with its file's."""
        return replace(self, name=name)

    def after(self, results: Sequence[object]) -> Self:
        """The same task, shown to follow the tasks that gave these `results`, which it ignores."""
        return replace(self, upstream=results)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        @wraps(self.function)
        def run(*args: Any, **kwargs: Any) -> Result:
            with working(self.name) if self.is_announced else nullcontext():
                return self.function(*args, **kwargs)

        if (pauses_seconds := _pauses_seconds.get()) is None:
            return run(*args, **kwargs)
        given = inspect.signature(self.function).bind(*args, **kwargs).arguments
        arguments = {name: _unsearched(value) for name, value in given.items()}
        as_task = _prefect_task(run, self.name, pauses_seconds)
        result: Result = as_task(**arguments, wait_for=_unsearched([*self.upstream]))
        return result


def task(
    name: str, *, is_announced: bool = True
) -> Callable[[Callable[Arguments, Result]], Task[Arguments, Result]]:
    """Makes a function a task, which a person knows by its `name`.

    The terminal shows the name while it runs, unless `is_announced` is off: the task is then too
    quick to mention, or shows its own progress.
    """
    return lambda function: Task(function, name, is_announced)


def _unsearched(argument: object) -> object:
    """Prefect knows a result by its identity, and would search all through a model for others.

    `opaque` keeps the edge without the search, where `quote` would lose it. A list stands for the
    results in it.
    """
    from prefect.utilities.annotations import opaque

    if isinstance(argument, list):
        return _as_no_result([_as_no_result(opaque(each)) for each in argument])
    return _as_no_result(opaque(argument))


def _as_no_result(new: object) -> object:
    """A new object may have the id of a result that has been freed, and would pass for it."""
    from prefect.context import FlowRunContext

    if context := FlowRunContext.get():
        context.run_results.pop(id(new), None)
    return new


def _prefect_task(function: Callable[..., Any], name: str, pauses_seconds: Sequence[int]) -> Any:
    """Results are large, and may be confidential, so Prefect neither hashes nor keeps them."""
    import prefect
    from prefect.cache_policies import NO_CACHE

    return prefect.Task(
        function,
        name=name,
        # Given as text it would be a template, and it may hold a user's file name.
        task_run_name=lambda: name,
        retries=len(pauses_seconds),
        retry_delay_seconds=[float(pause) for pause in pauses_seconds] or None,
        retry_condition_fn=_is_worth_retrying,
        cache_policy=NO_CACHE,
        persist_result=False,
    )


def _is_worth_retrying(task: Any, task_run: Any, state: Any) -> bool:
    if is_passing := may_pass(state.data):
        warn(f"{state.data} That may pass, so it will be tried again.")
    return is_passing
