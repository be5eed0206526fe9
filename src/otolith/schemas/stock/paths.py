"""Settings addressed by path, such as `fleets.handline.selectivity.1992.a50`."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.root import Stock


def path_of(location: Iterable[str | int]) -> str:
    """The path that a pydantic error's location stands for."""
    return ".".join(str(part) for part in location if not str(part).startswith(("<", "[key]")))


def with_changes(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    """A copy of the stock with the setting at each path replaced."""
    tree = stock.model_dump(mode="json")
    for path, value in changes.items():
        _replace(tree, path, value)
    try:
        return Stock.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        raise SettingError(
            path_of(first["loc"]), first["msg"].removeprefix("Value error, ")
        ) from None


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
