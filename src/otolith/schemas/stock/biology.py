"""Growth, weight, natural mortality and spawning."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from otolith.schemas.stock.base import ByYear, Fraction, Positive, Section, Span
from otolith.schemas.stock.curves import Curve
from otolith.schemas.stock.limits import MAX_BINS
from otolith.schemas.stock.parameters import Parameter
from otolith.schemas.stock.quantities import (
    AGE,
    AGE_AT_LENGTH_ZERO,
    GROWTH_RATE,
    LENGTH,
    LENGTH_CLASSES,
    LENGTH_CV,
    LENGTH_SD,
    LINF,
    MORTALITY_AT_AGE,
    MORTALITY_EXPONENT,
    NATURAL_MORTALITY,
    SHARE,
    UNSCALED,
    WEIGHT_AT_AGE,
    WEIGHT_EXPONENT,
)
from otolith.schemas.units import MassUnit, WeightBasis


class Growth(Section):
    """Von Bertalanffy growth. Each age takes its length at mid-year."""

    linf_mm: Annotated[Parameter, LINF]
    """Asymptotic length."""
    k: Annotated[Parameter, GROWTH_RATE]
    """Growth rate, per year."""
    t0: Annotated[Parameter, AGE_AT_LENGTH_ZERO] = 0.0
    """Age at length zero, in years."""
    cv: Annotated[Parameter, LENGTH_CV] = 0.1
    """Coefficient of variation of length at age."""
    cv_multiplier_at_age: Annotated[Curve, UNSCALED] = 1.0
    """Multiplies `cv`, where the spread of lengths differs by age."""
    sd_mm: Annotated[Parameter, LENGTH_SD] | None = None
    """A standard deviation of length that is the same at all ages, in place of `cv`."""


class LengthWeight(Section):
    """Weight = a * length^b, with length in mm."""

    a: Annotated[Positive, UNSCALED]
    """The coefficient."""
    b: Annotated[Positive, WEIGHT_EXPONENT]
    """The exponent."""
    unit: MassUnit = "kg"
    """The unit of the weight that this gives."""
    basis: WeightBasis = "whole"
    """Whether this gives whole or gutted weight."""


class LengthBins(Section):
    """Length bins, shared by all length compositions."""

    midpoints_mm: (
        Annotated[list[Positive], Field(min_length=2, max_length=MAX_BINS), LENGTH_CLASSES] | None
    ) = None
    """Those of the length compositions if left out."""
    lower_edges_mm: Annotated[list[float], LENGTH_CLASSES] | None = None
    """If left out, halfway between midpoints, and 0 for the first bin."""
    upper_edges_mm: Annotated[list[float], LENGTH_CLASSES] | None = None
    """For all bins but the last, which is open. If left out, halfway between midpoints."""
    probability: Literal["between_edges", "density_at_midpoint"] = "between_edges"
    """How the normal distribution of length at age is turned into a chance for each bin."""


class CatchWeight(Section):
    """Where the weight at age of a catch comes from."""

    growth: str | None = None
    """One of `growth_curves`. The population's curve if left out."""
    length_weight: LengthWeight | None = None
    """The stock's if left out."""
    length: Literal["growth_curve", "mean_of_bins"] = "growth_curve"
    """Weigh each age at its curve's length, or at its mean length over the length bins."""
    above_mm: Annotated[Positive, LENGTH] | None = None
    """With `mean_of_bins`, count only bins with a midpoint from this length up."""
    below_mm: Annotated[Positive, LENGTH] | None = None
    """With `mean_of_bins`, count only bins with a midpoint under this length."""
    whole_kg: Annotated[Curve, WEIGHT_AT_AGE] | None = None
    """Whole weight at age, in place of all of the above."""


class Lorenzen(Section):
    """Natural mortality that is a power of size."""

    of: Literal["weight", "length"] = "weight"
    """The measure of size."""
    exponent: Annotated[float, MORTALITY_EXPONENT] | None = None
    """If left out, -0.305 for weight and -1 for length."""
    ages: Annotated[Span, AGE] | None = None
    """The ages over which it averages `natural_mortality`. The model's if left out."""
    growth: str | None = None
    """One of `growth_curves`. The population's curve if left out."""


class MortalityAtAge(Section):
    """How natural mortality varies with age. Give `lorenzen`, or `values` and `for_rate`."""

    lorenzen: Lorenzen | None = None
    values: Annotated[Curve, MORTALITY_AT_AGE] | None = None
    """Natural mortality at age, per year."""
    for_rate: Annotated[Positive, NATURAL_MORTALITY] | None = None
    """The `natural_mortality` that `values` stand for. Another rate scales them in proportion."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = (self.lorenzen is not None, self.values is not None, self.for_rate is not None)
        if given not in {(True, False, False), (False, True, True)}:
            raise ValueError("give either lorenzen, or both values and for_rate")
        return self


class SizeRelation(Section):
    """A quantity that depends on size x: `intercept + a * x^b`, or `exp(a + b * x)`."""

    form: Literal["power", "exponential"] = "power"
    """The first of those two formulas, or the second."""
    of: Literal["length_mm", "weight_g"] = "length_mm"
    """What x is. Weight is whole weight."""
    intercept: Annotated[float, UNSCALED] = 0.0
    """Added to the result."""
    a: Annotated[float, UNSCALED]
    """The first coefficient."""
    b: Annotated[float, UNSCALED] = 1.0
    """The second coefficient."""
    convert_size: Annotated[tuple[float, float], UNSCALED] = (0.0, 1.0)
    """Intercept and slope of a line applied to x first, such as total to fork length."""
    smallest_size: Annotated[Positive, LENGTH] | None = None
    """Fish with x under this take `when_smaller`."""
    when_smaller: Annotated[float, UNSCALED] = 0.0
    """The value for fish under `smallest_size`."""


class Spawning(Section):
    """Spawning output, as mature biomass unless `gonad_weight_g` or eggs are given."""

    time: Fraction = 0.0
    """The fraction of the year that has passed at spawning."""
    proportion_female: Annotated[ByYear[Curve], SHARE] = 0.5
    """The share of each age that is female."""
    female_maturity: Annotated[ByYear[Curve], SHARE] | None = None
    """The share of females that are mature. Needed unless `life_history` estimates it."""
    male_maturity: Annotated[ByYear[Curve], SHARE] = 0.0
    """The share of males that are mature, where their biomass counts too."""
    growth: str | None = None
    """One of `growth_curves`, for the size of spawners. The population's curve if left out."""
    gonad_weight_g: SizeRelation | None = None
    """Measures spawning output as the weight of gonads, in tonnes."""
    eggs_per_batch: SizeRelation | None = None
    """Measures spawning output in eggs."""
    eggs_at_age: Annotated[Curve, UNSCALED] | None = None
    """Eggs per batch, given by age rather than by size."""
    batches: Annotated[Curve, UNSCALED] = 1.0
    """Batches of eggs in a year."""
    eggs_per_unit: Annotated[Positive, UNSCALED] = 1.0
    """Eggs in one unit of spawning output, such as 1e6."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        measures = (self.gonad_weight_g, self.eggs_per_batch, self.eggs_at_age)
        if sum(measure is not None for measure in measures) > 1:
            raise ValueError("give only one of gonad_weight_g, eggs_per_batch and eggs_at_age")
        return self
