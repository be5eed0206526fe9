"""The Prefect server of a run: the one that `PREFECT_API_URL` names, or a temporary one."""

import os
import secrets
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from otolith.assess.cache_folders import writable_cache_folder
from otolith.flows.services.addresses import require_password, without_password
from otolith.flows.services.child import LOOPBACK, Child, child_process
from otolith.schemas.errors import InputError, UnreachableError

if TYPE_CHECKING:
    from prefect.client.orchestration import SyncPrefectClient

_CONNECT_SECONDS = _DRAIN_SECONDS = 5
_TEMPORARY_NAME = "The temporary Prefect server"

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

    @property
    def is_temporary(self) -> bool:
        return self._child is not None

    @property
    def name(self) -> str:
        if self.is_temporary:
            return _TEMPORARY_NAME
        return f"The Prefect server at {without_password(os.environ['PREFECT_API_URL'])}"

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Wait for the server. Flows that are called within this run on it."""
        import httpx
        from prefect import settings

        with ExitStack() as stack:
            if self._child is None:
                api = settings.get_current_settings().api
                require_password(os.environ["PREFECT_API_URL"], bool(api.auth_string or api.key))
                self.check()
            else:
                ours: dict[Any, Any] = {
                    settings.PREFECT_API_URL: self._child.address,
                    settings.PREFECT_API_AUTH_STRING: self._password,
                    settings.PREFECT_LOGGING_TO_API_ENABLED: self._keeps_logs,
                }
                stack.enter_context(settings.temporary_settings(ours))
                stack.callback(_stop_sending_events)
            try:
                yield
            except httpx.TransportError:
                raise UnreachableError(
                    f"{self.name} stopped answering. `otolith runs` lists what was stored."
                ) from None

    def check(self) -> None:
        """Raise `UnreachableError` if it may yet answer, and another error if it will not."""
        import httpx

        if self._child:
            self._child.require_running()
        try:
            with impatient_client() as client:
                # Unlike the greeting, this is refused without the password.
                client.api_version()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            if isinstance(error, httpx.HTTPStatusError) and error.response.status_code == 401:
                remedy = "wants its password in PREFECT_API_AUTH_STRING"
                raise InputError(f"{self.name} {remedy}.") from None
            raise UnreachableError(
                f"{self.name} does not answer. Check PREFECT_API_URL, which usually ends in /api, "
                "or unset it to use a temporary server."
            ) from None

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
            if not _can_have_a_home():
                home = TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True)
                os.environ["PREFECT_HOME"] = stack.enter_context(home)
            yield PrefectServer()
            return
        # Other users of the machine can reach loopback too.
        password = f"otolith:{secrets.token_hex(16)}"
        child = stack.enter_context(_temporary_server(password, is_for_serving))
        no_proxy = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or "localhost"
        private = {"PREFECT_HOME": str(child.folder), "no_proxy": f"{no_proxy},{LOOPBACK}"}
        stack.enter_context(_environment(_without_prefect_settings() | _DEFAULTS | private))
        yield PrefectServer(child, password, is_for_serving)


def _can_have_a_home() -> bool:
    """Prefect makes its folder on import. One that is there may hold the user's settings."""
    with suppress(OSError, RuntimeError):
        home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
        return home.is_dir() or os.access(home.parent, os.W_OK)
    return False


@contextmanager
def _temporary_server(password: str, has_page: bool) -> Iterator[Child]:
    cache = writable_cache_folder()
    environment = _without_prefect_settings() | _TEMPORARY_SERVER | (_WITH_PAGE if has_page else {})
    environment["PREFECT_SERVER_API_AUTH_STRING"] = password
    module, arguments = "otolith.flows.services.prefect_process", [str(cache)] if cache else []
    with child_process(_TEMPORARY_NAME, module, arguments, environment) as child:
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


@contextmanager
def impatient_client() -> Iterator["SyncPrefectClient"]:
    """Prefect's usual one would retry for a minute."""
    from prefect import get_client, settings

    no_retries: dict[Any, Any] = {settings.PREFECT_CLIENT_MAX_RETRIES: 0}
    with (
        settings.temporary_settings(no_retries),
        get_client(httpx_settings={"timeout": _CONNECT_SECONDS}, sync_client=True) as client,
    ):
        yield client
