"""Where to keep what is slow to make. Losing it only costs time."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

CACHE_VARIABLE = "OTOLITH_CACHE"


def cache_folders() -> Iterator[Path]:
    """The user's cache, which may be read-only, and then a temporary folder if it is."""
    if usual := _usual_folder():
        yield usual
    if not (usual and can_write_in(usual)):
        with suppress(OSError):
            yield _private_temporary_folder()


def writable_cache_folder() -> Path | None:
    return next(filter(can_write_in, cache_folders()), None)


def can_write_in(folder: Path) -> bool:
    """It is made if need be. Only a trial tells, with network disks and access lists."""
    trial = folder / f".trial-{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError:
        return False
    return True


def _usual_folder() -> Path | None:
    if named := os.environ.get(CACHE_VARIABLE):
        return Path(named).absolute()
    # A container's user may have no home at all.
    with suppress(RuntimeError, OSError):
        if (folder := user_cache_path("otolith", appauthor=False)).is_absolute():
            return folder
    return None


def _private_temporary_folder() -> Path:
    """A cache holds code that will be run, so no one else may be able to write in it."""
    if sys.platform == "win32":  # There each user has a temporary folder of their own.
        return Path(tempfile.gettempdir(), "otolith-cache")
    folder = Path(tempfile.gettempdir(), f"otolith-cache-{os.geteuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid() or found.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private.")
    return folder
