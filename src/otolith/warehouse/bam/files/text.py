"""Text files, however they were saved."""

import codecs
from pathlib import Path

from otolith.schemas.errors import InputError


def read_text(path: Path) -> str:
    """A file's text with Unix line ends.

    Bytes that are not UTF-8 are read as Windows-1252. In BAM's files they occur only in
    comments, so a wrong guess cannot change a number.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
