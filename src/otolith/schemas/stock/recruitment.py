"""Recruitment, and the population in the first year."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from otolith.schemas.stock.base import ModelYears, NonNegative, Positive, Section, Weight, Year
from otolith.schemas.stock.fishing import MeanF
from otolith.schemas.stock.limits import MAX_YEARS
from otolith.schemas.stock.parameters import Estimate, Parameter, Vector
from otolith.schemas.stock.quantities import (
    AGE,
    CORRELATION,
    DEPLETION,
    FISHING_MORTALITY,
    LOG_DEVIATION,
    LOG_RECRUITS,
    LOG_SD,
    MULTIPLIER,
    STEEPNESS,
    UNSCALED,
)


class DeviationPenalty(Section):
    """An extra `weight` times the sum of squared deviations, over some years."""

    first_year: Year | None = None
    """That of the deviations if left out."""
    last_year: Year | None = None
    """That of the deviations if left out."""
    weight: Weight = 1.0
    """Multiplies the sum of squares."""


class RecruitmentDeviations(Vector):
    """Yearly departures from the curve, on the log scale."""

    years: ModelYears | None = None
    """First and last year with a deviation. All but the model's first year if left out."""
    sum_to_zero: bool | None = None
    """Hold the mean of the deviations at zero, as BAM does. If left out, false; in format 1,
    true."""
    weight: Weight = 1.0
    """Multiplies their lognormal likelihood."""
    penalties: list[DeviationPenalty] = Field(default_factory=list)


BiasCorrection = Annotated[
    Annotated[bool, Tag("<switch>")] | Annotated[Positive, Tag("<factor>")],
    Discriminator(lambda value: "<switch>" if isinstance(value, bool | str) else "<factor>"),
]


class Recruitment(Section):
    """Fish entering the first age."""

    curve: Literal["beverton_holt", "ricker", "mean"] = "beverton_holt"
    """How expected recruits depend on spawning output; with `mean` they do not."""
    log_r0: Annotated[Parameter, LOG_RECRUITS] = Estimate()
    """Natural log of the median number of recruits to the unfished stock."""
    steepness: Annotated[Parameter, STEEPNESS] = Estimate()
    """Beverton-Holt: the share of R0 at a fifth of unfished spawning output. Ricker: the log of
    recruits per spawner at the origin, relative to unfished."""
    sigma: Annotated[Parameter, LOG_SD] = 0.6
    """Standard deviation of the deviations."""
    autocorrelation: Annotated[Parameter, CORRELATION] = 0.0
    """Correlation of one year's deviation with the last."""
    bias_correction: Annotated[BiasCorrection, MULTIPLIER] = True
    """Mean over median recruitment: exp(sigma²/2) if true, 1 if false, or the factor itself."""
    lag_years: Annotated[int, Field(ge=0, le=MAX_YEARS), AGE] | None = None
    """Years from spawning to recruitment. The first age if left out."""
    deviations: Annotated[RecruitmentDeviations, LOG_DEVIATION] = RecruitmentDeviations()


class InitialPart(MeanF):
    """One fleet's part in the fishing mortality before the first year."""

    of: str
    """A fleet, or its discards as `FLEET.discards`."""
    selectivity_of: str | None = None
    """Take the first year's selectivity from this fleet rather than from `of`."""
    share: Annotated[NonNegative, MULTIPLIER] | None = None
    """A given share of `f`, in place of one that follows from the fleets' mean F."""


NameOrPart = Annotated[
    Annotated[str, Tag("<name>")] | Annotated[InitialPart, Tag("<part>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<part>"),
]


class AgeDeviations(Vector):
    """Departures of the first year's older ages from equilibrium, on the log scale."""

    weight: Weight = 1.0
    """Multiplies a penalty on their sum of squares."""


class Depletion(Section):
    """A penalty that holds the first year's biomass near a share of unfished biomass."""

    target: Annotated[Positive, DEPLETION]
    """The share of unfished biomass."""
    weight: Weight = 1.0
    """Multiplies the squared distance from the target."""


class Initial(Section):
    """The first year's population: an equilibrium under the fishing that came before."""

    fleets: list[NameOrPart] | None = None
    """Who fished before the first year. The landings of all fleets if left out."""
    f: Annotated[Parameter, FISHING_MORTALITY] | None = None
    """F before the first year, shared among `fleets` in proportion to their mean F of their
    first three years. If left out, each fleet fished at that mean."""
    shares_relative_to: list[NameOrPart] | None = None
    """The fleets whose mean F adds up to a share of 1. Those of `fleets` if left out."""
    f_multiplier: Annotated[Parameter, MULTIPLIER] = 1.0
    """Multiplies F before the first year."""
    r0_multiplier: Annotated[Parameter, MULTIPLIER] | None = None
    """Recruits before the first year, as a multiple of R0, in place of the equilibrium's."""
    equilibrium: bool | None = None
    """Hold every age at the equilibrium. Otherwise each has a deviation, as recruits do. It has no
    effect beside `age_deviations` or `numbers_at_age`. If left out, false; in format 1, true."""
    age_deviations: Annotated[AgeDeviations, LOG_DEVIATION] | None = None
    depletion: Depletion | None = None
    numbers_at_age: Annotated[list[Positive], UNSCALED] | None = None
    """Fish at each age in the first year, in place of the equilibrium."""
    first_year_survey_mortality: Literal["first_year", "equilibrium"] = "first_year"
    """The mortality that thins the first year's fish before surveys and spawning."""
