"""The user's own codes and marks of unknown values, and which of them a file holds."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.sources import SourceColumn
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.reading.codes import as_codes
from otolith.warehouse.reading.numbers import NO_TEXT

Fold = Callable[[pa.Array], pa.Array]


def blanked(text: pa.Array, is_unknown: pa.Array) -> pa.Array:
    return pc.if_else(is_unknown, NO_TEXT, text) if pc.any(is_unknown).as_py() else text


def recoded(text: pa.Array, codes: Mapping[str, str], fold: Fold) -> pa.Array:
    if not codes:
        return text
    encoded = text.dictionary_encode()
    places = pc.index_in(fold(encoded.dictionary), fold(pa.array(list(codes))))
    meanings = pa.array(list(codes.values())).take(places)
    return pc.coalesce(meanings, encoded.dictionary).take(encoded.indices)


def _folded(text: pa.Array) -> pa.Array:
    """Without case, or the .0 that programs give to whole numbers."""
    text = pc.utf8_lower(pc.utf8_normalize(pc.utf8_trim_whitespace(text), "NFC"))
    return pc.replace_substring_regex(text, r"^(-?\d+)[.,]00?$", r"\1")


def _fold_of(column: SourceColumn) -> Fold:
    return (lambda text: _folded(as_codes(text))) if column.type == "code" else _folded


@dataclass
class Recoder:
    options: FileOptions
    _met: set[tuple[str | None, str]] = field(default_factory=set)

    def has_met(self, column: str | None, entry: str) -> bool:
        """Whether a cell held this code of a column or, with no column, this mark."""
        return (column, entry) in self._met

    def folded_codes(self, column: SourceColumn) -> list[str]:
        codes = pa.array(list(self.options.codes[column.name]), pa.string())
        return list(_fold_of(column)(codes).to_pylist())

    def with_own_codes(self, text: pa.Array, column: SourceColumn) -> pa.Array:
        if codes := self.options.codes.get(column.name):
            self._meet(column.name, codes, pc.unique(text), _fold_of(column))
        return recoded(text, codes or {}, _fold_of(column))

    def without_own_marks(self, text: pa.Array, column: SourceColumn) -> pa.Array:
        if not (marks := self.options.missing):
            return text
        fold, encoded = _fold_of(column), text.dictionary_encode()
        self._meet(None, marks, encoded.dictionary, fold)
        is_mark = pc.is_in(fold(encoded.dictionary), fold(pa.array(marks)))
        return blanked(text, is_mark.take(encoded.indices).fill_null(False))

    def without_marked_numbers(self, numbers: pa.Array) -> pa.Array:
        """A mark such as -999 is one however it is written, as -999.000 or -9.99E+02."""
        for mark in self.options.missing:
            with suppress(ValueError):
                if pc.any(is_mark := pc.equal(numbers, float(mark))).as_py():
                    self._met.add((None, mark))
                    numbers = pc.if_else(is_mark, pa.scalar(None, pa.float64()), numbers)
        return numbers

    def _meet(self, key: str | None, entries: Collection[str], cells: pa.Array, fold: Fold) -> None:
        are_met = pc.is_in(fold(pa.array(list(entries))), fold(cells)).to_pylist()
        self._met |= {(key, each) for each, is_met in zip(entries, are_met, strict=True) if is_met}
