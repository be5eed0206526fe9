"""How a source table is declared. Its reader, expectations and documentation follow from this.

A delivery's id is a hash of its source's `repr`. Renaming a class or field here would have every
lake take its files for new ones.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa

from otolith.schemas.tables import Column, Table, integer, text

ColumnType = Literal["text", "code", "integer", "number", "date"]
"""A code is text in which case and leading zeros, which spreadsheets drop, mean nothing."""

_ARROW_TYPES = {
    "text": pa.string(),
    "code": pa.string(),
    "integer": pa.int64(),
    "number": pa.float64(),
    "date": pa.date32(),
}

ORIGIN_COLUMNS = (
    text("stock", "The stock whose folder holds the file; null if it serves all stocks"),
    text("delivery_id", "The file's entry in raw.deliveries"),
    text("file", "The file that the record came from"),
    integer("file_row", "The record's row in that file, as a spreadsheet numbers it"),
)


@dataclass(frozen=True)
class SourceColumn:
    """A column, the headings it goes by, and what its values must be."""

    name: str
    type: ColumnType
    comment: str
    """What it holds, with its unit."""
    aliases: tuple[str, ...] = ()
    """Other headings. Case, spaces and punctuation never matter."""
    required: bool = True
    """Whether a file must have the column."""
    may_be_blank: bool = False
    """Whether a required column may hold unknown values. An optional one always may."""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    allowed: tuple[str, ...] = ()
    """The only values of a text or code column. They are recognised in any case."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """Other spellings of values, and what each stands for."""
    in_percent: bool = False
    """Whether `30%` is 30 here, rather than 0.3."""
    is_rounded: bool = False
    """Whether the provider gives whole numbers, so that the mark in `1,234` parts thousands."""
    date_order: Literal["mdy", "dmy"] | None = None
    """The provider's order, for a file whose dates do not show it."""
    hint: str = ""
    """The likely cause of a value out of range, added to the remedy."""
    default: str | None = None
    """Its value where a file leaves it out or blank."""
    title: str | None = None
    """The label of a line above the header that gives its value, if no column does."""
    fallbacks: tuple[str, ...] = ()
    """Headings that may stand beside a better one. Each is read only if none before it is there."""

    @property
    def headings(self) -> tuple[tuple[str, ...], ...]:
        """Its headings in groups, the best first. A file may have only one of a group."""
        best = (
            tuple(heading for heading in group if heading not in self.fallbacks)
            for group in ((self.name,), self.aliases)
        )
        return (*filter(None, best), *((heading,) for heading in self.fallbacks))

    @property
    def arrow_type(self) -> pa.DataType:
        return _ARROW_TYPES[self.type]

    @property
    def is_numeric(self) -> bool:
        return self.type in ("integer", "number")

    @property
    def must_be_filled(self) -> bool:
        return self.required and not self.may_be_blank

    @property
    def range_in_words(self) -> str:
        limits = (("at least", self.at_least), ("above", self.above), ("at most", self.at_most))
        return " and ".join(f"{words} {limit:g}" for words, limit in limits if limit is not None)


@dataclass(frozen=True)
class WideForm:
    """A layout with one column for each value of `headings`, whose cells hold `cells`."""

    headings: str
    cells: str


@dataclass(frozen=True)
class Coverage:
    """What a delivery covers, and so replaces, and the totals by which a revision shows.

    A cell is one of the source's records cross-tabulated, as in MRIP's estimation cells.
    """

    cell: tuple[str, ...]
    """It covers each combination of these that it holds, such as a year in a state."""
    subject: str
    """What its totals are of, such as the species."""
    amounts: tuple[str, ...] = ()
    """The columns that are totalled. Records are counted if there are none."""
    weight: tuple[str, ...] = ()
    """The first of these that is filled multiplies the amounts."""
    all_subjects: bool = False
    """Whether it covers all subjects in its cells, rather than those that it names."""
    period: Literal["month", "wave"] | None = None
    """In its cells it covers only the periods that it holds in some year, from first to last."""
    date: str | None = None
    """The column that gives `year` and `month` where the records do not."""


@dataclass(frozen=True)
class Source:
    """A kind of file. Its name is its key under `data` in the stock file, and its raw table."""

    name: str
    comment: str
    """What one record is."""
    columns: tuple[SourceColumn, ...]
    key: tuple[str, ...] = ()
    """Columns whose values no two records of a file share."""
    one_of: tuple[tuple[str, ...], ...] = ()
    """Groups of optional columns, of each of which a file must have one."""
    wide_forms: tuple[WideForm, ...] = ()
    notes: str = ""
    """More for its page in the documentation."""
    typed_by_hand: bool = False
    """Whether a heading that is nearly that of an optional column is taken for a slip."""
    coverage: Coverage | None = None
    """Without it, a delivery replaces all the earlier ones."""
    serves_all_stocks: bool = False
    """Whether its records name their species, so that one delivery serves any stock."""
    stub: str | None = None
    """All that the provider writes in a file that rightly has no records."""
    repeats_add_up: bool = False
    """Whether rows of one file may share the key, and all count. Rows of two files never may."""

    def column(self, name: str) -> SourceColumn:
        """The declared column called `name`, which must exist."""
        return next(column for column in self.columns if column.name == name)

    @property
    def record_schema(self) -> pa.Schema:
        """The columns of one file's records."""
        declared = [(column.name, column.arrow_type) for column in self.columns]
        return pa.schema([("file_row", pa.int64()), *declared])

    @property
    def raw_table(self) -> Table:
        declared = (Column(each.name, each.arrow_type, each.comment) for each in self.columns)
        return Table(self.name, self.comment, (*ORIGIN_COLUMNS, *declared))
