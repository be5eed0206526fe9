"""What a refresh tells of each delivery and each stock."""

from typing import Literal, NamedTuple

from otolith.schemas.errors import InputError


class Outcome(NamedTuple):
    subject: str
    """A delivery's path in the inbox, or a stock's folder."""
    result: Literal["loaded", "set aside", "assessed", "unchanged", "failed", "skipped"]
    detail: str = ""


def in_words(error: Exception) -> str:
    words = str(error) if isinstance(error, InputError) else f"Otolith failed on it: {error!r}"
    # It may hold a path whose bytes are no text.
    return words.encode(errors="backslashreplace").decode()
