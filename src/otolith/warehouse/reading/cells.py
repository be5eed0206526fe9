"""From cells to typed columns. Every step works on whole arrays."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from otolith.schemas.sources import SourceColumn
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.words import MOST_SHOWN
from otolith.warehouse.reading.codes import LOST_DIGITS, are_plain_codes, as_codes, has_lost_digits
from otolith.warehouse.reading.dates import DAY_ZERO, DateReader
from otolith.warehouse.reading.grid import as_mask
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.numbers import NO_TEXT, NumberReader
from otolith.warehouse.reading.placeholders import (
    NO_STORED_VALUE,
    SPREADSHEET_ERROR,
    UNKNOWN_NUMBER,
    UNKNOWN_TEXT,
)
from otolith.warehouse.reading.problems import DataError, Problem
from otolith.warehouse.reading.recoding import Recoder, blanked, recoded

_MARK = Reason("A mark of an unknown value is read as a blank.")
_MEND_ERROR = "Mend the formula, or empty the cell if its value is unknown."
_CALCULATE = "Open the workbook in a spreadsheet program, have it calculate, and save it."
_ERROR = Reason(f"A spreadsheet's error is left out, as unknown. {_MEND_ERROR}", matters=True)
_NOT_STORED = Reason(
    f"A formula with no stored value is left out, as unknown. {_CALCULATE}", matters=True
)
_LARGEST_EXACT_INTEGER = 2.0**53
_SPACES = " \t\r\n\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{ZERO WIDTH SPACE}"


@dataclass(frozen=True)
class Cells:
    """Part of one column of a file."""

    column: SourceColumn
    heading: str
    values: pa.Array
    rows: NDArray[np.int64]


def _is_number_type(values: pa.Array) -> bool:
    return bool(pa.types.is_integer(values.type) or pa.types.is_floating(values.type))


def _all(flags: pa.Array) -> bool:
    """Whether no flag is false. Nulls do not count."""
    return bool(flags.false_count == 0)


def as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type):
        # SAS keeps codes as doubles, and a long one would be written with an exponent.
        whole = pc.cast(values, pa.int64(), safe=False)
        is_whole = pc.equal(pc.cast(whole, values.type, safe=False), values)
        text = pc.if_else(is_whole, pc.cast(whole, pa.string()), pc.cast(values, pa.string()))
        return pc.if_else(pc.is_nan(values), NO_TEXT, text)
    return pc.cast(values, pa.string())


def _plain(text: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.utf8_lower(text), r"[\s_\p{Pd}]+", "")


def _are_errors(text: pa.Array) -> pa.Array:
    may_be = pc.or_(pc.starts_with(text, "#"), pc.starts_with(text, "Err:"))
    return pc.match_substring_regex(text, SPREADSHEET_ERROR) if may_be.true_count else may_be


def _on_error(cell: str) -> str:
    if cell == NO_STORED_VALUE:
        return f"This is a formula with no stored value. {_CALCULATE}"
    return "This is a spreadsheet's error, where a value is needed. Mend the formula."


def _by_distinct(cells: Cells, clean: Callable[[Cells], pa.Array]) -> pa.Array:
    """Most columns repeat a few values, each of which is cleaned once."""
    encoded = as_text(cells.values).dictionary_encode()
    return clean(replace(cells, values=encoded.dictionary)).take(encoded.indices)


@dataclass
class CellReader:
    """Types the cells of one file, and collects those that cannot be read."""

    file: str
    numbers: NumberReader
    recoder: Recoder
    ledger: Ledger
    day_zero: date | None = None
    """The day from which the file counts dates, if it says."""
    problems: list[Problem] = field(default_factory=list)
    spellings: dict[tuple[str, object], str] = field(default_factory=dict)
    """By column and code that is not allowed, how the file wrote it."""
    _dates: dict[str, DateReader] = field(default_factory=dict)

    @property
    def options(self) -> FileOptions:
        return self.recoder.options

    def stated(self, values: list[str], column: SourceColumn) -> pa.Array:
        """Values that stand in headings or the stock file, where the decimal mark is a point."""
        numbers = NumberReader(".", point_is_decimal=True)
        own = CellReader(self.file, numbers, self.recoder, Ledger(), spellings=self.spellings)
        rows = np.zeros(len(values), np.int64)
        (typed,) = own.read([Cells(column, column.name, pa.array(values), rows)])
        if own.problems:
            raise DataError(replace(problem, row=None) for problem in own.problems)
        return typed

    def read(self, block: list[Cells]) -> list[pa.Array]:
        """A typed array for each of a block's columns."""
        numeric = [cells for cells in block if cells.column.is_numeric]
        quick = {id(cells): self._plain_numbers(cells) for cells in numeric}
        if any(numbers is None for numbers in quick.values()):
            written = [cells for cells in numeric if not _is_number_type(cells.values)]
            self.numbers.learn_decimal_mark(lambda: map(self._cleaned, written or numeric))
            for cells in written:
                if cells.column.is_rounded and not self.numbers.decimal:
                    self.numbers.learn_from_rounded(self._cleaned(cells))
            if self.numbers.decimal == ",":
                quick.update({id(cells): None for cells in written})
        arrays = [self._typed(cells, quick.get(id(cells))) for cells in block]
        for cells, typed in zip(block, arrays, strict=True):
            if typed.null_count and quick.get(id(cells)) is None:
                self._account_for_unknowns(cells, typed)
        return arrays

    def _account_for_unknowns(self, cells: Cells, typed: pa.Array) -> None:
        """The cells that hold something, and are read as blank."""
        text = as_text(cells.values)
        is_lost = pc.and_(pc.is_null(typed), pc.not_equal(text, ""))
        if not is_lost.true_count:
            return
        lost = replace(cells, values=text.filter(is_lost), rows=cells.rows[as_mask(is_lost)])
        text = pc.utf8_trim(lost.values, _SPACES + '="')
        is_blank = pc.equal(recoded(text, cells.column.codes, _plain), "")
        is_listed = pc.is_in(text, pa.array(self.options.missing, pa.string()))
        is_error = as_mask(pc.and_not(_are_errors(text), is_listed))
        is_formula = is_error & as_mask(pc.equal(text, NO_STORED_VALUE))
        if cells.column.must_be_filled:
            self._report(lost, pa.array(is_error), _on_error)
        for reason, chosen in (
            (_NOT_STORED, is_formula),
            (_ERROR, is_error & ~is_formula),
            (_MARK, ~is_error & ~as_mask(is_blank)),
        ):
            self.ledger.values(cells.heading, lost.rows[chosen].tolist(), reason)

    def _typed(self, cells: Cells, plain_numbers: pa.Array | None) -> pa.Array:
        if cells.column.type == "text":
            return _by_distinct(cells, self._cleaned)
        if cells.column.type == "code":
            return self._read_codes(cells)
        if cells.column.type == "date":
            return self._read_dates(cells)
        numbers = self._read_numbers(cells) if plain_numbers is None else plain_numbers
        if cells.column.type == "number":
            return numbers
        is_large = pc.greater(pc.abs(numbers), _LARGEST_EXACT_INTEGER)
        is_wrong = pc.or_(pc.not_equal(pc.floor(numbers), numbers), is_large)
        self._report(cells, is_wrong, lambda _: "This is not a whole number. Correct it.")
        return pc.cast(numbers, pa.int64(), safe=False)

    def _plain_numbers(self, cells: Cells) -> pa.Array | None:
        """The column's numbers, if none needs cleaning, recoding or a known decimal mark."""
        values = cells.values
        if self._is_recoded(cells.column):
            return None
        if pa.types.is_integer(values.type) or pa.types.is_float64(values.type):
            numbers = pc.cast(values, pa.float64(), safe=False)
        else:
            text = as_text(values)
            text = blanked(text, pc.equal(text, ""))
            is_digits = not self.numbers.point_is_decimal and _all(pc.ascii_is_decimal(text))
            numbers = pc.cast(text, pa.float64()) if is_digits else self.numbers.quickly(text)
        return numbers if numbers is not None and _all(pc.is_finite(numbers)) else None

    def _cleaned(self, cells: Cells) -> pa.Array:
        """Trimmed text in the declared vocabulary, with null for what is unknown."""
        column = cells.column
        text = pc.utf8_trim(as_text(cells.values), _SPACES)
        if pc.any(pc.ends_with(text, '"')).as_py():  # ="007" is how exports keep leading zeros.
            text = pc.utf8_trim(pc.replace_substring_regex(text, '^=?"([^"]*)"$', r"\1"), _SPACES)
        if not _all(pc.string_is_ascii(text)):
            text = pc.replace_substring(pc.utf8_normalize(text, "NFC"), "\N{NO-BREAK SPACE}", " ")
        if column.type in ("text", "code") and pc.match_substring(text, "\n").true_count:
            text = pc.replace_substring_regex(text, r"\s*\n\s*", " ")
        text = self.recoder.with_own_codes(text, column)
        is_error = _are_errors(text)
        if column.type == "code":
            text = as_codes(text, self.numbers.may_group_by_points)
        text = recoded(text, {**{each: each for each in column.allowed}, **column.codes}, _plain)
        text = blanked(self.recoder.without_own_marks(text, column), is_error)
        marks = [""]
        if column.type != "text":
            marks += UNKNOWN_NUMBER
        elif not column.must_be_filled:  # Where a name is needed, NA can be one.
            marks += UNKNOWN_TEXT
        text = blanked(text, pc.is_in(pc.ascii_lower(text), pa.array(marks)))
        if column.allowed:
            self._keep_spellings(cells, text)
        return text

    def _keep_spellings(self, cells: Cells, codes: pa.Array) -> None:
        is_known = pc.is_in(codes, pa.array([*cells.column.allowed, None], pa.string()))
        for place in np.flatnonzero(~as_mask(is_known))[: MOST_SHOWN + 1].tolist():
            written = as_text(cells.values)[place].as_py().strip()
            self.spellings.setdefault((cells.column.name, codes[place].as_py()), written)

    def _read_codes(self, cells: Cells) -> pa.Array:
        text = as_text(cells.values)
        if not self._is_recoded(cells.column) and are_plain_codes(text):
            return text
        encoded = text.dictionary_encode()
        codes = self._cleaned(replace(cells, values=encoded.dictionary))
        if pc.any(is_lost := has_lost_digits(codes)).as_py():
            self._report(cells, is_lost.take(encoded.indices), lambda _: LOST_DIGITS)
        return codes.take(encoded.indices)

    def _is_recoded(self, column: SourceColumn) -> bool:
        return bool(self.options.missing or column.codes or column.name in self.options.codes)

    def _read_numbers(self, cells: Cells) -> pa.Array:
        text = self._cleaned(cells)
        reader = NumberReader(".", True) if _is_number_type(cells.values) else self.numbers
        numbers = reader.quickly(text)
        if numbers is None:
            encoded = text.dictionary_encode()
            numbers = reader.read(encoded.dictionary, cells.column.in_percent).take(encoded.indices)
        is_number = pc.is_finite(numbers).fill_null(False)
        remedy = partial(reader.remedy, may_be_blank=not cells.column.must_be_filled)
        self._report(cells, pc.and_not(pc.is_valid(text), is_number), remedy)
        numbers = pc.if_else(is_number, numbers, pa.scalar(None, pa.float64()))
        return self.recoder.without_marked_numbers(numbers)

    def _read_dates(self, cells: Cells) -> pa.Array:
        epoch = self.options.date_epoch
        # A column of text in a SAS file was not written by SAS's count of days.
        is_foreign = self.day_zero == DAY_ZERO[1960] and not _is_number_type(cells.values)
        day_zero = DAY_ZERO[epoch] if epoch else None if is_foreign else self.day_zero
        fresh = DateReader(self.options.date_order, cells.column.date_order, day_zero)
        reader = self._dates.setdefault(cells.column.name, fresh)
        text = _by_distinct(cells, self._cleaned)
        dates = reader.read(text)
        self._report(cells, pc.and_(pc.is_valid(text), pc.is_null(dates)), reader.remedy)
        return dates

    def _report(self, cells: Cells, is_wrong: pa.Array, remedy: Callable[[str], str]) -> None:
        if not pc.any(is_wrong).as_py():
            return
        places = np.flatnonzero(as_mask(is_wrong))[: MOST_SHOWN + 1]
        values = as_text(cells.values.take(places)).to_pylist()
        for row, value in zip(cells.rows[places].tolist(), values, strict=True):
            self.problems.append(
                Problem(self.file, remedy(value.strip()), row, cells.heading, value)
            )
