"""Applying changes one at a time, each on top of the last."""

from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

from otolith.assess.bridging.changes import Change

Outcome = TypeVar("Outcome")


class Crossing(Generic[Outcome]):
    """Finds an order in which the `changes` can be made. The caller assesses what it proposes.

    A change that makes no model, or none that converges, waits for others, or goes in one step
    with its neighbours, as a new fleet does with its data.
    """

    def __init__(self, changes: Sequence[Change]) -> None:
        self.steps: list[tuple[list[Change], Outcome | None]] = []
        """Each step's changes, and the outcome with those and all earlier ones."""
        self._done: list[Change] = []
        self._waiting = list(changes)
        self._untried = list(_groups(self._waiting))

    def next_to_assess(self) -> list[Change]:
        """The changes to apply together: those made so far and some more. Empty at the end."""
        return [*self._done, *self._untried[0]] if self._untried else []

    def record(self, outcome: Outcome | None) -> None:
        """Takes the `outcome` of what was last proposed, or None if that gave no fit."""
        group = self._untried.pop(0)
        if outcome is None:
            if self._untried:
                return
            group = self._waiting
        self.steps.append((group, outcome))
        self._done += group
        self._waiting = [change for change in self._waiting if change not in group]
        self._untried = list(_groups(self._waiting))


def _groups(waiting: list[Change]) -> Iterator[list[Change]]:
    """Each change alone, then ever larger families of them, and last all together."""
    tried = [[change] for change in waiting]
    yield from tried
    for depth in reversed(range(max((len(change.place) for change in waiting), default=0) + 1)):
        for place in dict.fromkeys(change.place[:depth] for change in waiting):
            family = [change for change in waiting if change.place[:depth] == place]
            if family not in tried:
                tried.append(family)
                yield family
