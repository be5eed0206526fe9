"""Fishing mortality: years without data, and penalties."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from otolith.schemas.stock.base import ModelYear, ModelYears, Positive, Section, Span, Weight
from otolith.schemas.stock.parameters import Phase
from otolith.schemas.stock.quantities import FISHING_MORTALITY, MULTIPLIER, UNSCALED, YEARS_COUNTED


def _years_shape(value: object) -> str:
    if isinstance(value, list | tuple):
        return "<span>"
    return "<word>" if isinstance(value, str) else "<count>"


DataYears = Annotated[
    Annotated[int, Field(ge=1), YEARS_COUNTED, Tag("<count>")]
    | Annotated[Span, Tag("<span>")]
    | Annotated[Literal["all"], Tag("<word>")],
    Discriminator(_years_shape),
]


class MeanF(Section):
    """The geometric mean of a fleet's F over some of its years with data."""

    mean_of_years: DataYears = 3
    """A count of its first years with data, a first and last year, or `all`."""
    trend_of: str | None = None
    """Take its mean of all years, times this other fleet's mean of `mean_of_years` relative to
    that fleet's mean of all years."""


class FilledF(MeanF):
    """F in years that have no catch data, where it would otherwise be zero."""

    years: ModelYears
    """First and last year to fill."""
    of: str | None = None
    """Take F from this fleet, or from its discards as `FLEET.discards`, rather than its own."""
    same_year: bool = False
    """Take the F that `of` has in each year, rather than a mean."""
    times: Annotated[Positive, MULTIPLIER] = 1.0
    """Multiplies the F that is taken."""


class HighF(Section):
    """A penalty on years whose full F passes a limit."""

    above: Annotated[Positive, UNSCALED] = 3.0
    """The limit, per year."""
    form: Literal["exponential", "squared"] = "exponential"
    """exp(excess) - 1, or the square of the excess."""
    weight: Weight = 1.0
    """Multiplies the penalty."""


class SmoothF(Section):
    """A penalty on squared changes of full F from one year to the next."""

    years: ModelYears
    """First and last year whose full F is compared."""
    weight: Weight = 1.0
    """Multiplies the penalty."""


class TargetF(Section):
    """A penalty that pulls one year's full F towards a value, to guide the search."""

    year: ModelYear
    """The year whose full F is pulled."""
    f: Annotated[Positive, FISHING_MORTALITY]
    """The value, per year."""
    weight: Weight = 1.0
    """Multiplies the squared distance."""
    last_phase: Phase | None = None
    """The penalty is dropped after this phase. It stays if left out."""


class Fishing(Section):
    """Fishing mortality of all fleets together."""

    full_f: Literal["apical", "sum", "sum_of_landings"] = "apical"
    """A year's full F: the most at any age, or the sum over fleets with or without discards."""
    high_f: HighF | None = None
    smooth_f: SmoothF | None = None
    target_f: TargetF | None = None
