"""The watched folder, where providers' files wait to be loaded.

INBOX/als/2026.csv                  one delivery of a source that serves all stocks
INBOX/mrip-catch/2026/*.csv         one delivery of several files
INBOX/landings/gag/2026.xlsx        a summary table, under its stock's name
INBOX/als/options.yaml              how to read the deliveries beside it
"""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock, Timeout

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.warehouse.deliveries import Delivery
from otolith.warehouse.intake import read_options, source_named

LOADED, SET_ASIDE = "loaded", "set-aside"
OPTIONS = "options.yaml"
SETTLE_SECONDS = 3
_REASON = "reason.txt"
# What programs keep beside a file while they write it, and what systems keep in any folder.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")
_NOT_DATA = (".", "~$", "thumbs.db", "desktop.ini", "readme")


@dataclass(frozen=True)
class Arrival:
    """A file, or a folder of files, that is one delivery."""

    inbox: Path
    path: Path

    @property
    def name(self) -> str:
        return self.path.relative_to(self.inbox).as_posix()

    @property
    def stock(self) -> str | None:
        folders = self.path.relative_to(self.inbox).parent.parts
        return folders[1] if folders[1:] else None

    def files(self) -> list[Path]:
        found = sorted(self.path.rglob("*")) if self.path.is_dir() else [self.path]
        return [each for each in found if each.is_file() and not _is_clutter(each)]

    def deliveries(self) -> list[Delivery]:
        if self.path.parent == self.inbox:
            raise InputError(f"Put it in a folder named after its source, as in als/{self.name}.")
        folder = self.name.partition("/")[0]
        if _needs_a_stock(folder) and self.stock is None:
            raise InputError(f"It is a table of one stock. Put it in {folder}/STOCK NAME/.")
        source = source_named(folder, self.stock)
        nearest = (place / OPTIONS for place in (self.path, self.path.parent, self.inbox / folder))
        options = read_options(next(filter(Path.is_file, nearest), None), source)
        return [
            Delivery.of(source, file, options, file.relative_to(self.inbox).as_posix(), True)
            for file in self.files()
        ]

    def file_away(self) -> Path:
        return self._move_to(LOADED)

    def set_aside(self, reason: str) -> Path:
        moved = self._move_to(SET_ASIDE)
        moved.with_name(f"{moved.name}.{_REASON}").write_text(f"{reason}\n", encoding="utf-8")
        return moved

    def _move_to(self, shelf: str) -> Path:
        # A folder of its own, so that no file ever takes the place of an earlier one.
        moment = f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        target = self.inbox / shelf / moment / self.name
        target.parent.mkdir(parents=True)
        return self.path.rename(target)


@contextmanager
def tending(inbox: Path) -> Iterator[bool]:
    """Whether this process has the inbox to itself."""
    inbox.mkdir(parents=True, exist_ok=True)
    lock = FileLock(inbox / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        yield False
        return
    try:
        yield True
    finally:
        lock.release()


def arrivals(inbox: Path) -> list[Arrival]:
    """Oldest first, so that a revision replaces what it revises. Those still growing wait."""
    before = {arrival: _stamps(arrival) for arrival in _found(inbox)}
    whole = {arrival: stamps for arrival, stamps in before.items() if stamps}
    if whole:
        time.sleep(SETTLE_SECONDS)
    settled = [arrival for arrival, stamps in whole.items() if _stamps(arrival) == stamps]
    return sorted(settled, key=lambda arrival: (max(whole[arrival])[0], arrival.name))


def _found(inbox: Path) -> Iterator[Arrival]:
    for first in _entries(inbox):
        if not first.is_dir():
            yield Arrival(inbox, first)
        elif first.name not in {LOADED, SET_ASIDE}:
            for second in _entries(first):
                is_stock = second.is_dir() and _needs_a_stock(first.name)
                yield from (
                    Arrival(inbox, one) for one in (_entries(second) if is_stock else [second])
                )


def _needs_a_stock(folder: str) -> bool:
    source = SOURCES.get(folder.lower().replace("-", "_"))
    return source is not None and not source.serves_all_stocks


def _entries(folder: Path) -> list[Path]:
    return [each for each in sorted(folder.iterdir()) if not _is_clutter(each)]


def _is_clutter(path: Path) -> bool:
    name = path.name.lower()
    return name == OPTIONS or name.startswith(_NOT_DATA) or name.endswith(f".{_REASON}")


def _stamps(arrival: Arrival) -> list[tuple[int, int, Path]]:
    """Each file's time and size. Empty if any is unfinished, or has just gone."""
    try:
        stamps = [(file.stat().st_mtime_ns, file.stat().st_size, file) for file in arrival.files()]
    except FileNotFoundError:
        return []
    return [] if any(file.name.lower().endswith(_UNFINISHED) for *_, file in stamps) else stamps
