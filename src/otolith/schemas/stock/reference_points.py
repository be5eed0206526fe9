"""Reference points, and the rules for stock status."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import Interval, ModelYears, Positive, Section
from otolith.schemas.stock.quantities import (
    COUNT,
    F_STEP,
    LOG_SD,
    PERCENT,
    SHARE,
    UNSCALED,
    YEARS_COUNTED,
)

MsstRule = Annotated[
    Annotated[float, Field(gt=0, le=1), Tag("<share>")]
    | Annotated[Literal["one_minus_m", "one_minus_m_or_half", "lowest_ssb"], Tag("<word>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<share>"),
]
Percent = Annotated[float, Field(gt=0, lt=100), PERCENT]


class ExternalCurve(Section):
    """A stock-recruit curve fitted to the model's estimates, by least squares on logs."""

    curve: Literal["beverton_holt", "ricker"] = "beverton_holt"
    """Its form."""
    years: ModelYears | None = None
    """First and last year of recruits to fit. Those with recruitment deviations if left out."""
    steepness_bounds: Annotated[Interval, UNSCALED] | None = None
    """If left out, 0.21 to 0.99 for Beverton-Holt and 0.01 to 6 for Ricker."""
    bootstrap: Annotated[int, Field(ge=0, le=100_000), COUNT] = 1000
    """The base fit's curve is fitted again to this many resamples of its residuals."""

    @model_validator(mode="after")
    def _possible_steepness(self) -> Self:
        lower, upper = self.steepness_range
        if self.curve == "beverton_holt" and not 0.2 < lower <= upper < 1:
            raise ValueError("steepness_bounds must lie above 0.2 and below 1")
        if lower <= 0:
            raise ValueError("steepness_bounds must lie above 0")
        return self

    @property
    def steepness_range(self) -> tuple[float, float]:
        return self.steepness_bounds or ((0.01, 6.0) if self.curve == "ricker" else (0.21, 0.99))


class SimulatedMsy(Section):
    """MSY as the best median yield of populations with random recruitment."""

    populations: Annotated[int, Field(ge=0, le=100_000), COUNT] = 200
    """0 switches the simulation off."""
    years: Annotated[int, Field(ge=20, le=1000), COUNT] = 200
    """Each population is fished this long, and the second half counts."""
    sigma: Annotated[Positive, LOG_SD] | None = None
    """Standard deviation of log recruitment about the curve. The fit's if left out."""
    truncate_sd: Annotated[Positive, UNSCALED] | None = None
    """No deviation goes beyond this many standard deviations."""


class ReferencePoints(Section):
    """The yardsticks of stock status."""

    basis: Literal["msy", "spr"] = "msy"
    """Judge status against MSY, or against the F that leaves `spr_percent`."""
    spr_percent: Percent = 30.0
    """Spawning output per recruit at the proxy F, as a percentage of the unfished value."""
    spr_recruits: Literal["curve", "mean_estimated"] = "curve"
    """Recruits at the proxy F: the curve's equilibrium, or the mean of those estimated."""
    spr_recruit_years: ModelYears | None = None
    """The years of that mean. Those with recruitment deviations if left out."""
    external_curve: ExternalCurve | None = None
    """Replaces the model's own curve in reference points and projections."""
    msst: Annotated[MsstRule, SHARE] = 0.75
    """The overfished threshold: a share of reference spawning output, `one_minus_m`, the greater
    of that and a half (`one_minus_m_or_half`), or the `lowest_ssb` of any year."""
    current_years: Annotated[int, Field(ge=1), YEARS_COUNTED] = 3
    """Current F and fleet shares are means of this many final years."""
    current_f_years: Annotated[int, Field(ge=1), YEARS_COUNTED] | None = None
    """Another number of final years for current F alone."""
    current_f_mean: Literal["geometric", "arithmetic"] = "geometric"
    """How those years' F is averaged."""
    current_ssb: Literal["last_year", "next_year"] = "last_year"
    """Judge the spawning output of the model's last year, or of the year after it."""
    max_f: Annotated[Positive, UNSCALED] = 3.0
    """The highest F searched, per year."""
    f_step: Annotated[Positive, F_STEP] | None = None
    """Fmsy and the proxy F are the best multiples of this, as in BAM. Exact if left out."""
    other_spr_percents: list[Percent] = Field(default=[20.0, 30.0, 40.0, 50.0])
    """The F that leaves each of these is reported too."""
    percents_of_reference: Annotated[list[Positive], PERCENT] = Field(default=[65.0, 75.0, 85.0])
    """Yield is reported at each of these percentages of the reference F."""
    simulated_msy: SimulatedMsy = SimulatedMsy()
