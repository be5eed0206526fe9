"""Where a stock's data come from, and how a fleet's series is made from them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import ByYear, Positive, Section
from otolith.schemas.units import CatchUnit

Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


class FileOptions(Section):
    """How to read a file, where that cannot be told from the file itself."""

    sheet: Text | None = None
    """The sheet of a workbook, or the file within a zip archive."""
    encoding: Text | None = None
    """Such as `cp1250`. If left out: UTF-8, UTF-16 or Windows-1252, as the bytes show."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a file in which 1,234 or 1.234 could be read both ways."""
    date_order: Literal["mdy", "dmy"] | None = None
    """Whether the month or the day comes first in a date such as 01/02/2024."""
    columns: dict[Text, Text] = Field(default_factory=dict)
    """Your heading for each column that goes by another name, such as `{year: Season}`."""
    constants: dict[Text, Text] = Field(default_factory=dict)
    """The value of each column that the file leaves out, such as `{fleet: handline}`."""
    codes: dict[Text, dict[Text, Text]] = Field(default_factory=dict)
    """By column, your codes and what each stands for, such as `{fleet: {cHL: handline}}`."""
    missing: list[Text] = Field(default_factory=list)
    """Other marks of an unknown value, such as `-999`."""


class DataFile(FileOptions):
    """A file, and how to read it."""

    file: Text
    """Its path from the stock folder. With `*`, every file that matches."""


def _entry_shape(value: Any) -> str:
    return "<options>" if isinstance(value, dict | Section) else "<path>"


FileEntry = Annotated[
    Annotated[Text, Tag("<path>")] | Annotated[DataFile, Tag("<options>")],
    Discriminator(_entry_shape),
]
Files = Annotated[
    Annotated[FileEntry, Tag("<one>")] | Annotated[list[FileEntry], Tag("<several>")],
    Discriminator(lambda value: "<several>" if isinstance(value, list | tuple) else "<one>"),
]


class DataFiles(Section):
    """The stock's files by source: a path from the stock folder, or a list of them."""

    landings: Files = Field(default_factory=list)
    """Landings by fleet and year."""
    landings_by_gear: Files = Field(default_factory=list)
    """Commercial landings by gear and year, which each fleet's `gears` sum."""
    discards: Files = Field(default_factory=list)
    """Fish released, by fleet and year."""
    indices: Files = Field(default_factory=list)
    """Indices of abundance."""
    age_compositions: Files = Field(default_factory=list)
    """Proportions or counts at age."""
    length_compositions: Files = Field(default_factory=list)
    """Proportions or counts at length."""
    biology: Files = Field(default_factory=list)
    """Quantities by age, such as maturity, which a curve names with `table`."""
    ageing_error: Files = Field(default_factory=list)
    """The chance that a fish of one age is read as another."""


class SeriesData(Section):
    """What landings and discards share."""

    unit: CatchUnit | None = None
    """The unit that the series is fitted in. That of the data if left out."""
    cv: ByYear[Positive] | None = None
    """One CV, or CVs keyed by year, in place of those of the data."""
    cv_between_years: Literal["step", "linear"] = "step"
    """Whether each of those CVs holds until the next, or moves to it in a straight line."""
    interpolate: list[int] = Field(default_factory=list)
    """Years whose amount is put on a straight line between the nearest years on either side."""


class LandingsData(SeriesData):
    source: Literal["summary", "commercial"] = "summary"
    """The fleet's own rows of `data.landings`, or commercial landings summed over `gears`."""
    gears: list[Text] = Field(default_factory=list)
    """With `source: commercial`, the fleet's gears. The gear of its own name if left out."""

    @model_validator(mode="after")
    def _gears_are_commercial(self) -> Self:
        if self.gears and self.source == "summary":
            raise ValueError("gears are summed from landings by gear; add `source: commercial`")
        return self


class DiscardsData(SeriesData):
    source: Literal["summary"] = "summary"
    """The fleet's own rows of `data.discards`."""
