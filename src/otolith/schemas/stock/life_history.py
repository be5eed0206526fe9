"""Biology that is estimated from specimen records. Each step runs if its key is there."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from otolith.schemas.stock.base import ByYear, Name, NonNegative, Positive, Section, Span
from otolith.schemas.stock.data import Text
from otolith.schemas.stock.quantities import (
    AGE,
    AGE_AT_LENGTH_ZERO,
    LENGTH,
    LONGEVITY,
    MARKER_HOURS,
    SEASON_DAYS,
)

Measure = Literal[
    "total_length_mm",
    "fork_length_mm",
    "standard_length_mm",
    "whole_weight_kg",
    "gutted_weight_kg",
]


class FromSpecimens(Section):
    """Which specimens a step uses."""

    years: Span | None = None
    """First and last year of capture. All years if left out."""
    fleets: list[Text] = Field(default_factory=list)
    """The fleets or surveys that caught them. All if left out."""


class SizeLimit(Section):
    """The lengths that could be kept, in the kind of length that growth is fitted in."""

    min_mm: Annotated[NonNegative, LENGTH] = 0.0
    """0 is no limit."""
    max_mm: Annotated[Positive, LENGTH] | None = None
    """The top of a slot limit."""

    @model_validator(mode="after")
    def _leaves_a_slot(self) -> Self:
        if self.max_mm is not None and self.max_mm <= self.min_mm:
            raise ValueError("max_mm must be above min_mm")
        return self


class GrowthEstimation(FromSpecimens):
    """Von Bertalanffy growth, corrected for size limits."""

    sex: Literal["female", "male"] | None = None
    """All fish if left out."""
    t0: Annotated[float, AGE_AT_LENGTH_ZERO] | None = None
    """Fixes the age at length zero, in years. Estimated if left out."""
    spread: Literal["cv", "sd"] = "cv"
    """Whether the CV or the standard deviation of length is the same at all ages."""
    size_limits: dict[Text, ByYear[SizeLimit]] = Field(default_factory=dict)
    """By fleet. One that is not named was under no limit."""


class Conversion(FromSpecimens):
    """A line that fills in one measure from another."""

    given: Measure
    """The measure that a fish has."""
    wanted: Measure
    """The measure to fill in from it."""
    through_origin: bool = False
    """Fix the intercept at 0."""

    @model_validator(mode="after")
    def _two_of_a_kind(self) -> Self:
        if self.given == self.wanted or self.given[-2:] != self.wanted[-2:]:
            raise ValueError("convert one length to another, or one weight to another")
        return self


class WeightEstimation(FromSpecimens):
    """Weight = a * length^b."""

    method: Literal["log_linear", "nonlinear"] = "log_linear"
    """Least squares on the logarithms, corrected to the mean, or on the weights themselves."""
    basis: Literal["whole", "gutted"] = "whole"
    """The weight that is fitted."""


class OgiveEstimation(FromSpecimens):
    """A proportion that rises with age or length."""

    by: Literal["age", "length"] = "age"
    """What the proportion rises with."""
    link: Literal["logit", "probit", "gompertz", "lowest_aic"] = "logit"
    """The link function, or whichever of them has the lowest AIC."""
    periods: list[Span] = Field(default_factory=list)
    """First and last year of each period that has its own curve. One curve if left out."""
    between_periods: Literal["step", "linear"] = "linear"
    """Whether a period's proportions hold until the next, or move to them in a straight line."""

    @model_validator(mode="after")
    def _periods_are_apart(self) -> Self:
        for earlier, later in pairwise(sorted(self.periods)):
            if earlier[1] >= later[0]:
                raise ValueError(f"two periods both hold {later[0]}; give each year to one")
        return self


class FecundityEstimation(FromSpecimens):
    """Eggs in a batch, by size."""

    of: Literal["length_mm", "weight_g"] = "length_mm"
    """The measure of size."""
    form: Literal["linear", "power", "exponential"] = "power"
    """How eggs rise with size."""


class FrequencyEstimation(FromSpecimens):
    """Batches in a year, from the share of mature females with a marker of spawning."""

    season_days: Annotated[float, Field(gt=0, le=366), SEASON_DAYS]
    """The length of the spawning season."""
    marker_hours: Annotated[Positive, MARKER_HOURS] = 24.0
    """How long the marker can be seen."""
    by: Literal["age", "length"] | None = None
    """What the share is logistic in. The same for all females if left out."""


class MortalityEstimation(Section):
    """Natural mortality from longevity, or from growth."""

    method: Literal["hamel_cope", "then", "hoenig", "then_growth"] = "hamel_cope"
    """The published estimator to use."""
    max_age: Annotated[Positive, LONGEVITY] | None = None
    """Longevity, in years. The oldest specimen's age if left out."""


class AgeingErrorEstimation(FromSpecimens):
    """An ageing-error matrix, from repeated readings."""

    spread: Literal["cv", "sd", "power"] = "cv"
    """The error has one CV, one standard deviation, or one that is a power of age."""


class CatchCurves(Section):
    """Total mortality from the age compositions, as a check on the model."""

    fleets: list[Text] = Field(default_factory=list)
    """All with age compositions if left out."""
    first_age: Annotated[int, Field(ge=0), AGE] | None = None
    """The youngest fully selected age. That after the most numerous if left out."""
    by: Literal["year", "cohort"] = "year"
    """Follow the ages within each year's catch, or each cohort through the years."""


class LifeHistory(Section):
    """The steps that estimate biology."""

    length: Literal["total", "fork", "standard"] = "total"
    """The kind of length that all curves are fitted in."""
    sampled_fish: bool = False
    """Also use the fish of the sampling programmes' records, beside those of `data.specimens`."""
    draw: bool = True
    """The ensemble draws each estimated curve from its covariance."""
    conversions: list[Conversion] = Field(default_factory=list)
    """Applied in order, before the other steps."""
    growth: GrowthEstimation | None = None
    growth_curves: dict[Name, GrowthEstimation] = Field(default_factory=dict)
    """Other growth curves by name, such as that of females."""
    length_weight: WeightEstimation | None = None
    female_maturity: OgiveEstimation | None = None
    sex_change: OgiveEstimation | None = None
    """The proportion male."""
    batch_fecundity: FecundityEstimation | None = None
    spawning_frequency: FrequencyEstimation | None = None
    natural_mortality: MortalityEstimation | None = None
    ageing_error: AgeingErrorEstimation | None = None
    catch_curves: CatchCurves | None = None

    @property
    def steps(self) -> list[str]:
        """Those that are asked for, by their paths within this section."""
        return [
            *(f"conversions.{place}" for place in range(len(self.conversions))),
            *(f"growth_curves.{name}" for name in self.growth_curves),
            *(name for name, step in self if isinstance(step, Section)),
        ]
