"""How the checks for unused settings name what they find.

A setting matters if it was meant to move the result. One does not if it only guides the search,
or belongs to something that the stock file itself switches off.
"""

from collections.abc import Iterable, Iterator

from otolith.schemas.omissions import Omission
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.walking import given, joined

Unused = Iterator[Omission]

NO_WEIGHT = "Its weight is 0."


def unused(path: str, reason: str, *, matters: bool) -> Omission:
    return Omission("setting", 1, path, reason, matters)


def ignored(path: str, section: Section, keys: Iterable[str], why: str, *, matters: bool) -> Unused:
    """Those of these keys that are given."""
    typed = given(section)
    return (unused(joined(path, key), why, matters=matters) for key in keys if key in typed)


def all_but(section: Section, *keys: str) -> list[str]:
    return [key for key in type(section).model_fields if key not in keys]
