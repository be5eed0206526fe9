"""Finding the header, and which of a file's columns is which of the source's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise

from otolith.schemas.sources import Source, SourceColumn, WideForm
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.problems import DataError, Problem, quoted, refusal

HEADER_WITHIN_ROWS = 200

# Such as 3, age3, 20+ and 350mm, or X3 and X20. as R writes them.
_BIN = re.compile(
    r"(?:x|a|age|l|len|length|bin)?[ _.]?(\d+(?:[.,\s]\d+)*(?:e[-+]?\d+)?) ?(?:\+|plus|mm|\.)?"
)
_DAMAGED_BIN = re.compile(r"\b\d+$|^#\w.*[!?]$|^(#?n/?a|nan|-?inf)$", re.IGNORECASE)
_ASIDES = re.compile(r"x?|totals?|sum|notes?|comments?|remarks?|source")


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading or code without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def _is_aside(heading: str) -> bool:
    return bool(_ASIDES.fullmatch(plain(heading)))


def _bin_value(digits: str) -> str:
    """No bin is given to three decimals, so 1,010 and 1.010 are both a thousand and ten."""
    return re.sub(r"^([1-9]\d?)[.,\s](\d{3})\b", r"\1\2", digits).replace(",", ".")


@dataclass(frozen=True)
class Layout:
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
        headings = tuple(heading.strip() for heading in header)
        found = {each.name: self._position(each, headings, row) for each in self.source.columns}
        positions = {name: place for name, place in found.items() if place is not None}
        others = {at: text for at, text in enumerate(headings) if at not in positions.values()}
        titles = {name: text for name, text in self._titles(above) if name not in positions}
        layout = Layout(headings, positions, *self._wide_form(positions, others), titles)
        unused = [heading for place, heading in others.items() if place not in layout.spread]
        if remedies := self._absences(layout, unused):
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
        groups = column.headings
        return [set(map(plain, group)) - taken for group in groups]

    def _position(
        self, column: SourceColumn, headings: Sequence[str], row: int | None
    ) -> int | None:
        for accepted in self._spellings(column):
            places = [at for at, heading in enumerate(headings) if plain(heading) in accepted]
            if len(places) > 1:
                both = " and ".join(quoted(headings[at]) for at in places[:2])
                remedy = f"Both {both} could be {column.name}. Rename or remove one."
                raise refusal(self.file, remedy, row)
            if places:
                return places[0]
        return None

    def _wide_form(
        self, positions: dict[str, int], others: dict[int, str]
    ) -> tuple[WideForm | None, dict[int, str]]:
        given = {*positions, *self.options.constants, *self.options.columns}
        for form in self.source.wide_forms:
            if given & {form.headings, form.cells}:
                continue
            if self.source.column(form.headings).is_numeric:
                bins = {at: _BIN.fullmatch(heading.lower()) for at, heading in others.items()}
                spread = {at: _bin_value(match[1]) for at, match in bins.items() if match}
            else:
                spread = {at: text for at, text in others.items() if not _is_aside(text)}
            if spread:
                return form, spread
        return None, {}

    def _absences(self, layout: Layout, unused: list[str]) -> list[str]:
        remedies = []
        spread = (layout.wide.headings, layout.wide.cells) if layout.wide else ()
        for column in self.source.columns:
            is_constant = column.name in self.options.constants
            if column.name in layout.positions and is_constant:
                remedies.append(f"It has a column of {column.name}. Remove that from `constants`.")
            elif not (column.name in (*layout.positions, *spread) or is_constant):
                aside = self._on_mixed_units(layout) if column.name == "unit" else ""
                remedies += [remedy + aside for remedy in self._absence(column, unused)]
        remedies += [
            f"There is no column {' or '.join(map(quoted, group))}. Add one or, in the file's "
            "entry in the stock file, give its heading under `columns`."
            for group in self.source.one_of
            if not {*layout.positions, *self.options.constants}.intersection(group)
        ]
        if layout.wide and self.source.column(layout.wide.headings).is_numeric:
            among_bins = layout.headings[min(layout.spread) : max(layout.spread)]
            beside = [layout.headings[place] for place in layout.near_spread]
            remedies += [
                f"The heading {quoted(heading)} seems to be a bin. Write it as one number."
                for heading in unused
                if re.match(r"[<>=\s]*\d", heading)
                or (heading and heading in among_bins)
                or (heading in beside and _DAMAGED_BIN.search(heading))
            ]
        return remedies

    def _on_mixed_units(self, layout: Layout) -> str:
        """A row of a wide table has one unit for all its columns."""
        if not layout.wide:
            return ""
        by, first = layout.wide.headings, quoted(next(iter(layout.spread.values())))
        return (
            f" If the unit differs by {by}, list the file once for each, as with `columns: "
            f"{{{layout.wide.cells}: {first}}}` and `constants: {{{by}: {first}, unit: ...}}`."
        )

    def _absence(self, column: SourceColumn, unused: list[str]) -> list[str]:
        name = column.name
        wanted = self.options.columns.get(name, name)
        is_needed = column.required or name in self.options.columns
        by_plain = {plain(heading): heading for heading in unused}
        near = get_close_matches(plain(wanted), by_plain, n=1, cutoff=0.6 if is_needed else 0.85)
        if near and (is_needed or self.source.typed_by_hand):
            heading = quoted(by_plain[near[0]])
            return [
                f"There is no column {quoted(wanted)}. If it is {heading}, rename that or "
                f"add `columns: {{{name}: {heading}}}` to the file's entry in the stock file."
            ]
        if not is_needed:
            return []
        return [
            f"There is no column {quoted(wanted)} ({column.comment}). Add it or, in the file's "
            "entry in the stock file, give its heading under `columns` or its one value under "
            "`constants`."
        ]
