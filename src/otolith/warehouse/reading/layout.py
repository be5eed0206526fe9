"""Finding the header, and which of a file's columns is which of the source's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from otolith.schemas.sources import Source, SourceColumn, WideForm
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.words import quoted
from otolith.warehouse.reading.bins import are_in_cm, bins_among, lost_bins
from otolith.warehouse.reading.headings import are_of_stock_synthesis, plain
from otolith.warehouse.reading.problems import DataError, Problem, refusal
from otolith.warehouse.reading.remedies import (
    OF_STOCK_SYNTHESIS,
    on_absent_column,
    on_better_sources,
    on_mixed_units,
)

HEADER_WITHIN_ROWS = 200

TOTALS = re.compile(r"(grand)?totals?|sum")
REMARKS = re.compile(r"notes?|comments?|remarks?|source")
ROW_LABELS = re.compile(r"x?|unnamed0|indexlevel0")
"""What R and pandas call a column that only numbers the rows."""


def _is_aside(heading: str) -> bool:
    return any(each.fullmatch(plain(heading)) for each in (TOTALS, REMARKS, ROW_LABELS))


@dataclass(frozen=True)
class Layout:
    """A file's headings, and which of its columns is which of the source's."""

    headings: tuple[str, ...]
    positions: dict[str, int]
    """By declared column, its place in the file."""
    wide: WideForm | None
    spread: dict[int, str]
    """In a wide file, the value that each further column's heading stands for."""
    titles: dict[str, str] = field(default_factory=dict)
    """The values that lines above the header give to columns that the file lacks."""
    found_sheet: str | None = None
    """The sheet that was picked from several, where the user named none."""

    @property
    def near_spread(self) -> range:
        """The wide columns, and one on either side. A first column may only number the rows."""
        if not self.spread:
            return range(0)
        return range(max(min(self.spread) - 1, 1), min(max(self.spread) + 2, len(self.headings)))

    @property
    def used(self) -> dict[int, str]:
        """By place, the declared column that its cells are read as."""
        cells = dict.fromkeys(self.spread, self.wide.cells) if self.wide else {}
        return {place: name for name, place in self.positions.items()} | cells

    @property
    def spare(self) -> dict[int, str]:
        """By place, the headings of the columns that are not read."""
        used = self.used
        return {place: text for place, text in enumerate(self.headings) if place not in used}

    @property
    def given(self) -> set[str]:
        """The declared columns that the file gives values to."""
        spread = (self.wide.headings, self.wide.cells) if self.wide else ()
        return {*self.positions, *spread, *self.titles}


@dataclass(frozen=True)
class HeaderFinder:
    """What a source's header looks like, given the user's own names for its columns."""

    source: Source
    options: FileOptions
    file: str

    def best_row(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """The number of columns that the likeliest header names, and its place among the rows."""
        wanted = [set().union(*self._spellings(column)) for column in self.source.columns]
        best = (0, 0)
        for place, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
            cells = {plain(cell) for cell in row} - {""}
            named = sum(bool(cells & spellings) for spellings in wanted)
            if named > best[0] and len(cells) > 1:
                best = (named, place)
        return best

    def no_header(self) -> DataError:
        names = ", ".join(column.name for column in self.source.columns if column.required)
        remedy = f"No row holds the headings of {self.source.name}: {names}. Add a header row, "
        return refusal(self.file, remedy + "or give your own headings under `columns`.")

    def layout(
        self, header: Sequence[str], row: int | None, above: Sequence[Sequence[str]] = ()
    ) -> Layout:
        headings = tuple(" ".join(heading.split()) for heading in header)
        found = {each.name: self._position(each, headings, row) for each in self.source.columns}
        positions = {name: place for name, place in found.items() if place is not None}
        others = {at: text for at, text in enumerate(headings) if at not in positions.values()}
        titles = {name: text for name, text in self._titles(above) if name not in positions}
        layout = Layout(headings, positions, *self._wide_form(positions, others), titles)
        if remedies := self._remedies(layout):
            raise DataError(Problem(self.file, remedy, row) for remedy in remedies)
        return layout

    def _titles(self, above: Sequence[Sequence[str]]) -> Iterator[tuple[str, str]]:
        """The value of a line such as `Fishing Mode: SHORE`, which may stand on the next line."""
        labelled = {plain(each.title): each.name for each in self.source.columns if each.title}
        joined = (", ".join(cell.strip() for cell in row if cell.strip()) for row in above)
        lines = [line for line in joined if line] if labelled else []
        for line, following in pairwise([*lines, ""]):
            label, colon, value = line.partition(":")
            if colon and plain(label) in labelled:
                yield labelled[plain(label)], " ".join((value.strip(", ") or following).split())

    def _spellings(self, column: SourceColumn) -> list[set[str]]:
        """The headings that a column may have, in groups, the best first."""
        if column.name in self.options.columns:
            return [{plain(self.options.columns[column.name])}]
        taken = {plain(heading) for heading in self.options.columns.values()}
        return [set(map(plain, group)) - taken for group in column.headings]

    def _position(
        self, column: SourceColumn, headings: Sequence[str], row: int | None
    ) -> int | None:
        for accepted in self._spellings(column):
            places = [at for at, heading in enumerate(headings) if plain(heading) in accepted]
            if len(places) > 1:
                both = " and ".join(quoted(headings[at]) for at in places[:2])
                remedy = (
                    f"Both {both} could be {column.name}. If they hold the same, remove one. If "
                    "they belong to two tables, put one table under the other. If they mean "
                    "different things, rename the one that is not meant."
                )
                raise refusal(self.file, remedy, row)
            if places:
                return places[0]
        return None

    def _open_forms(self, positions: dict[str, int]) -> list[WideForm]:
        given = {*positions, *self.options.constants, *self.options.columns}
        return [form for form in self.source.wide_forms if not given & {form.headings, form.cells}]

    def _wide_form(
        self, positions: dict[str, int], others: dict[int, str]
    ) -> tuple[WideForm | None, dict[int, str]]:
        for form in self._open_forms(positions):
            column = self.source.column(form.headings)
            if column.is_numeric:
                spread = bins_among(others, column)
            else:
                spread = {at: text for at, text in others.items() if not _is_aside(text)}
            coded = {code.lower() for code in self.options.codes.get(column.name, {})}
            spread |= {at: text for at, text in others.items() if text.lower() in coded}
            if spread:
                return form, dict(sorted(spread.items()))
        return None, {}

    def _remedies(self, layout: Layout) -> list[str]:
        """What keeps these headings from being read, the likeliest cause first."""
        remedies = list(self._of_bins(layout))
        if remedies and not layout.wide:  # The columns of a long table are not what it lacks.
            return remedies
        absences = list(self._absences(layout))
        if absences and (elsewhere := on_better_sources(self.source, layout.headings)):
            remedies.append(elsewhere)
        if absences and are_of_stock_synthesis(layout.headings):
            remedies.insert(0, OF_STOCK_SYNTHESIS)
        return remedies + absences

    def _of_bins(self, layout: Layout) -> Iterator[str]:
        for form in [layout.wide] if layout.wide else self._open_forms(layout.positions):
            column = self.source.column(form.headings)
            if not column.is_numeric:
                continue
            if layout.wide and are_in_cm(layout.headings, layout.spread.values(), column):
                yield OF_STOCK_SYNTHESIS
            spare = {at: text for at, text in layout.spare.items() if not _is_aside(text)}
            yield from lost_bins(spare, layout.spread, column)

    def _absences(self, layout: Layout) -> Iterator[str]:
        given = {*layout.given, *self.options.constants}
        spare = list(layout.spare.values())
        for column in self.source.columns:
            if column.name in layout.positions and column.name in self.options.constants:
                yield f"It has a column of {column.name}. Remove that from `constants`."
            elif column.name not in given:
                remedy = on_absent_column(self.source, column, self.options, spare)
                if remedy and layout.wide and column.name == "unit":
                    remedy += on_mixed_units(layout.wide, next(iter(layout.spread.values())))
                if remedy:
                    yield remedy
        for group in self.source.one_of:
            if not given.intersection(group):
                yield (
                    f"There is no column {' or '.join(map(quoted, group))}. Add one or, in the "
                    "file's entry in the stock file, give its heading under `columns`."
                )
