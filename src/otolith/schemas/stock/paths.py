"""Settings addressed by path, such as `fleets.handline.selectivity.1992.a50`."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.stock.limits import MAX_NESTING, MAX_VALUES
from otolith.schemas.stock.root import Stock


def path_of(location: Iterable[str | int]) -> str:
    """The path that a pydantic error's location stands for."""
    return ".".join(str(part) for part in location if not str(part).startswith(("<", "[key]")))


def with_changes(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    """A copy of `stock` with the setting at each path of `changes` replaced by its value.

    The copy is checked as a stock file is. A path or value that is wrong raises `InputError`.
    """
    if not (isinstance(changes, Mapping) and all(isinstance(path, str) for path in changes)):
        raise InputError('Give changes by their paths, such as {"growth.k": 0.2}.')
    tree = stock.model_dump(mode="json")
    for path, value in changes.items():
        _replace(tree, path, _copied(value, path, path.count(".") + 1, count()))
    try:
        return Stock.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        problem = over_limit(first) or first["msg"].removeprefix("Value error, ")
        raise SettingError(path_of(first["loc"]), problem) from None


def is_scaling(path: str, value: object) -> bool:
    """Whether a sensitivity run's `value` for `path` is `{times: x}`, a factor on the setting.

    An ogive and an entry of `f_without_data` have a `times` of their own.
    """
    has_times = isinstance(value, dict) and "times" in value and "form" not in value
    return has_times and ".f_without_data" not in path


def over_limit(error: ErrorDetails) -> str | None:
    """A remedy if pydantic's `error` is of too large a value or too long a list, or else None."""
    bounds, value = error.get("ctx", {}), error["input"]
    limit = bounds.get("le", bounds.get("lt"))
    if error["type"] == "too_long" and bounds["field_type"] == "List":
        return f"The limit is {bounds['max_length']:,} values. Give fewer."
    if limit is None or limit <= 0:
        return None
    demand = f"This must be {'at most' if 'le' in bounds else 'below'} {limit:,.10g}."
    if limit > 1:
        return f"{demand} Give a smaller number."
    is_percent = isinstance(value, int | float) and 1 <= value <= 100 * limit
    return f"{demand} Write {value:g}% as {value / 100:g}." if is_percent else demand


def _copied(value: Any, path: str, depth: int, counter: Iterator[int]) -> Any:
    """A later change must not reach into the caller's own value. A file's limits hold here too."""
    if depth > MAX_NESTING:
        raise SettingError(path, f"nests over {MAX_NESTING} deep. Write it more simply")
    if next(counter) > MAX_VALUES:
        raise SettingError(path, f"has over {MAX_VALUES:,} values. Give fewer")
    if isinstance(value, Mapping):
        return {key: _copied(one, path, depth + 1, counter) for key, one in value.items()}
    if isinstance(value, list | tuple | range):
        return [_copied(one, path, depth + 1, counter) for one in value]
    return value


def _replace(tree: Any, path: str, value: Any) -> None:
    *parents, last = path.split(".")
    for part in parents:
        tree = tree[_key(tree, part, path)]
    is_new_block = isinstance(tree, dict) and last.isdigit()
    tree[last if is_new_block else _key(tree, last, path)] = value


def _key(branch: Any, part: str, path: str) -> str | int:
    if isinstance(branch, dict):
        keys = list(branch)
    else:
        keys = [str(place) for place in range(len(branch))] if isinstance(branch, list) else []
    if part not in keys:
        raise SettingError(path, f"the stock file has no '{part}' there. {suggest(part, keys)}")
    return part if isinstance(branch, dict) else int(part)
