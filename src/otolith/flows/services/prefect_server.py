"""The Prefect server of a run: the one that `PREFECT_API_URL` names, or a temporary one."""

import os
import secrets
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from otolith.flows.services.addresses import require_password, without_password
from otolith.flows.services.child import LOOPBACK, Child, child_process
from otolith.schemas.errors import InputError, UnreachableError

_CONNECT_SECONDS = _DRAIN_SECONDS = 5

# For this process, unless the user has set them.
_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "GX_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    # The terminal shows our own progress and errors. A named server still gets the logs.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}

_TEMPORARY_SERVER = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}
_WITH_PAGE = {"PREFECT_SERVER_UI_ENABLED": "true", "PREFECT_SERVER_UI_API_URL": "/api"}


@dataclass(frozen=True)
class PrefectServer:
    """A server that may still be starting."""

    _child: Child | None = None
    _password: str = field(default="", repr=False)
    _keeps_logs: bool = False

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Wait for the server. Flows that are called within this run on it."""
        if self._child is None:
            _check_named_server()
            yield
            return
        from prefect import settings

        ours: dict[Any, Any] = {
            settings.PREFECT_API_URL: self._child.address,
            settings.PREFECT_API_AUTH_STRING: self._password,
            settings.PREFECT_LOGGING_TO_API_ENABLED: self._keeps_logs,
        }
        with settings.temporary_settings(ours):
            try:
                yield
            finally:
                _stop_sending_events()

    def directions(self) -> str:
        """How a person gets in. The password goes to a file, since messages end up in logs."""
        if self._child is None:
            return f"Prefect is at {without_password(os.environ['PREFECT_API_URL'])}."
        file = self._child.folder / "password.txt"  # Only this user can open the folder.
        file.write_text(f"{self._password}\n", encoding="utf-8")
        return (
            f"Prefect's page is at {self._child.address.removesuffix('/api')}, and its password is "
            f"in {file}. Its history ends with this command, and the lake's does not."
        )


@contextmanager
def prefect_server(is_for_serving: bool = False) -> Iterator[PrefectServer]:
    """Returns at once. Enter it before importing Prefect, which reads its settings on import.

    For serving, a temporary server also has its page and follows schedules.
    """
    with ExitStack() as stack:
        stack.enter_context(_environment({**_DEFAULTS, **os.environ}))
        if os.environ.get("PREFECT_API_URL"):
            yield PrefectServer()
            return
        # Other users of the machine can reach loopback too.
        password = f"otolith:{secrets.token_hex(16)}"
        child = stack.enter_context(_temporary_server(password, is_for_serving))
        no_proxy = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or "localhost"
        private = {"PREFECT_HOME": str(child.folder), "no_proxy": f"{no_proxy},{LOOPBACK}"}
        stack.enter_context(_environment(_without_prefect_settings() | _DEFAULTS | private))
        yield PrefectServer(child, password, is_for_serving)


@contextmanager
def _temporary_server(password: str, has_page: bool) -> Iterator[Child]:
    cache = Path(os.environ.get("OTOLITH_CACHE") or user_cache_path("otolith", appauthor=False))
    environment = _without_prefect_settings() | _TEMPORARY_SERVER | (_WITH_PAGE if has_page else {})
    environment["PREFECT_SERVER_API_AUTH_STRING"] = password
    name, module = "The temporary Prefect server", "otolith.flows.services.prefect_process"
    with child_process(name, module, [str(cache.resolve())], environment) as child:
        yield child


def _stop_sending_events() -> None:
    """Prefect keeps one sender a process, which would offer a later run's events to this server."""
    from prefect.events.worker import EventsWorker

    # Under a notebook's event loop this would return a coroutine, so it gets a thread.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(EventsWorker.drain_all, _DRAIN_SECONDS).result()


def _without_prefect_settings() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}


@contextmanager
def _environment(wanted: Mapping[str, str]) -> Iterator[None]:
    def become(variables: Mapping[str, str]) -> None:
        for name in os.environ.keys() - variables.keys():
            del os.environ[name]
        os.environ.update(variables)

    before = dict(os.environ)
    become(wanted)
    try:
        yield
    finally:
        become(before)


def _check_named_server() -> None:
    """Prefect itself would retry for a minute."""
    import httpx
    from prefect import get_client, settings

    url = os.environ["PREFECT_API_URL"]
    api = settings.get_current_settings().api
    require_password(url, bool(api.auth_string or api.key))
    impatient: dict[Any, Any] = {settings.PREFECT_CLIENT_MAX_RETRIES: 0}
    try:
        with settings.temporary_settings(impatient):
            client = get_client(httpx_settings={"timeout": _CONNECT_SECONDS}, sync_client=True)
            with client:
                # Unlike the greeting, this is refused without the password.
                client.api_version()
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        subject = f"The Prefect server at {without_password(url)}"
        if isinstance(error, httpx.HTTPStatusError) and error.response.status_code == 401:
            raise InputError(f"{subject} wants its password in PREFECT_API_AUTH_STRING.") from None
        raise UnreachableError(
            f"{subject} does not answer. Check PREFECT_API_URL, which usually ends in /api, or "
            "unset it to use a temporary server."
        ) from None
