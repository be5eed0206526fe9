"""The watched folder, where providers' files wait to be loaded.

INBOX/als/2026.csv                  one delivery of a source that serves all stocks
INBOX/mrip-catch/2026/*.csv         one delivery of several files
INBOX/landings/gag/2026.xlsx        a summary table, under its stock's name
INBOX/als/options.yaml              how to read the deliveries beside it
"""

import hashlib
import os
import secrets
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from getpass import getuser
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.intake.incoming import read_options, source_named

LOADED, SET_ASIDE = "loaded", "set-aside"
OPTIONS = "options.yaml"
SETTLE_SECONDS = 3
_REASON = "reason.txt"
# What programs keep beside a file while they write it, and what systems keep in any folder.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")
_NOT_DATA = (".", "~$", "thumbs.db", "desktop.ini", "readme")
SYSTEMS_FOLDERS = ("lost+found", "$recycle.bin", "system volume information")


class File(NamedTuple):
    modified_ns: int
    size_bytes: int
    path: Path


@dataclass(frozen=True)
class Arrival:
    """A file, or a folder of files, that is one delivery, as it was when it was found."""

    inbox: Path
    path: Path
    files: tuple[File, ...]
    fault: str | None = None
    """Why its files could not all be listed."""

    @classmethod
    def at(cls, inbox: Path, path: Path) -> "Arrival":
        """The file or folder at `path` in `inbox`, with its files' present sizes and times."""
        try:
            return cls(inbox, path, tuple(_files(path)))
        except OSError as error:
            return cls(inbox, path, (), unreadable(inbox, error))

    @property
    def name(self) -> str:
        return _name(self.inbox, self.path)

    @property
    def stock(self) -> str | None:
        folders = self.name.split("/")[:-1]
        return folders[1] if folders[1:] else None

    @property
    def stamp(self) -> str:
        return _digest([(*file[:2], _name(self.inbox, file.path)) for file in self.files])

    @property
    def stamp_with_circumstances(self) -> str:
        """It changes with the files' permissions and their options, too."""
        paths = [*(file.path for file in self.files), *self._places_for_options()]
        return _digest((self.stamp, self.fault, [_last_change(path) for path in paths]))

    def is_as_found(self) -> bool:
        """Whether it is still there, with the same files of the same sizes and times."""
        return os.path.lexists(self.path) and self == Arrival.at(self.inbox, self.path)

    def deliveries(self) -> list[Delivery]:
        """Its files, as deliveries of the source that its folder is named after.

        A wrong place or a wrong options file raises `InputError`.
        """
        if self.path.parent == self.inbox:
            raise InputError(f"Put it in a folder named after its source, as in als/{self.name}.")
        folder = self.name.partition("/")[0]
        if _needs_a_stock(folder) and self.stock is None:
            raise InputError(f"It is a table of one stock. Put it in {folder}/STOCK NAME/.")
        source = source_named(folder, self.stock)
        if self.fault:
            raise InputError(self.fault)
        options = read_options(next(filter(Path.is_file, self._places_for_options()), None), source)
        return [
            Delivery.of(source, file.path, options, _name(self.inbox, file.path), True)
            for file in self.files
        ]

    def file_away(self) -> Path:
        """Move it among the inbox's loaded deliveries, and return its new path."""
        return self._move_to(LOADED)

    def set_aside(self, reason: str) -> Path:
        """Move it among those set aside, with `reason` in a file, and return its new path."""
        moved = self._move_to(SET_ASIDE)
        # Its name may be too long to add to. The refresh tells the reason in any case.
        for name in (f"{moved.name}.{_REASON}", _REASON):
            with suppress(OSError), moved.with_name(name).open("x", encoding="utf-8") as file:
                file.write(f"{reason}\n")
                break
        return moved

    def _places_for_options(self) -> list[Path]:
        """The nearest first."""
        source_folder = self.inbox / self.path.relative_to(self.inbox).parts[0]
        return [place / OPTIONS for place in (self.path, self.path.parent, source_folder)]

    def _move_to(self, shelf: str) -> Path:
        # A folder of its own, so that no file ever takes the place of an earlier one.
        moment = f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(3)}"
        target = self.inbox / shelf / moment / self.path.relative_to(self.inbox)
        target.parent.mkdir(parents=True)
        try:
            return self.path.rename(target)
        except OSError:
            # Or each refresh would leave more empty folders.
            for folder in target.parents[: target.parents.index(self.inbox / shelf)]:
                with suppress(OSError):
                    folder.rmdir()
            raise


class Survey(NamedTuple):
    ready: list[Arrival]
    """Oldest first, so that a revision replaces what it revises."""
    unfinished: list[Arrival]
    """Still growing, or named as a download that is under way."""
    closed: dict[str, str]
    """Folders whose deliveries cannot be listed, and why."""


@contextmanager
def tending(inbox: Path) -> Iterator[bool]:
    """Lock `inbox` for the block without waiting. Gives False if another process has it."""
    with ExitStack() as stack:
        try:
            _lock(inbox, stack)
        except Timeout:
            yield False
        else:
            yield True


def _lock(inbox: Path, stack: ExitStack) -> None:
    try:
        inbox.mkdir(parents=True, exist_ok=True)
        # On Windows the lock would take a folder that it cannot write in for one that is busy.
        (inbox / ".lock").open("ab").close()
        file = inbox / ".lock"
    except OSError:
        # A read-only inbox is locked against this user's refreshes on this machine alone.
        user = os.getuid() if hasattr(os, "getuid") else getuser()
        file = Path(tempfile.gettempdir(), f"otolith-inbox-{_digest((user, inbox.resolve()))}")
    stack.enter_context(FileLock(file, timeout=0))


def survey(inbox: Path) -> Survey:
    """Sort what waits in `inbox` into what is ready to load and what is unfinished.

    If there is anything, it waits `SETTLE_SECONDS` to see which files are still being written.
    """
    closed: dict[str, str] = {}
    found = [Arrival.at(inbox, path) for path in _found(inbox, inbox, closed)]
    found = [arrival for arrival in found if arrival.files or arrival.fault]
    if found:
        time.sleep(SETTLE_SECONDS)
    ready = [arrival for arrival in found if _is_finished(arrival)]
    ready.sort(key=lambda one: (max((file.modified_ns for file in one.files), default=0), one.name))
    unfinished = [one for one in found if one not in ready and os.path.lexists(one.path)]
    return Survey(ready, unfinished, closed)


def unreadable(inbox: Path, error: OSError) -> str:
    """A message with a remedy for the `error` of a file, which it names from `inbox`."""
    name = os.fsdecode(error.filename or inbox)
    place = _name(inbox, Path(name)) if Path(name).is_relative_to(inbox) else name
    return f"{place} cannot be read: {error.strerror}. Check its permissions, and any link in it."


def _found(inbox: Path, folder: Path, closed: dict[str, str]) -> Iterator[Path]:
    """What is in the folder, or in the folders of sources and of stocks within it."""
    try:
        entries = {entry: entry.is_dir() for entry in _entries(folder)}
    except OSError as error:
        if not isinstance(error, FileNotFoundError):
            closed[_name(inbox, folder)] = unreadable(inbox, error)
        return
    holds_folders = folder == inbox or (folder.parent == inbox and _needs_a_stock(folder.name))
    for entry, is_folder in entries.items():
        if not (is_folder and holds_folders):
            yield entry
        elif entry not in {inbox / LOADED, inbox / SET_ASIDE}:
            yield from _found(inbox, entry, closed)


def _files(path: Path) -> Iterator[File]:
    """Unlike a glob, this does not pass over a folder that it may not open, or a broken link."""
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        for entry in _entries(path):
            yield from _files(entry)
    elif stat.S_ISREG(status.st_mode):
        yield File(status.st_mtime_ns, status.st_size, path)


def _needs_a_stock(folder: str) -> bool:
    source = SOURCES.get(folder.lower().replace("-", "_"))
    return source is not None and not source.serves_all_stocks


def _entries(folder: Path) -> list[Path]:
    return [each for each in sorted(folder.iterdir()) if not _is_clutter(each.name.lower())]


def _is_clutter(name: str) -> bool:
    is_ours = name == OPTIONS or name.endswith(f".{_REASON}")
    return is_ours or name.startswith(_NOT_DATA) or name in SYSTEMS_FOLDERS


def _is_finished(arrival: Arrival) -> bool:
    is_named_so = not any(file.path.name.lower().endswith(_UNFINISHED) for file in arrival.files)
    return is_named_so and arrival.is_as_found()


def _name(inbox: Path, path: Path) -> str:
    """Text that can be stored and shown, even if the name's bytes are in an older encoding."""
    name = inbox.name if path == inbox else path.relative_to(inbox).as_posix()
    return os.fsencode(name).decode(errors="backslashreplace")


def _last_change(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_ctime_ns
    return None


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]
