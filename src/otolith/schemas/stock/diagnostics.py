"""Tests of the fitted model. Each is on unless it is set to `false`."""

from typing import Annotated, Any, TypeVar

from pydantic import Discriminator, Field, Tag

from otolith.schemas.stock.base import Interval, Positive, Section, Year
from otolith.schemas.stock.limits import MAX_REFITS, MAX_YEARS
from otolith.schemas.stock.quantities import (
    COUNT,
    LOG_SD,
    RELATIVE_CHANGE,
    SHARE,
    UNSCALED,
    YEARS_COUNTED,
)

T = TypeVar("T")
Part = TypeVar("Part", bound=Section)

Refits = Annotated[int, Field(ge=1, le=MAX_REFITS), COUNT]
YearCount = Annotated[int, Field(ge=1, le=MAX_YEARS), YEARS_COUNTED]
Chance = Annotated[float, Field(gt=0, lt=1), SHARE]

Switchable = Annotated[
    Annotated[bool, Tag("<switch>")] | Annotated[T, Tag("<settings>")],
    Discriminator(lambda value: "<settings>" if isinstance(value, dict | Section) else "<switch>"),
]


def switched_on(given: Part | bool, section: type[Part]) -> Part | None:
    """A diagnostic's settings: those `given`, the defaults of `section` for true, or None."""
    if isinstance(given, bool):
        return section() if given else None
    return given


class Convergence(Section):
    """The gradient, the Hessian, bounds and correlations."""

    high_correlation: Chance = 0.95
    """Pairs of estimates that are at least this closely correlated are listed."""


class Jitter(Section):
    """Refits from scattered start values, to look for a better optimum."""

    starts: Refits = 10
    """How many starts to try."""
    spread: Annotated[float, Field(gt=0, le=3), LOG_SD] = 0.3
    """Standard deviation of the log of the factor by which each estimate is moved."""


class MissingCatch(Section):
    """Refits that scale all catches from a year on, by the factor that fits best."""

    from_years: list[Year] | None = None
    """The years to try. Every other one, from 21 to 3 years before the end, if left out."""


class Reweighting(Section):
    """Refits that tune each data set's weight until its residuals have the spread it claims."""

    rounds: Refits = 15
    """The most refits."""
    tolerance: Chance = 0.02
    """Tuning stops when each standard deviation of residuals is within this of 1."""


class Hindcast(Section):
    """Forecasts of data that a peel has not seen."""

    peels: YearCount = 5
    """How many forecasts to make of each data set, the last being of the model's last year."""
    years_ahead: YearCount = 1
    """From a peel's last year to the year that it forecasts."""


class Profile(Section):
    """The values at which one setting is held. A range about its value if both are left out."""

    values: Annotated[list[float], Field(min_length=1, max_length=MAX_REFITS), UNSCALED] | None = (
        None
    )
    """The values themselves."""
    between: Annotated[Interval, UNSCALED] | None = None
    """The lowest and highest of evenly spaced values."""


class Profiles(Section):
    """Refits with one setting held at each of a range of values."""

    of: dict[str, Profile] | None = None
    """By path. Log R0, steepness and natural mortality if left out."""
    points: Annotated[int, Field(ge=3, le=MAX_REFITS), COUNT] = 9
    """How many values to space over a range."""


class LeaveOneOut(Section):
    """Refits that each leave out one index or one set of compositions."""

    data_sets: list[str] | None = None
    """Such as `index.headboat` or `age_composition.trap`. All if left out."""


class SelfTest(Section):
    """Refits to data simulated from the fitted model."""

    replicates: Refits = 40
    """How many data sets to simulate."""


class Scorecard(Section):
    """The limits by which each diagnostic is marked."""

    caution_p: Chance = 0.05
    """A test of residuals gets a caution below this p-value, after allowing for their number."""
    fail_p: Chance = 0.01
    """It fails below this one."""
    mohns_rho: Annotated[tuple[Annotated[float, Field(lt=0)], Positive], RELATIVE_CHANGE] = (
        -0.15,
        0.20,
    )
    """The range that passes. It fails beyond one and a half times these limits."""
    status_change: Annotated[Positive, RELATIVE_CHANGE] = 0.20
    """The relative change in SSB/MSST or F/Fmsy that is large, when data are dropped or tuned."""
    self_test_bias: Annotated[Positive, RELATIVE_CHANGE] = 0.10
    """The median relative error that passes. It fails beyond twice this."""


class Diagnostics(Section):
    """Tests of the fitted model. Write `false` to switch one off."""

    convergence: Switchable[Convergence] = Convergence()
    jitter: Switchable[Jitter] = Jitter()
    residuals: bool = True
    """The spread, runs and trend of each data set's yearly residuals."""
    one_step_ahead: bool = True
    """Residuals of compositions that are independent and normal if the model is right."""
    missing_catch: Switchable[MissingCatch] = MissingCatch()
    reweighting: Switchable[Reweighting] = Reweighting()
    hindcast: Switchable[Hindcast] = Hindcast()
    profiles: Switchable[Profiles] = Profiles()
    leave_one_out: Switchable[LeaveOneOut] = LeaveOneOut()
    age_structured_production: bool = True
    """Refits to catches and indices alone, with selectivity held."""
    self_test: Switchable[SelfTest] = SelfTest()
    sensitivities: Switchable[
        dict[Annotated[str, Field(coerce_numbers_to_str=True)], dict[str, Any]]
    ] = True
    """Runs by name, each with its changes by path. A standard set if left out."""
    scorecard: Switchable[Scorecard] = Scorecard()
