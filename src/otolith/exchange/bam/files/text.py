"""Text files, however they were saved."""

from pathlib import Path

from otolith.schemas.encodings import decode
from otolith.schemas.errors import InputError

_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, *, words_matter: bool = False) -> str:
    """A file's text with Unix line ends.

    In BAM's files only comments go beyond ASCII, so there any code page will do.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: It cannot be read: {error.strerror}.") from None
    try:
        text = decode(content)
    except UnicodeError:
        if words_matter:
            raise InputError(f"{path}: It is not readable text. Save it as UTF-8.") from None
        text = content.decode("ascii", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace(_DOS_END_OF_FILE, "")


def write_new(files: dict[Path, str]) -> None:
    """Writes all of the files as UTF-8, or none if one of them exists."""
    if present := [str(path) for path in files if path.exists()]:
        raise InputError(
            f"Nothing was written, so as not to overwrite {', '.join(present)}. "
            "Choose another place, or move what is there."
        )
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8", newline="") as file:
                file.write(text)
    except OSError as error:
        raise InputError(f"{error.filename}: It cannot be written: {error.strerror}.") from None
