"""A file's cells before they have types."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from otolith.warehouse.reading.layout import Layout

MAX_ODD_ROWS = 10_000


@dataclass(frozen=True)
class Block:
    """Consecutive rows: their numbers in the file, and an array for each of its columns."""

    rows: NDArray[np.int64]
    columns: list[pa.Array]
    ragged: dict[int, list[str]] = field(default_factory=dict)
    """By row number, the cells of rows that have too few or too many."""

    def keep(self, kept: NDArray[np.bool_]) -> "Block":
        if kept.all():
            return self
        mask = pa.array(kept)
        return Block(self.rows[kept], [each.filter(mask) for each in self.columns], self.ragged)

    def with_rows(self, added: dict[int, list[str]]) -> "Block":
        rows = np.concatenate([self.rows, np.array(list(added), np.int64)])
        order = np.argsort(rows)
        columns = [
            pa.concat_arrays([column, pa.array(cells, pa.string())]).take(order)
            for column, cells in zip(self.columns, zip(*added.values(), strict=True), strict=True)
        ]
        return Block(rows[order], columns, self.ragged)


@dataclass(frozen=True)
class Grid:
    layout: Layout
    blocks: Iterator[Block]
    point_is_decimal: bool
    """Whether the format makes 1.234 a decimal unless other numbers say otherwise."""
    above: Sequence[Sequence[str]] | None = None
    """The rows above the header. None in a format whose rows are all records."""
    day_zero: date | None = None
    """The day from which the file counts dates, if it says."""


def as_mask(flags: pa.Array) -> NDArray[np.bool_]:
    return np.array(flags.fill_null(False).to_numpy(zero_copy_only=False), dtype=np.bool_)
