"""From cells to typed columns. Every step works on whole arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from otolith.schemas.sources import SourceColumn
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.problems import MOST_SHOWN, Problem
from otolith.warehouse.reading.codes import LOST_DIGITS, are_plain_codes, as_codes, has_lost_digits
from otolith.warehouse.reading.dates import DateReader
from otolith.warehouse.reading.grid import as_mask
from otolith.warehouse.reading.numbers import NO_TEXT, NumberReader

UNKNOWN_TEXT = ("na", "n/a", "#n/a", "null")
UNKNOWN_NUMBER = (*UNKNOWN_TEXT, "nan", ".", "-", "--", "\N{EN DASH}", "*", "conf", "confidential")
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


def _as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type):
        # SAS keeps codes as doubles, and a long one would be written with an exponent.
        whole = pc.cast(values, pa.int64(), safe=False)
        is_whole = pc.equal(pc.cast(whole, values.type, safe=False), values)
        text = pc.if_else(is_whole, pc.cast(whole, pa.string()), pc.cast(values, pa.string()))
        return pc.if_else(pc.is_nan(values), NO_TEXT, text)
    return pc.cast(values, pa.string())


def _blanked(text: pa.Array, is_unknown: pa.Array) -> pa.Array:
    return pc.if_else(is_unknown, NO_TEXT, text) if pc.any(is_unknown).as_py() else text


def _recoded(text: pa.Array, codes: Mapping[str, str], fold: Callable[..., pa.Array]) -> pa.Array:
    if not codes:
        return text
    encoded = text.dictionary_encode()
    places = pc.index_in(fold(encoded.dictionary), fold(pa.array(list(codes))))
    meanings = pa.array(list(codes.values())).take(places)
    return pc.coalesce(meanings, encoded.dictionary).take(encoded.indices)


def _plain(text: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.utf8_lower(text), r"[\s_\p{Pd}]+", "")


def _by_distinct(cells: Cells, clean: Callable[[Cells], pa.Array]) -> pa.Array:
    """Most columns repeat a few values, each of which is cleaned once."""
    encoded = _as_text(cells.values).dictionary_encode()
    return clean(replace(cells, values=encoded.dictionary)).take(encoded.indices)


@dataclass
class CellReader:
    """Types the cells of one file, and collects those that cannot be read."""

    file: str
    options: FileOptions
    numbers: NumberReader
    problems: list[Problem] = field(default_factory=list)
    _dates: dict[str, DateReader] = field(default_factory=dict)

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
        return [self._typed(cells, quick.get(id(cells))) for cells in block]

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
            text = _as_text(values)
            text = _blanked(text, pc.equal(text, ""))
            is_digits = not self.numbers.point_is_decimal and _all(pc.ascii_is_decimal(text))
            numbers = pc.cast(text, pa.float64()) if is_digits else self.numbers.quickly(text)
        return numbers if numbers is not None and _all(pc.is_finite(numbers)) else None

    def _cleaned(self, cells: Cells) -> pa.Array:
        """Trimmed text in the declared vocabulary, with null for what is unknown."""
        column = cells.column
        text = pc.utf8_trim(_as_text(cells.values), _SPACES)
        if pc.any(pc.ends_with(text, '"')).as_py():  # ="007" is how exports keep leading zeros.
            text = pc.utf8_trim(pc.replace_substring_regex(text, '^=?"([^"]*)"$', r"\1"), _SPACES)
        if not _all(pc.string_is_ascii(text)):
            text = pc.replace_substring(pc.utf8_normalize(text, "NFC"), "\N{NO-BREAK SPACE}", " ")
        own_codes = self.options.codes.get(column.name, {})
        if column.type == "code":
            text = as_codes(_recoded(text, own_codes, as_codes), self.numbers.may_group_by_points)
        else:
            text = _recoded(text, own_codes, pc.utf8_lower)
        text = _recoded(text, {**{each: each for each in column.allowed}, **column.codes}, _plain)
        marks = ["", *(mark.lower() for mark in self.options.missing)]
        if column.type != "text":
            marks += UNKNOWN_NUMBER
        elif not column.must_be_filled:  # Where a name is needed, NA can be one.
            marks += UNKNOWN_TEXT
        return _blanked(text, pc.is_in(pc.ascii_lower(text), pa.array(marks)))

    def _read_codes(self, cells: Cells) -> pa.Array:
        text = _as_text(cells.values)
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
        self._report(cells, pc.and_not(pc.is_valid(text), is_number), reader.remedy)
        return pc.if_else(is_number, numbers, pa.scalar(None, pa.float64()))

    def _read_dates(self, cells: Cells) -> pa.Array:
        fresh = DateReader(self.options.date_order, cells.column.date_order)
        reader = self._dates.setdefault(cells.column.name, fresh)
        text = _by_distinct(cells, self._cleaned)
        dates = reader.read(text)
        self._report(cells, pc.and_(pc.is_valid(text), pc.is_null(dates)), reader.remedy)
        return dates

    def _report(self, cells: Cells, is_wrong: pa.Array, remedy: Callable[[str], str]) -> None:
        if not pc.any(is_wrong).as_py():
            return
        places = np.flatnonzero(as_mask(is_wrong))[: MOST_SHOWN + 1]
        values = _as_text(cells.values.take(places)).to_pylist()
        for row, value in zip(cells.rows[places].tolist(), values, strict=True):
            self.problems.append(
                Problem(self.file, remedy(value.strip()), row, cells.heading, value)
            )
