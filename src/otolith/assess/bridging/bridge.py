"""Applying changes one at a time, each on top of the last."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from otolith.assess.bridging.changes import Change

Outcome = TypeVar("Outcome")


def cross(
    changes: Sequence[Change], assess: Callable[[Sequence[Change]], Outcome | None]
) -> Iterator[tuple[list[Change], Outcome | None]]:
    """Each step's changes, and the outcome with those and all earlier ones.

    `assess` gives None for changes that make no model, or none that converges. Such a change
    waits for others, or goes in one step with its neighbours, as a new fleet does with its data.
    """
    done: list[Change] = []
    while waiting := [change for change in changes if change not in done]:
        for group in _groups(waiting):
            if (outcome := assess([*done, *group])) is not None:
                break
        else:
            group = waiting
        done += group
        yield group, outcome


def _groups(waiting: list[Change]) -> Iterator[list[Change]]:
    """Each change alone, then ever larger families of them, and last all together."""
    tried = [[change] for change in waiting]
    yield from tried
    for depth in reversed(range(max(len(change.place) for change in waiting) + 1)):
        for place in dict.fromkeys(change.place[:depth] for change in waiting):
            family = [change for change in waiting if change.place[:depth] == place]
            if family not in tried:
                tried.append(family)
                yield family
