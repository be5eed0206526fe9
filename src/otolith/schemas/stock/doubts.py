"""Settings that are valid, but unlikely to be what the user meant."""

from collections.abc import Iterator
from typing import NamedTuple

from otolith.schemas.omissions import Omission
from otolith.schemas.stock import Stock


class Doubt(NamedTuple):
    path: str
    message: str


def implausible_settings(stock: Stock) -> Iterator[Doubt]:
    yield from ()


def unused_settings(stock: Stock) -> Iterator[Omission]:
    """Each one's `place` is its path."""
    yield from ()
