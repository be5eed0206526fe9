"""Groups of fish, and how survivors grow a year older and move between groups.

A *group* is fish that share their biology, such as a sex. A *class* is one age of one group. Arrays
"by class" have the first group's ages, then the second's, and so on, along their first axis. So a
total over classes is a total over ages and groups, and only this module need tell them apart.
"""

from typing import Any, NamedTuple

import numpy as np

# A number, a NumPy array or a recorded array.
Values = Any


class Groups(NamedTuple):
    """Two or more groups. Wherever one is asked for, None stands for a stock of one group.

    Arrays may end in the further axes of the numbers that they are used with.
    """

    # By group. They sum to one.
    recruit_shares: Values
    # By age, group left and group joined: the share of the year's survivors of that age that begin
    # the next year there. Over the groups joined, a fish's own among them, they sum to one.
    moves: Values

    def broadcasting(self, axis: int) -> "Groups":
        """With a new axis of length one, counted from the end, for numbers that have that axis."""
        return Groups._make(np.expand_dims(values, axis) for values in self)


def count_ages(numbers: Values, groups: Groups | None) -> int:
    """How many ages each group has, in an array by class."""
    return len(numbers) if groups is None else len(groups.moves)


def recruits_among(numbers: Values, groups: Groups | None) -> Values:
    """The fish of the first age, over all groups."""
    first, *others = numbers[:: count_ages(numbers, groups)]
    return sum(others, first)


def add_recruits(numbers: Values, recruits: Values, groups: Groups | None) -> None:
    """Fill the first age of `numbers`, in place: N[g, 1] = R share[g]."""
    shared = recruits if groups is None else recruits * groups.recruit_shares
    numbers[:: count_ages(numbers, groups)] = shared


def a_year_older(survivors: Values, groups: Groups | None) -> Values:
    """Next year's numbers by class, from this year's `survivors`. The first age is left empty.

    Survivors move, S'[h, a] = Σ S[g, a] moves[a, g, h] over g, and then age, N[h, a + 1] =
    S'[h, a]. The last age is a plus group, and keeps its own as well.
    """
    ages = count_ages(survivors, groups)
    if groups is not None:
        survivors = _moved(survivors, groups)
    older, plus_groups = survivors[np.arange(len(survivors)) - 1], slice(ages - 1, None, ages)
    older[::ages] = 0.0
    older[plus_groups] = older[plus_groups] + survivors[plus_groups]
    return older


def _moved(survivors: Values, groups: Groups) -> Values:
    ages, moved = len(groups.moves), survivors.copy()
    spans = [slice(first, first + ages) for first in range(0, len(survivors), ages)]
    for joined, span in enumerate(spans):
        first, *rest = (
            survivors[own] * groups.moves[:, left, joined] for left, own in enumerate(spans)
        )
        moved[span] = sum(rest, first)
    return moved
