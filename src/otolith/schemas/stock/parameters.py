"""Parameters: numbers that are fixed, estimated, or shared with another setting."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import Interval, LogSd, Positive, Section, Weight, has_key
from otolith.schemas.stock.quantities import COUNT, INHERITED, UNSCALED

Phase = Annotated[int, Field(ge=1), COUNT]
Own = Annotated[float, INHERITED]


class Prior(Section):
    """A prior density. Give one of `normal`, `lognormal` and `beta`."""

    normal: tuple[Own, Annotated[Positive, UNSCALED]] | None = None
    """Mean and standard deviation."""
    lognormal: tuple[Annotated[Positive, INHERITED], LogSd] | None = None
    """Median, and standard deviation of the logarithm."""
    beta: tuple[Annotated[Positive, INHERITED], Annotated[Positive, UNSCALED]] | None = None
    """Mean and standard deviation, not the shape parameters that a draw's `beta` takes."""
    weight: Weight = 1.0
    """Multiplies the prior's term in the objective."""

    @model_validator(mode="after")
    def _one_valid_density(self) -> Self:
        if sum(given is not None for given in (self.normal, self.lognormal, self.beta)) != 1:
            raise ValueError("give exactly one of normal, lognormal and beta")
        if self.beta and self.beta[1] * self.beta[1] >= self.beta[0] * (1 - self.beta[0]):
            raise ValueError("a beta prior needs a mean below 1 and sd² below mean * (1 - mean)")
        return self


class Estimate(Section):
    """A parameter to estimate. Whatever is left out gets a default that suits the parameter."""

    start: Own | None = None
    """Where the search begins."""
    bounds: Annotated[Interval, INHERITED] | None = None
    """Lowest and highest value allowed."""
    phase: Phase | None = None
    """The parameter is held at its start until this phase of the search."""
    prior: Annotated[Prior, INHERITED] | None = None

    @model_validator(mode="after")
    def _starts_within_bounds(self) -> Self:
        if self.bounds is None:
            return self
        lower, upper = self.bounds
        if lower == upper:
            raise ValueError("the bounds are equal; to fix a parameter, write it as a number")
        if self.start is not None and not lower <= self.start <= upper:
            raise ValueError(f"start {self.start:g} is outside the bounds {lower:g} to {upper:g}")
        return self


class Shared(Section):
    """The same parameter as another."""

    same_as: str
    """The other parameter's path, such as `fleets.trap.selectivity.1962.slope`. A whole
    curve's `same_as` takes a fleet's name instead."""


def parameter_shape(value: Any) -> str:
    if not isinstance(value, dict | Section):
        return "<fixed>"
    return "<shared>" if has_key(value, "same_as") else "<estimated>"


Parameter = Annotated[
    Annotated[float, Tag("<fixed>")]
    | Annotated[Estimate, Tag("<estimated>")]
    | Annotated[Shared, Tag("<shared>")],
    Discriminator(parameter_shape),
]

NumberOrList = Annotated[
    Annotated[float, Tag("<number>")] | Annotated[list[float], Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list | tuple) else "<number>"),
]


class Vector(Section):
    """A run of parameters, one for each year or age."""

    start: Annotated[NumberOrList, INHERITED] | None = None
    """One start value for all, or a list from the first year or age on."""
    bounds: Annotated[Interval, INHERITED] | None = None
    """Lowest and highest value allowed."""
    phase: Phase | None = None
    """The values are held at their start until this phase of the search."""
    fixed: bool = False
    """Keep the start values rather than estimating them."""
