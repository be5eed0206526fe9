"""The model's results by name, each with its axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from otolith.assess.autodiff.graph import Array


class NamedArray(Array):
    """A named array of the model. It holds no values: `solution[array]` gives those.

    `axes` has the labels along each dimension in order, by names such as `year` and `age`.
    Labels rise.
    """

    __slots__ = ("axes", "name")

    def __init__(self, name: str, array: Array, axes: Mapping[str, NDArray[Any]]) -> None:
        if array.shape != tuple(map(len, axes.values())):
            raise ValueError(
                f"{name} has the shape {array.shape}, and its axes {list(axes)} don't."
            )
        super().__init__(array.graph, array.places, array.varies, array.is_packed)
        self.name, self.axes = name, dict(axes)

    def __repr__(self) -> str:
        return f"NamedArray({self.name!r}, by {' and '.join(self.axes) or 'nothing'})"

    def at(self, **labels: ArrayLike) -> Array:
        """The part with these labels, as in `numbers.at(year=2020)`. One label drops its axis."""
        if unknown := labels.keys() - self.axes.keys():
            raise KeyError(f"{self!r} has no axis {unknown.pop()}.")
        part: Array = self
        for dimension, (axis, known) in reversed(list(enumerate(self.axes.items()))):
            if axis in labels:
                found = np.searchsorted(known, labels[axis])
                if not known.size or (known.take(found, mode="clip") != labels[axis]).any():
                    raise KeyError(f"{self!r} has no {axis} {labels[axis]!r}.")
                part = part[(slice(None),) * dimension + (found,)]
        return part

    def label_columns(self) -> dict[str, NDArray[Any]]:
        """Each axis's labels, shaped to broadcast against the values, as a table's columns are."""
        return dict(zip(self.axes, np.ix_(*self.axes.values()), strict=True))
