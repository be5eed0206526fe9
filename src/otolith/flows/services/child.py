"""A server in a child process, which starts in the background and cannot outlive its parent."""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

LOOPBACK = "127.0.0.1"
_LOG = "server.log"
_LOG_LINES_SHOWN = 15


class ServiceError(OSError):
    """A server could not be started, or stopped working. The message names it."""


class Child:
    """The parent's view of the server."""

    def __init__(self, name: str, process: "subprocess.Popen[str]", folder: Path) -> None:
        self._name, self._process, self.folder = name, process, folder

    @cached_property
    def address(self) -> str:
        """Waits until the server has announced it."""
        assert self._process.stdout is not None
        if address := self._process.stdout.readline().strip():
            return address
        raise self._failure("did not start")

    def require_running(self) -> None:
        if self._process.poll() is not None:
            raise self._failure(f"has ended, with status {self._process.returncode}")

    def _failure(self, what: str) -> ServiceError:
        log = (self.folder / _LOG).read_text(encoding="utf-8", errors="replace").splitlines()
        heading = f"{self._name} {what}{':' if log else '.'}"
        return ServiceError("\n".join([heading, *log[-_LOG_LINES_SHOWN:]]))


@contextmanager
def child_process(
    name: str, module: str, arguments: Sequence[str], environment: Mapping[str, str]
) -> Iterator[Child]:
    """Run a module in a temporary folder of its own, and end it and its children afterwards."""
    with (
        TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True) as folder,
        Path(folder, _LOG).open("wb") as log,
        subprocess.Popen(
            [sys.executable, "-P", "-m", module, folder, *arguments],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            # Ctrl-C must reach only the parent, which still needs the server as it winds up.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        try:
            yield Child(name, process, Path(folder))
        finally:
            _kill_family(process.pid)


def _kill_family(process_id: int) -> None:
    # Nothing that these servers hold is worth the seconds that an orderly shutdown takes.
    with suppress(psutil.NoSuchProcess):
        head = psutil.Process(process_id)
        for member in [head, *head.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                member.kill()


def announce(address: str) -> None:
    """In the child: tell the parent where to connect, and from then on exit when it does."""
    print(address, flush=True)
    # The parent reads no further, so more output would fill the pipe.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, a blocked read of standard input itself can stall the loading of libraries.
    lifeline = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    threading.Thread(target=_exit_when_closed, args=[lifeline], daemon=True).start()


def _exit_when_closed(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(0)
