"""Running deployments until we are stopped, however long Prefect's server is away.

Prefect's own loop gives up after three failed rounds, and ends the runs that are under way.
"""

import asyncio
import signal
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from uuid import UUID

import httpx
from prefect import get_client
from prefect.deployments.runner import DeploymentApplyError, RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner

from otolith.flows.progress import messages, warn
from otolith.flows.services.prefect_server import PrefectServer, impatient_client
from otolith.schemas.errors import UnreachableError

# Each may start a cluster of its own. Further runs wait on Prefect's page as late.
_MOST_RUNS_AT_ONCE = 4
# Prefect's client tries again in silence, for a minute if the server is down and six if it hangs.
_ANSWER_SECONDS = 30
_SECONDS_BETWEEN_REMINDERS = 600
_NO_ANSWER = (httpx.HTTPError, TimeoutError, ObjectNotFound, DeploymentApplyError)


class Service:
    def __init__(self, server: PrefectServer, deployments: Sequence[RunnerDeployment]) -> None:
        self._server, self._deployments = server, deployments
        self._ids: list[UUID] = []

    def run(self) -> None:
        """Until stopped. The schedule is then paused, so that no backlog builds up."""
        try:
            with suppress(asyncio.CancelledError):
                asyncio.run(self._run())
        finally:
            self._pause()

    async def _run(self) -> None:
        with _cancelled_by_sigterm():
            while True:
                async with Runner(limit=_MOST_RUNS_AT_ONCE, pause_on_shutdown=False) as runner:
                    try:
                        await self._poll(runner)
                    except asyncio.CancelledError:
                        with suppress(TimeoutError):
                            await asyncio.wait_for(runner.cancel_all(), _ANSWER_SECONDS)
                        raise

    async def _poll(self, runner: Runner) -> None:
        """Returns when a new runner should take over, and this one has no run under way.

        One that has lost its server may no longer hear that a run is to be cancelled.
        """
        is_registered = has_lost_touch = False
        while not has_lost_touch or (runner._limiter and runner._limiter.borrowed_tokens):
            try:
                async with asyncio.timeout(_ANSWER_SECONDS):
                    if not (is_registered and await self._is_known()):
                        self._ids = [await runner.aadd_deployment(one) for one in self._deployments]
                        is_registered = True
                    await runner._get_and_submit_flow_runs()  # type: ignore[no-untyped-call]
            except _NO_ANSWER as error:
                has_lost_touch = True
                await self._await_server(error, runner.query_seconds)
            await asyncio.sleep(runner.query_seconds)

    async def _is_known(self) -> bool:
        """A server may come back with an empty database, and would then offer no run for ever."""
        try:
            async with get_client() as client:
                return all([await client.read_deployment(each) for each in self._ids])
        except ObjectNotFound:
            return False

    async def _await_server(self, error: Exception, pause_seconds: float) -> None:
        since, reminder_due = _now(), time.monotonic()
        has_told = False
        while not await asyncio.to_thread(self._answers):
            if time.monotonic() >= reminder_due:
                warn(
                    f"{self._server.name} has not answered since {since}. No run can start "
                    "without it. Otolith is waiting, and will go on when it is back."
                )
                has_told, reminder_due = True, time.monotonic() + _SECONDS_BETWEEN_REMINDERS
            await asyncio.sleep(pause_seconds)
        if has_told:
            messages.print(f"{self._server.name} answers again, at {_now()}. The service goes on.")
        else:
            fault = type(error).__name__  # Its text may hold the address with a password.
            warn(f"{self._server.name} failed a request at {since} ({fault}). The service goes on.")

    def _answers(self) -> bool:
        try:
            self._server.check()
        except UnreachableError:
            return False
        return True

    def _pause(self) -> None:
        try:
            with impatient_client() as client:
                for each in self._ids:
                    with suppress(ObjectNotFound):
                        client.pause_deployment(each)
        except httpx.HTTPError:
            if not self._server.is_temporary:
                warn(f"{self._server.name} could not be told to pause the schedule.")


@contextmanager
def _cancelled_by_sigterm() -> Iterator[None]:
    loop, task = asyncio.get_running_loop(), asyncio.current_task()
    assert task is not None
    before = signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(task.cancel))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
