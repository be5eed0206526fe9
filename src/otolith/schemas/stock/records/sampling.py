"""Rules for sampled fish, the compositions made of them, and survey indices."""

from typing import Annotated, Literal

from pydantic import Field

from otolith.schemas.stock.base import Interval, Positive, Section, Span
from otolith.schemas.stock.data import Mode, Text
from otolith.schemas.stock.records.codes import Codes, StateCode

LengthType = Literal["total", "fork", "standard", "curved_fork", "carapace"]


class Conversion(Section):
    """The model's length = intercept + slope * the measured length."""

    slope: Positive
    """The line's slope."""
    intercept_mm: float = 0.0
    """The line's intercept."""


class Samples(Section):
    """Which measured fish count, for compositions and mean weights."""

    length_type: LengthType = "total"
    """That of the model."""
    length_from: dict[LengthType, Conversion] = Field(default_factory=dict)
    """How to convert each other type."""
    lengths_mm: Interval | None = None
    """Fish outside this range are left out."""
    round_to_mm: Positive | None = None
    """Round lengths to this before binning, with halves going up."""
    tails: Literal["pool", "drop"] = "pool"
    """What becomes of fish beyond the first and last length bin."""
    tip_areas: Codes = Field(default_factory=list)
    """The stock's areas in TIP. A fish with no area goes by its state."""
    border_counties: Codes = Field(default_factory=list)
    """Counties, such as Monroe, whose TIP fish are left out if they have no area."""
    regions: dict[Text, list[StateCode]] = Field(default_factory=dict)
    """States that are one stratum, such as `{south: [GA, FL]}`."""


class Weighting(Section):
    """How sampled fish are raised to a composition, and which years are kept."""

    by_trip: bool = True
    """Raise each trip's sample to its catch, and MRIP's fish by their survey weights."""
    by_landings: Literal["weight", "numbers", "none"] | None = None
    """Raise each stratum to its landings: by default in weight if commercial, else in numbers."""
    strata: list[Literal["state", "mode", "wave", "season"]] = Field(default=["state"])
    """Within a year. A season is four months. Commercial landings are by state alone."""
    years: Span | None = None
    """First and last year to keep. The model's if left out."""
    min_fish: Annotated[int, Field(ge=1)] = 30
    """Years with fewer are left out."""
    min_trips: Annotated[int, Field(ge=1)] = 1
    """Years with fewer are left out."""
    sample_size: Literal["trips", "fish"] = "trips"
    """What the likelihood takes as the sample size."""


class AgeWeighting(Weighting):
    """How aged fish are raised to a composition, and which years are kept."""

    by_length: bool = True
    """Reweight the aged fish to the year's length composition, where there is one."""
    oldest_age: Annotated[int, Field(ge=1, le=300)] | None = None
    """The plus group. The model's if left out."""


class Sampled(Section):
    """The compositions of one fleet's landings, or of a survey."""

    lengths: Weighting | None = None
    ages: AgeWeighting | None = None
    gears: list[Text] = Field(default_factory=list)
    """The gear groups whose fish count. With `modes`, those of its landings if left out."""
    modes: list[Mode] = Field(default_factory=list)
    """The recreational modes whose fish count."""
    projects: Codes = Field(default_factory=list)
    """For a survey, the projects whose fish count. All if left out."""


class NominalIndex(Section):
    """A survey's mean catch in numbers, with the CV of that mean."""

    projects: Codes = Field(default_factory=list)
    """All if left out."""
    gears: Codes = Field(default_factory=list)
    """All if left out."""
    per: Literal["set", "hour"] = "set"
    """The unit of effort."""
