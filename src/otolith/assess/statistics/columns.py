"""Turns lists, NumPy arrays and Arrow columns into checked arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from otolith.schemas.errors import InputError, suggest

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def column(table: pa.Table, name: str) -> pa.ChunkedArray:
    if name not in table.column_names:
        raise InputError(f"The table has no column '{name}'. {suggest(name, table.column_names)}")
    return table[name]


def numbers(name: str, values: ArrayLike) -> Floats:
    """A one-dimensional array of floats, with NaN for what is missing."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers ({error}).") from None
    if array.ndim != 1:
        raise InputError(f"{name} must be a single column of numbers; its shape is {array.shape}.")
    refuse(name, array, np.isinf(array), "must be finite")
    return array


def refuse(name: str, values: Floats, is_wrong: Flags, rule: str) -> None:
    """Raises an error that names the first wrong value and its row, counted from 1."""
    if is_wrong.any():
        row, count = int(is_wrong.argmax()), int(is_wrong.sum())
        others = f" and {count - 1} more like it" if count > 1 else ""
        raise InputError(
            f"{name} {rule}, but row {row + 1} has {values[row]:g}{others}. Correct the data."
        )


def same_length(**columns: Any) -> None:
    if len({len(values) for values in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in columns.items())
        raise InputError(f"The columns must be equally long, but {lengths}.")


def choose(name: str, choice: str, choices: Iterable[str]) -> None:
    valid = list(choices)
    if choice not in valid:
        raise InputError(f"'{choice}' is not a valid {name}. {suggest(str(choice), valid)}")


def listed(items: Iterable[object], most: int = 8) -> str:
    """Items for a message, cut short if there are many."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")
