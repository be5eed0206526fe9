"""The settings in which two stock files differ."""

import json
from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from pydantic import ValidationError

from otolith.schemas.errors import InputError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section

# The parts are kept apart, since a key under `ensemble.draw` has dots of its own.
Path = tuple[str, ...]

_ABSENT: Any = object()
_LONGEST_VALUE = 60


class SettingChanges:
    def __init__(self, before: Stock, after: Stock) -> None:
        self.paths = list(_differences(before, after, ()))
        self._before, self._after = (one.model_dump(mode="json") for one in (before, after))

    def describe(self, path: Path) -> str:
        old, new = _at(self._before, path), _at(self._after, path)
        if isinstance(old, dict | list) and new in (None, _ABSENT):
            return "removed"
        if isinstance(new, dict | list) and old in (None, _ABSENT):
            return "added"
        return f"from {_spelt(old)} to {_spelt(new)}"

    def applied(self, paths: Iterable[Path]) -> Stock:
        """The earlier stock with these changes. Raises `InputError` if they cannot stand alone."""
        tree = deepcopy(self._before)
        for path in paths:
            parent, model = _at(tree, path[:-1]), _at(self._after, path[:-1])
            if path[-1] in model:
                parent[path[-1]] = model[path[-1]]
            else:
                del parent[path[-1]]
            if parent.keys() == model.keys():  # The order of fleets is that of the random draws.
                for key in model:
                    parent[key] = parent.pop(key)
        try:
            return Stock.model_validate(tree)
        except ValidationError as error:
            raise InputError(str(error)) from None


def _differences(before: Any, after: Any, path: Path) -> Iterator[Path]:
    """A section that changes its form, such as a curve, is one change."""
    if isinstance(before, Section) and type(before) is type(after):
        before, after = dict(before), dict(after)
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            old, new = before.get(key, _ABSENT), after.get(key, _ABSENT)
            yield from _differences(old, new, (*path, str(key)))
    elif _plain(before) != _plain(after):
        yield path


def _plain(value: Any) -> Any:
    """Sections that differ only in which defaults were written out are equal."""
    if isinstance(value, Section):
        return value.model_dump(mode="json")
    return [_plain(each) for each in value] if isinstance(value, list | tuple) else value


def _at(tree: Any, path: Path) -> Any:
    for key in path:
        tree = tree.get(key, _ABSENT)
    return tree


def _spelt(value: Any) -> str:
    if value is None or value is _ABSENT:
        return "none"
    text = json.dumps(_without_nulls(value), ensure_ascii=False)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 3]}..."


def _without_nulls(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _without_nulls(each) for key, each in value.items() if each is not None}
