"""Parting a table's records from its other rows, each of which goes into the ledger."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from otolith.schemas.sources import Source
from otolith.warehouse.reading.grid import MAX_ODD_ROWS, Block, as_mask
from otolith.warehouse.reading.layout import Layout
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.problems import DataError, Problem
from otolith.warehouse.reading.row_forms import RowForms

_EMPTY = Reason("An empty row holds nothing.")
_COMMENT = Reason("A row that starts with # is a comment.")
_NAME_OR_COMMENT = Reason(
    "A row that starts with # is a comment, yet here the # could be part of a name or number. "
    "Remove it to have the row read, or put a space after it.",
    matters=True,
)
_TITLE = Reason("A row above the header is a title, and no record.")
_DATA_ABOVE = Reason(
    "A row above the header is not read, yet these look like data. Move them into the table, or "
    "start them with # if they do not belong to it.",
    matters=True,
)
_HEADER_AGAIN = Reason("The header is repeated.")
_NOTE = Reason("A row of words under the table is a note.")
_AVERAGE = Reason("A row of averages is no record.")
_DATA_BELOW = Reason(
    "These rows were taken for notes under the table, yet they look like data. Give them a cell "
    "for each column, or start them with # if they do not belong to it.",
    matters=True,
)
_CONTINUED = Reason("A line break parts a cell, so this row is read as the end of the one above.")

_RECORDS_FOLLOW = (
    "This row is not a record, yet records follow. If it is a damaged record, mend it. If it says "
    "what the rows below are, put that in a column. If it is a note or a total, start it with #."
)
_SECOND_TABLE = (
    "A second table starts here, with other headings. Give it the columns of the first in the "
    "same order, or a file of its own."
)


class RecordSieve:
    """Sets aside empty rows, comments, repeated headers, and the notes and totals of a table."""

    def __init__(self, source: Source, layout: Layout, file: str, ledger: Ledger) -> None:
        self.totals: dict[int, list[str]] = {}
        """By row number. They go into the ledger once the columns have been added up."""
        self._layout = layout
        self._file = file
        self._ledger = ledger
        self._forms = RowForms(source, layout)
        self._last_empty_row = -1
        self._first_note: tuple[int, str] | None = None

    def account_for_titles(self, above: Sequence[Sequence[str]]) -> None:
        for row, written in enumerate(above, 1):
            cells = [cell.strip() for cell in written]
            if not any(cells):
                reason = _EMPTY
            elif self._forms.is_comment(cells):
                reason = _COMMENT
            else:
                reason = _DATA_ABOVE if self._forms.looks_like_data(cells) else _TITLE
            self._ledger.rows([row], reason)

    def records(self, block: Block) -> Block:
        if block.ragged:
            block = self._rejoined(block)
        kept = np.ones(len(block.rows), dtype=np.bool_)
        is_marked = as_mask(pc.starts_with(block.columns[0], "#"))
        if is_marked.any() and self._are_all_numbered(block.columns[0]):
            is_marked[:] = False
        odd_places = np.flatnonzero(is_marked | self._may_not_be_record(block))
        if len(odd_places) or block.ragged:
            kept[odd_places] = self._judge(block, odd_places, is_marked[odd_places])
        block = block.keep(kept)
        if self._first_note and len(block.rows) and block.rows[-1] > self._first_note[0]:
            row, text = self._first_note
            raise DataError([Problem(self._file, _RECORDS_FOLLOW, row, value=text)])
        self._refuse_cells_past_header(block)
        return block

    def _rejoined(self, block: Block) -> Block:
        """SAS writes a line break within a cell without quotes, which makes two short rows."""
        ragged, joined = dict(block.ragged), {}
        for row in sorted(block.ragged):
            start, end = ragged.get(row), ragged.get(row + 1)
            if not (start and end) or len(start) + len(end) - 1 != len(block.columns):
                continue
            cells = [*start[:-1], f"{start[-1]} {end[0]}", *end[1:]]
            if self._is_one_record(*([cell.strip() for cell in each] for each in (cells, end))):
                joined[row] = cells
                del ragged[row], ragged[row + 1]
                self._ledger.rows([row + 1], _CONTINUED)
        return replace(block, ragged=ragged).with_rows(joined) if joined else block

    def _is_one_record(self, whole: list[str], end: list[str]) -> bool:
        forms = self._forms
        if forms.is_comment(whole) or forms.is_comment(end) or not forms.is_record(whole):
            return False
        stands_alone = forms.is_record(end) and forms.has_numbers_in_place(end, at_least=1)
        return not stands_alone and forms.has_numbers_in_place(whole, at_least=1)

    def _are_all_numbered(self, first: pa.Array) -> bool:
        """Whether the first column holds labels such as #1 and #2, and no plain ones."""
        is_numbered = pc.match_substring_regex(first, r"^#\d")
        is_plain = pc.match_substring_regex(first, r"^[^#]")
        return self._forms.anchor != 0 and is_numbered.true_count > 0 == is_plain.true_count

    def _may_not_be_record(self, block: Block) -> NDArray[np.bool_]:
        """A quick test that passes nearly all records, so that few rows are looked at singly."""
        starts = ["Total", "TOTAL", "total", self._layout.headings[0] or "#"]
        odd = as_mask(pc.is_in(block.columns[0], pa.array(starts)))
        if self._forms.anchor is None:
            filled = sum(as_mask(pc.not_equal(each, "")).astype(np.int32) for each in block.columns)
            return odd | (filled < min(3, len(self._forms.header)))
        anchor = block.columns[self._forms.anchor]
        if pc.all(pc.ascii_is_decimal(anchor)).as_py():
            return odd
        return odd | ~as_mask(pc.match_substring_regex(anchor, r'^[\s="]*[\d.,]+[\s"]*$'))

    def _judge(
        self, block: Block, places: NDArray[np.intp], is_marked: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        """Which of these rows are records after all. Their faults are found with their types."""
        cells = [pc.utf8_trim_whitespace(column.take(places)) for column in block.columns]
        is_filled = np.any([as_mask(pc.not_equal(column, "")) for column in cells], axis=0)
        rows = block.rows[places]
        empty = rows[~is_filled].tolist()
        empty += [row for row, written in block.ragged.items() if not "".join(written).strip()]
        self._ledger.rows(empty, _EMPTY)
        gaps = {self._last_empty_row, *empty}
        looked_at = np.union1d(np.flatnonzero(is_filled)[-MAX_ODD_ROWS:], np.flatnonzero(is_marked))
        texts = zip(*(column.take(looked_at).to_pylist() for column in cells), strict=True)
        odd: dict[int, Sequence[str]] = dict(zip(rows[looked_at].tolist(), texts, strict=True))
        aside, problems = [], []
        for row, written in sorted((odd | block.ragged).items()):
            if row in gaps:
                continue
            trimmed = [cell.strip() for cell in written]
            if self._set_aside(row, trimmed, row - 1 in gaps):
                aside.append(row)
            elif row in block.ragged:
                problems.append(self._ragged(row, written))
            elif self._forms.is_other_header(trimmed):
                problems.append(Problem(self._file, _SECOND_TABLE, row))
        if problems:
            raise DataError(problems)
        self._last_empty_row = max(gaps)
        return np.asarray(is_filled & ~np.isin(rows, aside), dtype=np.bool_)

    def _set_aside(self, row: int, cells: list[str], follows_gap: bool) -> bool:
        """Whether the row is no record, in which case it is accounted for."""
        forms = self._forms
        if forms.is_header(cells):
            reason = _HEADER_AGAIN
        elif forms.is_comment(cells) and not forms.may_be_numbered(cells):
            reason = _COMMENT
        elif forms.is_comment(cells) and not forms.starts_with_name:
            reason = _NAME_OR_COMMENT
        elif forms.is_record(cells):
            return False
        elif forms.is_total(cells):
            self._end_table(row, cells)
            self.totals[row] = cells
            return True
        elif forms.is_average(cells):
            self._end_table(row, cells)
            reason = _AVERAGE
        elif forms.is_note(cells, is_set_off=follows_gap or self._first_note is not None):
            self._end_table(row, cells)
            reason = _DATA_BELOW if forms.looks_like_data(cells) else _NOTE
        else:
            return False
        self._ledger.rows([row], reason)
        return True

    def _end_table(self, row: int, cells: list[str]) -> None:
        self._first_note = self._first_note or (row, next(filter(None, cells)))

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
