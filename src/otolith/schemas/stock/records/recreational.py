"""Rules for MRIP, the headboat survey and the Southeast centre's general estimates."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from otolith.schemas.stock.base import ByYear, Fraction, Positive, Section, Span
from otolith.schemas.stock.data import Mode, Text
from otolith.schemas.stock.records.codes import Codes, StateCode
from otolith.schemas.stock.records.commercial import Misidentified


class Intercepts(Section):
    charter_share: Fraction
    """Charter boats' share of the for-hire catch."""
    intercepts: Positive = 1.0
    """The interviews that the share rests on, which weight it."""


class ForHire(Section):
    """MRIP's early for-hire mode holds headboats too. Only its charter share is kept."""

    years: Span = (1981, 1985)
    """The first and last year of that mode."""
    shares: list[Intercepts] = Field(default_factory=list)
    """Pooled into one. If left out, the share of `mrip_trip`'s interviews with the species."""


class MeanWeights(Section):
    """For landings in weight."""

    source: Literal["samples", "estimates"] = "samples"
    """Numbers times the mean weight of the fish sampled, or MRIP's own weights."""
    min_fish: Annotated[int, Field(ge=1)] = 15
    """A cell with fewer takes the mean of the next wider one."""


class ReleaseProxy(Section):
    """Headboat releases as headboat landings times MRIP's ratio of releases to landings."""

    years: Span
    """First and last year to fill, in place of any that were recorded."""
    modes: list[Mode] = Field(default=["charter", "for_hire"])
    """The MRIP modes that give the ratio."""
    periods: list[int] = Field(default_factory=list)
    """The first year of each period whose yearly ratios are averaged. Yearly if left out."""
    scaled_over: Span | None = None
    """Years in which headboats recorded releases. Their mean ratio over MRIP's scales it."""


class MissingWave(Section):
    """A wave that was not sampled."""

    year: int
    """Its year."""
    wave: Annotated[int, Field(ge=1, le=6)]
    """Its number. Wave 1 is January and February."""
    from_years: Span
    """First and last year that show what the wave usually holds."""
    states: list[StateCode] = Field(default_factory=list)
    """All if left out."""
    method: Literal["ratio", "mean"] = "ratio"
    """The year's other waves times the wave's usual ratio to them, or the wave's mean."""

    @model_validator(mode="after")
    def _from_other_years(self) -> Self:
        if self.from_years[0] <= self.year <= self.from_years[1]:
            raise ValueError("from_years must not hold the year that is filled")
        return self


class Genrec(Section):
    """Which rows of `genrec` are the stock's."""

    surveys: Codes = Field(default_factory=list)
    """Values of `DS`, such as `[MRIP, TPWD, LA Creel]`. All if left out."""
    florida_regions: Codes = Field(default_factory=list)
    """Values of `FL_REG`, from 1 to 5. Florida's rows go by their coast if left out."""
    hatteras: Literal["north", "south"] | None = None
    """The stock's side of Cape Hatteras in North Carolina. Both if left out."""


class Recreational(Section):
    """From interviews and estimates to landings and releases by mode."""

    source: ByYear[Literal["mrip_catch", "mrip_estimates", "mrip_query", "genrec"]] | None = None
    """Of MRIP's catch. Needed where two hold the same wave and state."""
    genrec: Genrec = Genrec()
    calibration: Text | None = None
    """Such as `FES`. Needed where the records have several."""
    query_regions: Codes = Field(default_factory=list)
    """The stock's regions, for query exports that are not by state."""
    monroe: Literal["gulf", "atlantic"] = "gulf"
    """The coast of the Florida Keys, which MRIP puts in the Gulf."""
    headboat_areas: Codes = Field(default_factory=list)
    """The stock's areas of the headboat survey. Records go by their state if left out."""
    mrip_headboats: Literal["remove", "keep"] = "remove"
    """What becomes of MRIP's headboat catch where the headboat survey counts it too."""
    for_hire: ForHire | None = None
    misidentified: list[Misidentified] = Field(default_factory=list)
    """In MRIP and `genrec`."""
    mean_weights: MeanWeights = MeanWeights()
    headboat_releases: ReleaseProxy | None = None
    missing_waves: list[MissingWave] = Field(default_factory=list)
