"""What is done with the fitted model."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import Interval, Positive, Section, Span

MsstRule = Annotated[
    Annotated[float, Field(gt=0, le=1), Tag("<share>")]
    | Annotated[Literal["one_minus_m"], Tag("<word>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<share>"),
]


class ReferencePoints(Section):
    """The yardsticks of stock status."""

    basis: Literal["msy", "spr"] = "msy"
    """Judge status against MSY, or against the F that leaves `spr_percent`."""
    spr_percent: Annotated[float, Field(gt=0, lt=100)] = 30.0
    """Spawning output per recruit at the proxy F, as a percentage of the unfished value."""
    spr_recruits: Literal["curve", "mean_estimated"] = "curve"
    """Recruits at the proxy F: the curve's equilibrium, or the mean of those estimated."""
    spr_recruit_years: Span | None = None
    """The years of that mean. Those with recruitment deviations if left out."""
    msst: MsstRule = 0.75
    """The overfished threshold, as a share of reference spawning output, or `one_minus_m`."""
    current_years: Annotated[int, Field(ge=1)] = 3
    """Current F and fleet shares are geometric means of this many final years."""
    max_f: Positive = 3.0
    """The highest F searched, per year."""
    f_step: Positive | None = None
    """Fmsy and the proxy F are the best multiples of this, as in BAM. Exact if left out."""


class Distribution(Section):
    """A distribution to draw a setting from. Give one of the first four keys."""

    normal: tuple[float, Positive] | None = None
    """Mean and standard deviation."""
    lognormal: tuple[Positive, Positive] | None = None
    """Median, and standard deviation of the logarithm."""
    uniform: Interval | None = None
    """Lowest and highest value."""
    beta: tuple[Positive, Positive] | None = None
    """The two shape parameters."""
    between: Interval | None = None
    """Truncates the distribution to this range."""

    @model_validator(mode="after")
    def _one_family(self) -> Self:
        families = (self.normal, self.lognormal, self.uniform, self.beta)
        if sum(family is not None for family in families) != 1:
            raise ValueError("give exactly one of normal, lognormal, uniform and beta")
        return self


class Ensemble(Section):
    """Monte Carlo/bootstrap refits, to resampled data and drawn settings."""

    replicates: Annotated[int, Field(ge=0)] = 1000
    """0 switches the ensemble off."""
    seed: Annotated[int, Field(ge=0)] = 1
    """A replicate depends only on this and its own number."""
    resample: list[Literal["landings", "discards", "indices", "compositions"]] = Field(
        default=["landings", "discards", "indices", "compositions"]
    )
    """The data that are resampled."""
    draw: dict[str, Distribution] = Field(default_factory=dict)
    """Settings to draw, by path. An estimated parameter that is drawn is held at its draw."""
    cold_starts: Annotated[int, Field(ge=0)] = 4
    """This many replicates are fitted again from the start values, to look for a better optimum."""


class Retrospective(Section):
    """Refits with the last years of data left out."""

    peels: Annotated[int, Field(ge=0)] = 5
    """The most years to leave out. 0 switches the analysis off."""
    changes: dict[int, dict[str, Any]] = Field(default_factory=dict)
    """Settings to change in a peel: by years left out, then by path."""
