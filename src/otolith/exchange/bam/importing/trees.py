"""Nested settings, as a wiring or a stock file holds them."""

from collections.abc import Iterator
from typing import Any

Tree = dict[Any, Any]
Place = tuple[Any, ...]
"""The keys and list positions that lead to a setting."""


def dotted(place: Place) -> str:
    return ".".join(str(part) for part in place)


def copied(value: Any) -> Any:
    """A copy in which no branch is shared, as those of a YAML alias are."""
    if isinstance(value, dict):
        return {key: copied(branch) for key, branch in value.items()}
    return [copied(branch) for branch in value] if isinstance(value, list) else value


def merged(defaults: Tree, given: Tree) -> Tree:
    """The given settings, followed by the defaults that they leave out."""
    result = dict(given)
    for key, default in defaults.items():
        if key not in given:
            result[key] = default
        elif isinstance(default, dict) and isinstance(given[key], dict):
            result[key] = merged(default, given[key])
    return result


def differences(before: Any, after: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    """The settings of `after` that `before` lacks or gives another value."""
    if isinstance(before, dict) and isinstance(after, dict):
        for key, branch in after.items():
            yield from differences(before.get(key), branch, (*place, key))
    elif _are_parallel_sections(before, after):
        for position, branch in enumerate(after):
            yield from differences(before[position], branch, (*place, position))
    elif before != after:
        yield place, after


def _are_parallel_sections(before: Any, after: Any) -> bool:
    if not (isinstance(before, list) and isinstance(after, list)) or len(before) != len(after):
        return False
    return all(isinstance(branch, dict) for branch in before + after)


def without_empty(tree: Tree) -> Tree:
    """The settings that say something."""
    return {key: value for key, value in tree.items() if value not in (None, {}, [])}
