"""Commands called in the tests' own process, on servers that all its tests share.

A new process spends seconds on its imports, and a run many more on starting Prefect and Dask. Where
the process itself is under test, use `otolith` of `support.py`.
"""

import io
import os
import signal
import sys
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from otolith.assess.cache_folders import writable_cache_folder
from otolith.flows.cli import main
from otolith.flows.services.child import child_process
from otolith.flows.services.dask_cluster import dask_cluster
from tests.flows.support import environment

SERVERS = ExitStack()
"""Each starts when it is first needed, and ends with the session."""

_NO_TELEMETRY = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}


@cache
def shared_scheduler():
    """The address of a Dask cluster with one worker."""
    return SERVERS.enter_context(dask_cluster(1)).address


@cache
def shared_prefect():
    settings = environment(
        **_NO_TELEMETRY,
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_SERVER_DATABASE_MIGRATE_ON_START="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
    )
    module, cache_folder = "otolith.flows.services.prefect_process", str(writable_cache_folder())
    return SERVERS.enter_context(child_process("Prefect", module, [cache_folder], settings))


def shared_servers():
    """The variables by which a user would name them. A run then starts none of its own."""
    prefect = shared_prefect()
    return _NO_TELEMETRY | {
        "OTOLITH_SCHEDULER": shared_scheduler(),
        "PREFECT_API_URL": prefect.address,
        "PREFECT_HOME": prefect.folder / "client",
        "no_proxy": "127.0.0.1",
    }


@contextmanager
def on_shared_servers():
    """For runs in this process."""
    with patch.dict(os.environ, environment(**shared_servers()), clear=True):
        from prefect import settings
        from prefect.events.worker import EventsWorker

        # Prefect read its variables when it was imported, which may have been long ago.
        named = {
            settings.PREFECT_API_URL: shared_prefect().address,
            settings.PREFECT_LOGGING_TO_API_ENABLED: False,
        }
        with settings.temporary_settings(named):
            try:
                yield
            finally:
                EventsWorker.drain_all()


def otolith(*arguments, cwd, status=0, **variables):
    """As `otolith` of `support.py`. `run` and `reproduce` are given the shared servers."""
    words = [*map(str, arguments)]
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8") for _ in range(2))
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, environment(), clear=True))
        if words[0] in ("run", "reproduce"):
            stack.enter_context(on_shared_servers())
        os.environ.update({name: str(value) for name, value in variables.items()})
        stack.callback(signal.signal, signal.SIGINT, signal.getsignal(signal.SIGINT))
        stack.enter_context(patch.object(sys, "argv", ["otolith", *words]))
        # A command ends by putting all objects out of the collector's reach, since it is to exit.
        stack.enter_context(patch("gc.freeze"))
        stack.enter_context(chdir(cwd))
        with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ending:
            main()
    for stream in (out, err):
        stream.seek(0)
    done = CompletedProcess(words, ending.value.code or 0, out.read(), err.read())
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
