"""Numbers as people and spreadsheets write them, with either decimal mark."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

NO_TEXT = pa.nulls(1, pa.string())[0]  # pa.scalar would import pandas with this module.

_GROUPING_SPACE = r"[ '\x{2019}\x{a0}\x{202f}\x{2009}]"
_EXPONENT = r"([eE][-+]?\d+)?"
_EITHER_WAY = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_OTHER_MARK = {".": ",", ",": "."}


def _pattern(decimal: str) -> str:
    grouping = f"([{_OTHER_MARK[decimal]}]|{_GROUPING_SPACE})"
    whole = rf"(\d+|[1-9]\d{{0,2}}({grouping}\d{{3}})+)"
    return rf"^[-+]?({whole}([{decimal}]\d*)?|[{decimal}]\d+){_EXPONENT}$"


def _bare(cells: pa.Array) -> pa.Array:
    """Without dollar and percent signs, and with a plain minus."""
    cells = pc.replace_substring_regex(cells, r"^\((.*)\)$", r"-\1")
    cells = pc.replace_substring(cells, "\N{MINUS SIGN}", "-")
    return pc.replace_substring_regex(cells, r"^(-?)\$\s*|[\s\x{a0}\x{202f}]*%$", r"\1")


@dataclass
class NumberReader:
    """Reads the numbers of one file, which has one decimal mark throughout."""

    decimal: str | None
    point_is_decimal: bool

    @property
    def may_group_by_points(self) -> bool:
        return self.decimal == "," or not (self.decimal or self.point_is_decimal)

    def quickly(self, cells: pa.Array) -> pa.Array | None:
        """The numbers, if all are in the plain form that programs write."""
        if self.decimal == "." or (self.decimal is None and self.point_is_decimal):
            with suppress(pa.ArrowInvalid):
                return pc.cast(cells, pa.float64())
        return None

    def learn_decimal_mark(self, columns: Callable[[], Iterable[pa.Array]]) -> None:
        """Take the mark from numbers that can be read only one way, such as 0,5 or 1,234.5."""
        if self.decimal:
            return
        cells = _bare(pa.concat_arrays([pc.unique(column) for column in columns()]))
        fits = {mark: pc.match_substring_regex(cells, _pattern(mark)) for mark in _OTHER_MARK}
        votes = {
            mark: pc.sum(pc.and_not(fits[mark], fits[other])).as_py() or 0
            for mark, other in _OTHER_MARK.items()
        }
        if any(votes.values()):
            self.decimal = "," if votes[","] > votes["."] else "."

    def learn_from_rounded(self, column: pa.Array) -> None:
        """In a column of whole numbers, a mark can only part thousands."""
        cells = _bare(pc.unique(column))
        grouped = cells.filter(self._is_ambiguous(cells))
        if len(grouped):
            self.decimal = _OTHER_MARK[grouped[0].as_py()[-4]]

    def read(self, cells: pa.Array, in_percent: bool) -> pa.Array:
        """The numbers, with null for a cell that is not one or could be either of two."""
        decimal = self.decimal or "."
        bare = _bare(cells)
        is_number = pc.match_substring_regex(bare, _pattern(decimal))
        is_number = pc.and_not(is_number, self._is_ambiguous(bare))
        digits = pc.replace_substring_regex(bare, rf"[^-+\deE{decimal}]", "")
        digits = pc.replace_substring(digits, ",", ".")
        numbers = pc.cast(pc.if_else(is_number, digits, NO_TEXT), pa.float64())
        if in_percent:
            return numbers
        return pc.if_else(pc.ends_with(cells, "%"), pc.divide(numbers, 100.0), numbers)

    def _is_ambiguous(self, bare: pa.Array) -> pa.Array:
        either_way = pc.and_(pc.match_substring_regex(bare, _EITHER_WAY), self.decimal is None)
        if self.point_is_decimal:
            return pc.and_(either_way, pc.match_substring(bare, ","))
        return either_way

    def remedy(self, cell: str, may_be_blank: bool = True) -> str:
        """What to do about a cell that could not be read."""
        bare = _bare(pa.array([cell]))
        if self._is_ambiguous(bare)[0].as_py():
            return (
                "The mark could be a decimal mark or part thousands, and no other number shows "
                "which. Add `decimal: '.'` or `decimal: ','` to the file's entry in the stock file."
            )
        other_way = _pattern(_OTHER_MARK[self.decimal or "."])
        if self.decimal and pc.match_substring_regex(bare, other_way)[0].as_py():
            return f"The file's decimal mark is '{self.decimal}'. Write this number with it too."
        if not may_be_blank:
            return "This is not a number. Write the number alone, and any note in another column."
        return "This is not a number. Correct it, or leave the cell blank if it is unknown."
