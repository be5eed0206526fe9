"""The logistic production model: a stock's only model, or a check on its catch-at-age model."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import ByYear, Name, NonNegative, Positive, Section, Weight, Year
from otolith.schemas.stock.limits import MAX_REFITS, MAX_REPLICATES
from otolith.schemas.stock.quantities import (
    COUNT,
    DEPLETION,
    FISHING_MORTALITY,
    MULTIPLIER,
    UNSCALED,
    YEARLY_RISE,
    YEARS_COUNTED,
)
from otolith.schemas.units import WeightUnit


def _rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] >= bounds[1]:
        raise ValueError("give two different values, the smaller first")
    return bounds


Bounds = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]


class EstimatedStart(Section):
    """B1/K as a parameter to estimate."""

    bounds: Annotated[Bounds, DEPLETION] = (0.05, 2.0)
    """Lowest and highest value allowed."""
    penalty: Weight = 1.0
    """The weight of ln(B1/K)² in the objective, where B1 is above K."""


def _start_shape(value: Any) -> str:
    return "<estimated>" if isinstance(value, dict | Section) else "<fixed>"


StartingBiomass = Annotated[
    Annotated[Positive, Tag("<fixed>")] | Annotated[EstimatedStart, Tag("<estimated>")],
    Discriminator(_start_shape),
]


class KnownCreep(Section):
    """Catchability that rises in a straight line, by which the index is divided."""

    rate: Annotated[float, YEARLY_RISE]
    """The yearly rise, as a share of the catchability in `since`."""
    since: Year
    """The last year before the rise."""
    until: Year | None = None
    """The last year of the rise."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.until is not None and self.until < self.since:
            raise ValueError("until cannot come before since")
        return self


class ProductionIndex(Section):
    """An index of biomass."""

    weight: Annotated[Positive, UNSCALED] = 1.0
    """Multiplies its squared residuals, relative to those of the other indices."""
    creep: KnownCreep | None = None


class ProductionBootstrap(Section):
    """Refits to resampled residuals, which give bias-corrected 90% intervals."""

    trials: Annotated[int, Field(ge=0, le=MAX_REPLICATES), COUNT] = 1000
    """0 switches the bootstrap off."""

    @model_validator(mode="after")
    def _has_a_spread(self) -> Self:
        if self.trials == 1:
            raise ValueError("one trial gives no interval; give more, or 0 for no bootstrap")
        return self


class PlannedFishing(Section):
    """How hard a projected year is fished. Give one of these keys."""

    catch: Annotated[NonNegative, UNSCALED] | None = None
    """The yield, in the model's unit."""
    f: Annotated[NonNegative, FISHING_MORTALITY] | None = None
    """Fishing mortality, per year."""
    f_over_fmsy: Annotated[NonNegative, MULTIPLIER] | None = None
    """F as a multiple of Fmsy."""
    f_over_current: Annotated[NonNegative, MULTIPLIER] | None = None
    """F as a multiple of that of the last fitted year."""

    @model_validator(mode="after")
    def _one_control(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("give exactly one of catch, f, f_over_fmsy and f_over_current")
        return self


class ProductionProjection(Section):
    """One scenario, from the year after the last fitted one."""

    years: Annotated[int, Field(ge=1, le=200), YEARS_COUNTED] = 10
    """How many years to project."""
    fishing: ByYear[PlannedFishing]
    """The same in all years, or in blocks keyed by their first year."""


class Production(Section):
    """A logistic surplus-production model, conditioned on yield."""

    unit: WeightUnit | None = None
    """Of yield and biomass. That of the yields if left out."""
    indices: dict[Name, ProductionIndex] = Field(default_factory=dict)
    """The indices to fit. If left out, all of `data.other_indices` or, if there are none, all
    the stock's own."""
    first_year: Year | None = None
    """The stock's first year if left out."""
    b1_over_k: Annotated[StartingBiomass, DEPLETION] = EstimatedStart()
    """The first year's biomass as a share of K. A number fixes it."""
    msy_bounds: Annotated[Bounds, UNSCALED] | None = None
    """If left out, 0.01 to 10 times the largest yield."""
    k_bounds: Annotated[Bounds, UNSCALED] | None = None
    """If left out, 0.5 to 500 times the largest yield."""
    max_f: Annotated[Positive, UNSCALED] = 8.0
    """The highest F allowed, per year."""
    starts: Annotated[int, Field(ge=1, le=MAX_REFITS), COUNT] = 30
    """Searches from random points, of which the best is kept."""
    bootstrap: ProductionBootstrap = ProductionBootstrap()
    projections: dict[Name, ProductionProjection] = Field(default_factory=dict)
    """Scenarios by name."""
