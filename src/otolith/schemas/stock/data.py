"""Where a stock's data come from, and how a fleet's series is made from them."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from otolith.schemas.errors import suggest
from otolith.schemas.stock.base import ByYear, Positive, Section, Span
from otolith.schemas.units import CatchUnit

Text = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
Mode = Literal["shore", "private", "charter", "for_hire", "headboat", "all"]
MODE_FX_BY_NEW_MODE = {"1": "3", "2": "4", "3": "5", "4": "7", "5": "6", "6": "7"}
"""MRIP's code of each mode of the Southeast centre's."""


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
    date_epoch: Literal[1900, 1904, 1960, 1970] | None = None
    """For dates as bare numbers of days: 1900 or 1904 (spreadsheets), 1960 (SAS), 1970 (R)."""
    columns: dict[Text, Text] = Field(default_factory=dict)
    """Your heading for each column that goes by another name, such as `{year: Season}`."""
    constants: dict[Text, Text] = Field(default_factory=dict)
    """The value of each column that the file leaves out, such as `{fleet: handline}`."""
    codes: dict[Text, dict[Text, Text]] = Field(default_factory=dict)
    """By column, your codes and what each stands for, such as `{fleet: {cHL: handline}}`."""
    missing: list[Text] = Field(default_factory=list)
    """Other marks of an unknown value, such as `-999`."""

    @field_validator("date_epoch", mode="before")
    @classmethod
    def _epoch_may_be_quoted(cls, epoch: object) -> object:
        return int(epoch) if isinstance(epoch, str) and epoch.isdecimal() else epoch

    @model_validator(mode="after")
    def _new_mode_has_its_own_codes(self) -> Self:
        """Read as MRIP's codes, its private boats would be headboats."""
        if re.sub(r"[\W_]", "", self.columns.get("mode_fx", "")).lower() == "newmode":
            self.codes.setdefault("mode_fx", dict(MODE_FX_BY_NEW_MODE))
        return self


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
    specimens: Files = Field(default_factory=list)
    """Single fish, from which `life_history` estimates biology."""
    age_readings: Files = Field(default_factory=list)
    """Repeated readings of the same fish, for the ageing error."""
    trips: Files = Field(default_factory=list)
    """Catch and effort by trip, from which `standardisation` makes indices."""
    yields: Files = Field(default_factory=list)
    """All that fishing killed, by weight, for the production model."""
    other_indices: Files = Field(default_factory=list)
    """Indices that are only merged, or only fitted by the production model."""
    als: Files = Field(default_factory=list)
    """Dealers' records from the Accumulated Landings System."""
    foss: Files = Field(default_factory=list)
    """Landings from Fisheries One Stop Shop."""
    logbook: Files = Field(default_factory=list)
    """Commercial logbook trips."""
    mrip_trip: Files = Field(default_factory=list)
    """MRIP's interviews."""
    mrip_catch: Files = Field(default_factory=list)
    """MRIP's catch by interview."""
    mrip_size: Files = Field(default_factory=list)
    """MRIP's measured fish."""
    mrip_estimates: Files = Field(default_factory=list)
    """MRIP's published estimates."""
    mrip_query: Files = Field(default_factory=list)
    """Exports of MRIP's query tool."""
    headboat: Files = Field(default_factory=list)
    """The headboat survey's catch."""
    genrec: Files = Field(default_factory=list)
    """The Southeast centre's general recreational estimates."""
    tip: Files = Field(default_factory=list)
    """Fish from the Trip Interview Program."""
    headboat_samples: Files = Field(default_factory=list)
    """The headboat survey's measured fish."""
    survey: Files = Field(default_factory=list)
    """A research survey's catch by set."""
    survey_samples: Files = Field(default_factory=list)
    """A research survey's measured fish."""
    ingested: list[Text] = Field(default_factory=list)
    """Sources whose files `otolith ingest` has put in the lake, such as `[als, mrip_catch]`."""

    @field_validator("ingested")
    @classmethod
    def _sources(cls, names: list[str]) -> list[str]:
        known = [name for name in cls.model_fields if name != "ingested"]
        spelt = [name.lower().replace("-", "_") for name in names]
        for name in spelt:
            if name not in known:
                raise ValueError(f"'{name}' is no source. {suggest(name, known).removesuffix('.')}")
        return list(dict.fromkeys(spelt))

    def has(self, *sources: str) -> bool:
        """Whether any of these sources is listed, as files or as ingested."""
        return any(getattr(self, source) or source in self.ingested for source in sources)


class BackCast(Section):
    """Years before a series' data, predicted from other fleets' landings or put on a ramp."""

    years: Span
    """First and last year to fill."""
    from_years: Span
    """First and last year of the data that set the level."""
    of: list[Text] = Field(default_factory=list)
    """The fleets whose summed landings predict it. If left out, it rises from zero in a line."""
    method: Literal["ratio", "regression", "robust"] = "ratio"
    """The ratio of the sums, least squares, or the Theil-Sen line."""
    cv: Positive | None = None
    """The CV of these years."""

    @model_validator(mode="after")
    def _before_the_data(self) -> Self:
        if self.years[1] >= self.from_years[0]:
            raise ValueError("years must end before from_years begin")
        return self


class Smoothing(Section):
    """Years whose amount is replaced by the mean of the years around them."""

    years: list[int]
    """The years whose amounts are replaced."""
    either_side: Annotated[int, Field(ge=1, le=100)] = 1
    """Years on each side that count."""
    mean: Literal["arithmetic", "geometric"] = "arithmetic"
    """The kind of mean."""
    with_own_year: bool = False
    """Whether the smoothed years count too, as in a moving average."""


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
    smooth: Smoothing | None = None
    back_cast: BackCast | None = None


class LandingsData(SeriesData):
    """Where a fleet's landings come from."""

    source: Literal["summary", "commercial", "recreational"] = "summary"
    """The fleet's own rows of `data.landings`, or a sector's summed over `gears` or `modes`."""
    gears: list[Text] = Field(default_factory=list)
    """With `source: commercial`, the fleet's gears. The gear of its own name if left out."""
    modes: list[Mode] = Field(default_factory=list)
    """With `source: recreational`. If left out, that of its own name, or all that are free."""

    @model_validator(mode="after")
    def _parts_suit_the_source(self) -> Self:
        if self.gears and self.source != "commercial":
            raise ValueError("gears are summed from landings by gear; add `source: commercial`")
        if self.modes and self.source != "recreational":
            raise ValueError("modes are summed from records; add `source: recreational`")
        return self


class DiscardsData(SeriesData):
    """Where a fleet's discards come from."""

    source: Literal["summary", "logbook", "recreational"] = "summary"
    """The fleet's own rows of `data.discards`, or records of its landings' gears or modes."""
    gears: list[Text] = Field(default_factory=list)
    """With `source: logbook`, the gears, if they are not those of its landings."""
    modes: list[Mode] = Field(default_factory=list)
    """With `source: recreational`, the modes, if they are not those of its landings."""

    @model_validator(mode="after")
    def _parts_suit_the_source(self) -> Self:
        if self.gears and self.source != "logbook":
            raise ValueError("gears are summed from logbooks; add `source: logbook`")
        if self.modes and self.source != "recreational":
            raise ValueError("modes are summed from records; add `source: recreational`")
        return self
