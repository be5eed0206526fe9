"""The defaults that depend on the stock file's format."""

from functools import reduce
from typing import Any, NamedTuple, TypeVar

from otolith.schemas.stock.base import Section
from otolith.schemas.stock.root import Stock

Part = TypeVar("Part", bound=Section)


class ChangedDefault(NamedTuple):
    """A key of the catch-at-age model. Its value in a `Stock` is None if the file leaves it out."""

    path: str
    in_format_1: Any
    in_format_2: Any


CHANGED_DEFAULTS = (
    ChangedDefault("recruitment.deviations.sum_to_zero", True, False),
    ChangedDefault("initial.equilibrium", True, False),
    ChangedDefault("likelihoods.series_offset", 1e-5, 0.0),
    ChangedDefault("ensemble.method", "sedar", "randomised"),
)


def left_to_format(stock: Stock) -> list[ChangedDefault]:
    """The keys whose default depends on the format, and that `stock` leaves out.

    None applies if the production model is the only one.
    """
    if not stock.fleets:
        return []
    return [one for one in CHANGED_DEFAULTS if reduce(getattr, one.path.split("."), stock) is None]


def with_format_defaults(stock: Stock) -> Stock:
    """The stock with its format's default for each such key that is left out."""
    for one in left_to_format(stock):
        value = one.in_format_1 if stock.format == 1 else one.in_format_2
        stock = _with_value(stock, one.path, value)
    return stock


def _with_value(section: Part, path: str, value: Any) -> Part:
    key, _, rest = path.partition(".")
    changed = _with_value(getattr(section, key), rest, value) if rest else value
    return section.model_copy(update={key: changed})
