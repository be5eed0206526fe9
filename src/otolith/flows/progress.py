"""Messages and progress, on standard error."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

Advance = Callable[[int], None]

_NOTICEABLE_SECONDS = 3
_SECONDS_BETWEEN_LINES = 5


def plain_console(stderr: bool = False) -> Console:
    """A console that leaves users' text as it is, and does not break paths across lines."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


messages = plain_console(stderr=True)


def warn(warning: str) -> None:
    messages.print(f"Warning: {warning}", style="yellow")


@contextmanager
def working(doing: str, total: int | None = None) -> Iterator[Advance]:
    """Show that something is under way. With a `total`, call the result as parts get done."""
    show = _animated if messages.is_interactive else _line_by_line
    with show(doing, total) as advance:
        yield advance


@contextmanager
def working_if_slow(doing: str) -> Iterator[None]:
    """For what is usually too quick to mention."""
    with _reminders(lambda seconds: f"{doing} ({seconds:.0f} s)...", _NOTICEABLE_SECONDS):
        yield


@contextmanager
def _animated(doing: str, total: int | None) -> Iterator[Advance]:
    bar = [BarColumn(), TextColumn("{task.completed:,}/{task.total:,}")] if total else []
    columns = [SpinnerColumn("line"), TextColumn("{task.description}", markup=False), *bar]
    started = time.monotonic()
    with Progress(*columns, TimeElapsedColumn(), console=messages, transient=True) as display:
        task = display.add_task(doing, total=total)
        yield lambda parts: display.advance(task, parts)
    messages.print(f"  {doing} ({time.monotonic() - started:.1f} s)", style="dim")


@contextmanager
def _line_by_line(doing: str, total: int | None) -> Iterator[Advance]:
    """For a log or a pipe, where a line cannot be redrawn."""
    done = 0

    def advance(parts: int) -> None:
        nonlocal done
        done += parts

    def line(seconds: float) -> str:
        return f"  {done:,} of {total:,} after {seconds:.0f} s" if total else f"  {seconds:.0f} s"

    messages.print(f"{doing}...")
    with _reminders(line, _SECONDS_BETWEEN_LINES):
        yield advance


@contextmanager
def _reminders(line: Callable[[float], str], first_after_seconds: float) -> Iterator[None]:
    started, finished = time.monotonic(), threading.Event()

    def remind() -> None:
        pause = first_after_seconds
        while not finished.wait(pause):
            messages.print(line(time.monotonic() - started))
            pause = _SECONDS_BETWEEN_LINES

    threading.Thread(target=remind, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
