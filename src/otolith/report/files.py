"""Writing the report's files."""

import errno
from pathlib import Path
from uuid import uuid4

from otolith.schemas.errors import InputError


def write_whole(content: bytes, path: Path, remedy: str) -> None:
    """Write `content` to `path`, whole or not at all, in place of any earlier file.

    A failure raises `InputError`, or `OSError` if the disk is full, and its message ends with
    `remedy`.
    """
    unfinished = path.with_name(f".{uuid4().hex}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            unfinished.write_bytes(content)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        kind = OSError if error.errno == errno.ENOSPC else InputError
        raise kind(f"{path} cannot be written: {error.strerror}. {remedy}") from None
