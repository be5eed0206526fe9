"""The columns that are not read, and which of them could have moved the result."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from otolith.schemas.sources import Source, SourceColumn
from otolith.warehouse.reading.bins import seems_a_bin
from otolith.warehouse.reading.cells import CellReader, as_text
from otolith.warehouse.reading.grid import Block
from otolith.warehouse.reading.headings import (
    WEIGHT_UNITS,
    amounts_of,
    names_in_other_unit,
    plain,
    spellings_of,
    unit_in,
    unit_of,
    words,
)
from otolith.warehouse.reading.layout import REMARKS, ROW_LABELS, TOTALS, Layout
from otolith.warehouse.reading.ledger import Reason
from otolith.warehouse.reading.placeholders import NUMBER, UNKNOWN_NUMBER, is_error
from otolith.warehouse.reading.problems import DataError, Problem, refusal
from otolith.warehouse.reading.totals import adds_up

_UNKNOWN = Reason("The source has no such column, or takes it from a better heading.")
_NO_HEADING = Reason("A column with no heading is not read.")
_TOTAL = Reason("A column of totals is not read.")
_OTHER_TOTAL = Reason(
    "This column of totals is not the sum of the columns that were read, so one may be missing "
    "or changed. Check them against the provider's table, or remove it if it is no sum.",
    matters=True,
)
_NUMBERS_WITHOUT_HEADING = Reason(
    "These numbers have no heading, so cells may have slipped out of their columns. Check the "
    "rows, and give the column a heading.",
    matters=True,
)
_DAMAGED_HEADING = Reason(
    "A spreadsheet's error stands in place of the heading. Write the heading.", matters=True
)
_IN_WIDE_TABLE = Reason(
    "These numbers stand beside the columns of a wide table, and are not read. If they are a bin "
    "or a series, head them like the others. If they are a sample size, name them under `columns`.",
    matters=True,
)
_RIVAL = Reason(
    "These numbers could be the amounts, which were taken from another column. Name under "
    "`columns` the heading that is meant.",
    matters=True,
)
_WEIGHT_WORDS = {"wt", "wgt", "weight"}
_WHOLE_WORDS = {"whole", "live", "round"}
_ROWS_TRIED = 1_000


def _filled(column: pa.Array) -> pa.Array:
    """The distinct cells that hold something."""
    with suppress(pa.ArrowException):  # A Parquet column can hold lists or bytes.
        cells = pc.utf8_trim_whitespace(pc.unique(as_text(column))).drop_null()
        return cells.filter(
            pc.invert(pc.is_in(pc.ascii_lower(cells), pa.array(["", *UNKNOWN_NUMBER])))
        )
    return pa.array([], pa.string())


def _own_words(column: SourceColumn) -> set[str]:
    """The words that tell a column of conditions or types of length from any other."""
    if column.name not in ("condition", "length_type"):
        return set()
    known = map(plain, (*column.allowed, *column.codes, *column.codes.values()))
    return {word for word in known if word.isalpha()} - {"unknown", "notcoded", "other", ""}


class SpareColumns:
    """Looks only at those whose numbers would matter, so a provider's many others cost nothing."""

    def __init__(self, source: Source, layout: Layout, reader: CellReader) -> None:
        self._source, self._layout, self._reader = source, layout, reader
        given = {*layout.given, *reader.options.constants}
        self._absent = [column for column in source.columns if column.name not in given]
        self._amounts = amounts_of(source)
        self._reasons: dict[int, Reason] = {}
        self._if_numbers: dict[int, Reason] = {}
        self._totals: list[int] = []
        self._is_first_block = True
        for place, heading in layout.spare.items():
            if layout.wide and TOTALS.fullmatch(plain(heading)):
                self._totals.append(place)
                self._reasons[place] = _TOTAL
                continue
            if heading:
                self._reasons[place] = _DAMAGED_HEADING if is_error(heading) else _UNKNOWN
            if reason := self._fear(place, heading):
                self._if_numbers[place] = reason

    def see(self, block: Block, by_place: Mapping[int, pa.Array]) -> None:
        if self._is_first_block:
            self._look_for_known_words(block)
            self._is_first_block = False
        for place, reason in self._if_numbers.items():
            if place < len(block.columns) and self._reasons.get(place) is not reason:
                cells = _filled(block.columns[place])
                numbers = pc.match_substring_regex(cells, NUMBER).true_count
                if numbers and 2 * numbers >= len(cells):
                    self._refuse_in_spread(place, block, by_place)
                    self._reasons[place] = reason
                elif len(cells):
                    self._reasons.setdefault(place, _NO_HEADING)
        for place in self._totals:
            if place < len(block.columns) and not self._is_row_sum(place, block, by_place):
                self._reasons[place] = _OTHER_TOTAL

    def account(self) -> None:
        for place, reason in sorted(self._reasons.items()):
            self._reader.ledger.column(place, self._layout.headings[place], reason)

    def _look_for_known_words(self, block: Block) -> None:
        """A column that the file seems to lack may stand under a heading that is not known."""
        wanted = {each.name: own for each in self._absent if (own := _own_words(each))}
        for place, reason in self._reasons.items() if wanted else ():
            if reason is not _UNKNOWN or place >= len(block.columns):
                continue
            written = set(map(plain, _filled(block.columns[place][:_ROWS_TRIED]).to_pylist()))
            for name, own in wanted.items():
                if 2 * len(written & own) > len(written):
                    self._reasons[place] = Reason(
                        f"It holds the words of the column {name}, which was not found. If it is "
                        "that column, name it under `columns`.",
                        matters=True,
                    )

    def _fear(self, place: int, heading: str) -> Reason | None:
        """The reason to give if the column turns out to hold numbers."""
        if not heading:
            return _NO_HEADING if place == 0 else _NUMBERS_WITHOUT_HEADING
        if ROW_LABELS.fullmatch(plain(heading)) and place not in self._layout.near_spread:
            return None
        if REMARKS.fullmatch(plain(heading)):
            return None
        if self._layout.wide:
            return _IN_WIDE_TABLE
        for column in self._absent:
            if names_in_other_unit(heading, column):
                text = f"These numbers are in {unit_in(heading)}, and the source takes "
                remedy = f"{unit_of(column)}. Convert them, and head them {column.name}."
                return Reason(text + remedy, matters=True)
        is_rival = self._is_rival(heading) or self._is_the_whole_weight(heading)
        return _RIVAL if is_rival else self._on_absent_amounts(heading)

    def _is_rival(self, heading: str) -> bool:
        """Counts may stand beside their proportions, and a fallback beside a better heading."""
        weights = self._source.coverage.weight if self._source.coverage else ()
        return any(
            plain(heading) in map(plain, set(spellings_of(column)) - set(column.fallbacks))
            for column in self._amounts
            if column.name not in (*weights, *self._reader.options.columns)
        )

    def _is_the_whole_weight(self, heading: str) -> bool:
        """Such as WHOLE_POUNDS, where POUNDS are taken as whole for want of their condition."""
        place = self._layout.positions.get("pounds")
        if place is None or "pounds" in self._reader.options.columns:
            return False
        return (
            any(column.name == "condition" for column in self._absent)
            and unit_in(heading) == "lb"
            and not _WHOLE_WORDS.isdisjoint(words(heading))
            and _WHOLE_WORDS.isdisjoint(words(self._layout.headings[place]))
        )

    def _on_absent_amounts(self, heading: str) -> Reason | None:
        wanted = self._amounts
        if unit_in(heading) in WEIGHT_UNITS or _WEIGHT_WORDS.intersection(words(heading)):
            wanted = [each for each in wanted if unit_of(each) in WEIGHT_UNITS] or wanted
        if not wanted or any(column not in self._absent for column in wanted):
            return None
        names = " or ".join(column.name for column in wanted)
        return Reason(
            f"No column of catch ({names}) was found, and these hold numbers. If one is the "
            "catch, in the unit that the source takes, name it under `columns`.",
            matters=True,
        )

    def _refuse_in_spread(self, place: int, block: Block, by_place: Mapping[int, pa.Array]) -> None:
        """Refuse numbers that are surely a bin or a fleet, and would be lost."""
        layout, file = self._layout, self._reader.file
        if not layout.wide:
            return
        if place in layout.near_spread and not layout.headings[place]:
            cells = as_text(block.columns[place])
            at = pc.index(pc.match_substring_regex(pc.utf8_trim_whitespace(cells), NUMBER), True)
            remedy = f"Column {place + 1} has numbers but no heading. Give it one."
            row, value = int(block.rows[at.as_py()]), cells[at.as_py()].as_py()
            raise DataError([Problem(file, remedy, row, value=value)])
        if "fish" in layout.positions:
            fish = by_place[layout.positions["fish"]].to_numpy(zero_copy_only=False)
            spare = self._numbers(block.columns[place])
            if spare.any() and np.allclose(self._row_sums(by_place) + spare, fish, rtol=1e-9):
                bins = self._source.column(layout.wide.headings)
                cause = " The bins add up to the number of fish only with it."
                raise refusal(file, seems_a_bin(layout.headings[place], bins) + cause)

    def _is_row_sum(self, place: int, block: Block, by_place: Mapping[int, pa.Array]) -> bool:
        totals, sums = self._numbers(block.columns[place]), self._row_sums(by_place)
        is_known = np.isfinite(totals)
        if self._layout.wide and self._layout.wide.cells == "proportion":
            # Beside shares or percentages, a total is the number of fish.
            are_shares = np.isclose(sums, 1, rtol=0.02) | np.isclose(sums, 100, rtol=0.02)
            is_known &= ~(are_shares & (totals > 1) & (totals != 100))
        pairs = zip(totals[is_known].tolist(), sums[is_known].tolist(), strict=True)
        return all(adds_up(total, summed, len(self._layout.spread)) for total, summed in pairs)

    def _row_sums(self, by_place: Mapping[int, pa.Array]) -> NDArray[np.float64]:
        columns = [by_place[at].to_numpy(zero_copy_only=False) for at in self._layout.spread]
        return np.asarray(np.nansum(columns, axis=0), np.float64)

    def _numbers(self, column: pa.Array) -> NDArray[np.float64]:
        cells = pc.utf8_trim_whitespace(as_text(column))
        numbers = self._reader.numbers.read(cells, in_percent=False)
        return np.asarray(numbers.to_numpy(zero_copy_only=False), np.float64)
