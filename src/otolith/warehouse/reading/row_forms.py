"""Telling a record from a comment, a note or a total, by its cells."""

import re
from collections.abc import Sequence

from otolith.schemas.sources import Source
from otolith.warehouse.reading.headings import plain
from otolith.warehouse.reading.layout import TOTALS, Layout
from otolith.warehouse.reading.placeholders import UNKNOWN_NUMBER, is_error, is_number

_PROSE = re.compile(r"^[#*(\[`]|:|\w\s+\S+\s+\S")
_SEPARATORS = (";", "\t", "|", ",", None)


def _is_amount(cell: str) -> bool:
    return is_number(cell) or is_error(cell)


class RowForms:
    """The forms that a row of one table can have. Cells are given trimmed."""

    def __init__(self, source: Source, layout: Layout) -> None:
        declared = {place: source.column(name) for name, place in layout.positions.items()}
        self._needed = [place for place, each in declared.items() if each.must_be_filled]
        whole = [place for place in self._needed if declared[place].type == "integer"]
        self.anchor = whole[0] if whole else None
        """A column, such as the year, that holds a whole number in every record."""
        self.header = [plain(heading) for heading in layout.headings if heading]
        self.starts_with_name = 0 in declared and declared[0].type == "text"
        self._starts_with_number = 0 in declared and declared[0].is_numeric
        self._numeric = [at for at, name in layout.used.items() if source.column(name).is_numeric]
        self._names = {plain(layout.headings[place]) for place in declared}

    def is_header(self, cells: Sequence[str]) -> bool:
        return [plain(cell) for cell in cells if cell] == self.header

    def is_other_header(self, cells: Sequence[str]) -> bool:
        named = self._names.intersection(map(plain, cells))
        is_anchored = self.anchor is not None and plain(cells[self.anchor]) in named
        return is_anchored or len(named) > 1

    def is_comment(self, cells: Sequence[str]) -> bool:
        return cells[0].startswith("#") and not is_error(cells[0]) and cells[0] != "#n/a"

    def may_be_numbered(self, cells: Sequence[str]) -> bool:
        """Whether its # may be that of a name, such as #12, and not that of a comment."""
        is_name = not self._starts_with_number and bool(re.match(r"#\d", cells[0]))
        return is_name and self.is_record(cells)

    def is_record(self, cells: Sequence[str]) -> bool:
        """Whether every needed cell is there, however much the first reads like a note."""
        if len(cells) <= max(self._needed, default=0) or not all(cells[at] for at in self._needed):
            return False
        if self.anchor is None:
            return len(self._needed) > 1 and len(cells) >= len(self.header)
        is_full = sum(map(bool, cells)) >= min(3, len(self.header))
        return is_full and _is_amount(cells[self.anchor])

    def is_total(self, cells: Sequence[str]) -> bool:
        """Of the whole table or, as in `Handline Total`, of a part."""
        label = next(filter(None, cells))
        return any(TOTALS.fullmatch(plain(each)) for each in (label, label.split()[-1]))

    def is_average(self, cells: Sequence[str]) -> bool:
        return plain(next(filter(None, cells))) in ("average", "mean", "median")

    def is_note(self, cells: Sequence[str], is_set_off: bool) -> bool:
        filled = [cell for cell in cells if cell]
        numbers = sum(map(is_number, filled))
        is_words = (bool(_PROSE.search(filled[0])) and numbers <= 1) or (is_set_off and not numbers)
        return is_words and len(filled) < len(self.header)

    def looks_like_data(self, cells: Sequence[str]) -> bool:
        """Whether a row that is not read has numbers as a record or another table would."""
        filled = [cell for cell in cells if cell]
        if len(filled) == 1:  # A record pasted into one cell.
            parted = ([part.strip() for part in filled[0].split(each)] for each in _SEPARATORS)
            if any(self.has_numbers_in_place(parts, at_least=2) for parts in parted):
                return True
        numbers = sum(map(_is_amount, filled))
        if numbers > 1 and 2 * numbers >= len(filled):
            return True
        is_labelled = ":" in filled[0] and not is_error(filled[0])
        is_whole = len(cells) >= len(self.header) and len(filled) > 1
        return is_whole and not is_labelled and self.has_numbers_in_place(cells, at_least=1)

    def has_numbers_in_place(self, cells: Sequence[str], at_least: int) -> bool:
        """Whether it has numbers where a record does, and no words there."""
        written = [cells[at] for at in self._numeric if at < len(cells) and cells[at]]
        known = [cell for cell in written if cell.lower() not in UNKNOWN_NUMBER]
        return len(known) >= at_least and all(map(_is_amount, known))
