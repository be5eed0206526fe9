"""A file's cells before they have types, and the rows among them that are not records."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from otolith.schemas.sources import Source
from otolith.warehouse.problems import DataError, Problem
from otolith.warehouse.reading.layout import Layout, plain

MAX_ODD_ROWS = 10_000

_NUMBER = re.compile(r"[-+]?[\d.,]*\d[\d.,]*")
_PROSE = re.compile(r"^[#*(\[`]|:|\w\s+\S+\s+\S")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_TOTALS = {"total", "totals", "grandtotal", "sum"}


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


@dataclass(frozen=True)
class Grid:
    layout: Layout
    blocks: Iterator[Block]
    point_is_decimal: bool
    """Whether the format makes 1.234 a decimal unless other numbers say otherwise."""


def as_mask(flags: pa.Array) -> NDArray[np.bool_]:
    return np.array(flags.fill_null(False).to_numpy(zero_copy_only=False), dtype=np.bool_)


class RecordSieve:
    """Drops empty rows, comments, repeated headers, and the notes and totals under a table."""

    def __init__(self, source: Source, layout: Layout, file: str) -> None:
        self._layout = layout
        self._file = file
        declared = [(source.column(name), place) for name, place in layout.positions.items()]
        whole = [
            place for each, place in declared if each.type == "integer" and each.must_be_filled
        ]
        self._needed = [place for each, place in declared if each.must_be_filled]
        self._anchor = whole[0] if whole else None
        self._header = [plain(heading) for heading in layout.headings if heading]
        self._last_empty_row = -1
        self._first_note: tuple[int, str] | None = None

    def records(self, block: Block) -> Block:
        kept = np.ones(len(block.rows), dtype=np.bool_)
        odd_places = np.flatnonzero(self._may_not_be_record(block))
        if len(odd_places) or block.ragged:
            kept[odd_places] = self._judge(block, odd_places)
        block = block.keep(kept)
        if self._first_note and len(block.rows) and block.rows[-1] > self._first_note[0]:
            row, text = self._first_note
            remedy = "This row is not a record, yet records follow. Remove it, or start it with #."
            raise DataError([Problem(self._file, remedy, row, value=text)])
        self._refuse_cells_past_header(block)
        self._refuse_numbers_without_heading(block)
        return block

    def _may_not_be_record(self, block: Block) -> NDArray[np.bool_]:
        """A quick test that passes nearly all records, so that few rows are looked at singly."""
        first = block.columns[0]
        starts = ["Total", "TOTAL", "total", self._layout.headings[0] or "#"]
        odd = as_mask(pc.or_(pc.starts_with(first, "#"), pc.is_in(first, pa.array(starts))))
        if self._anchor is None:
            filled = sum(as_mask(pc.not_equal(each, "")).astype(np.int32) for each in block.columns)
            return odd | (filled < min(3, len(self._header)))
        anchor = block.columns[self._anchor]
        if pc.all(pc.ascii_is_decimal(anchor)).as_py():
            return odd
        return odd | ~as_mask(pc.match_substring_regex(anchor, r'^[\s="]*[\d.,]+[\s"]*$'))

    def _judge(self, block: Block, places: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which of these rows are records after all. Their faults are found with their types."""
        cells = [pc.utf8_trim_whitespace(column.take(places)) for column in block.columns]
        is_record = np.any([as_mask(pc.not_equal(column, "")) for column in cells], axis=0)
        rows = block.rows[places]
        empty = {self._last_empty_row, *rows[~is_record][-MAX_ODD_ROWS:].tolist()}
        looked_at = np.flatnonzero(is_record)[-MAX_ODD_ROWS:]
        texts = zip(*(column.take(looked_at).to_pylist() for column in cells), strict=True)
        odd: dict[int, Sequence[str]] = dict(zip(rows[looked_at].tolist(), texts, strict=True))
        problems = []
        for row, row_cells in sorted((odd | block.ragged).items()):
            if not any(cell.strip() for cell in row_cells):
                empty.add(row)
            elif self._set_aside(row, [cell.strip() for cell in row_cells], row - 1 in empty):
                is_record[rows == row] = False
            elif row in block.ragged:
                problems.append(self._ragged(row, row_cells))
        if problems:
            raise DataError(problems)
        self._last_empty_row = max(empty)
        return np.asarray(is_record, dtype=np.bool_)

    def _set_aside(self, row: int, cells: list[str], follows_gap: bool) -> bool:
        filled = [cell for cell in cells if cell]
        if [plain(cell) for cell in filled] == self._header:
            return True
        if self._has_form_of_record(cells):
            return False
        if cells[0].startswith("#") and not _SPREADSHEET_ERROR.match(cells[0]):
            return True
        numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
        is_set_off = follows_gap or self._first_note is not None
        is_words = (bool(_PROSE.search(filled[0])) and numbers <= 1) or (is_set_off and not numbers)
        if plain(filled[0]) in _TOTALS or (is_words and len(filled) < len(self._header)):
            self._first_note = self._first_note or (row, filled[0])
            return True
        return False

    def _has_form_of_record(self, cells: list[str]) -> bool:
        """Whether every needed cell is there, however much the first reads like a note."""
        if len(cells) <= max(self._needed, default=0) or not all(cells[at] for at in self._needed):
            return False
        if self._anchor is None:
            return len(self._needed) > 1 and len(cells) >= len(self._header)
        is_full = sum(map(bool, cells)) >= min(3, len(self._header))
        return is_full and bool(_NUMBER.fullmatch(cells[self._anchor]))

    def _ragged(self, row: int, cells: Sequence[str]) -> Problem:
        remedy = (
            f"This row has {len(cells)} cells, but the header has {len(self._layout.headings)}. "
            "Give every column a cell, and put quotes around a value that holds the separator."
        )
        return Problem(self._file, remedy, row, value=" | ".join(cells))

    def _refuse_cells_past_header(self, block: Block) -> None:
        for column in block.columns[len(self._layout.headings) :]:
            for place in np.flatnonzero(as_mask(pc.not_equal(pc.utf8_trim_whitespace(column), ""))):
                cells = [each[place].as_py() for each in block.columns]
                raise DataError([self._ragged(int(block.rows[place]), cells)])

    def _refuse_numbers_without_heading(self, block: Block) -> None:
        """In a wide table they are a bin or fleet that would be lost."""
        for at in self._layout.near_spread:
            if self._layout.headings[at] or at >= len(block.columns):
                continue
            for row, cell in zip(block.rows.tolist(), block.columns[at].to_pylist(), strict=True):
                if _NUMBER.fullmatch(cell.strip()):
                    remedy = f"Column {at + 1} has numbers but no heading. Add one, or remove it."
                    raise DataError([Problem(self._file, remedy, row, value=cell)])
