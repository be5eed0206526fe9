"""Curves over ages, for selectivity and for biology such as maturity."""

from __future__ import annotations

from typing import Annotated, Any, Literal, get_args

from pydantic import Discriminator, Field, Tag

from otolith.schemas.stock.base import Fraction, ModelYears, Positive, Section, Year, has_key
from otolith.schemas.stock.parameters import (
    Estimate,
    NumberOrList,
    Parameter,
    Shared,
    Vector,
    parameter_shape,
)
from otolith.schemas.stock.quantities import (
    AGE,
    AGE_ON_CURVE,
    INHERITED,
    LENGTH,
    LOG_VALUE,
    SHARE,
    UNSCALED,
)


class Logit(Section):
    """A value between 0 and 1, as a parameter on the logit scale."""

    logit: Annotated[Parameter, LOG_VALUE]


ValueAtAge = Annotated[
    Annotated[float, Tag("<fixed>")]
    | Annotated[Estimate, Tag("<estimated>")]
    | Annotated[Shared, Tag("<shared>")]
    | Annotated[Logit, Tag("<logit>")],
    Discriminator(lambda value: "<logit>" if has_key(value, "logit") else parameter_shape(value)),
]


class Adjustable(Section):
    """Adjustments that any curve can have. They apply in the order listed."""

    shift_ages: Annotated[int, AGE_ON_CURVE] = 0
    """Each age takes the value of the age this much older; ages past either end take 0."""
    rescale: bool = False
    """Divide the curve by its maximum."""
    hold_from_age: Annotated[int, AGE] | None = None
    """Older ages take the value at this age."""
    flat_after_peak: bool = False
    """Ages past the peak take the peak's value."""
    at_ages: dict[Annotated[int, AGE], Annotated[ValueAtAge, INHERITED]] = Field(
        default_factory=dict
    )
    """Values that replace the curve's at these ages."""


class AnnualDeviations(Vector):
    """Yearly shifts of the age at 50%, which sum to zero."""

    years: ModelYears
    """First and last year with a shift."""
    sd: Annotated[Positive, AGE_ON_CURVE] | None = None
    """Standard deviation of a normal penalty on the shifts, in years. None if left out."""


class Rising(Adjustable):
    """What the curves with a logistic rising limb share."""

    a50: Annotated[Parameter, AGE_ON_CURVE] = Estimate()
    """Age at which the rising limb reaches one half."""
    slope: Annotated[Parameter, UNSCALED] = Estimate()
    """Steepness of the rising limb, per year."""
    a50_deviations: Annotated[AnnualDeviations, AGE_ON_CURVE] | None = None


class Logistic(Rising):
    """Rises from 0 to 1."""

    form: Literal["logistic"]


class DoubleLogistic(Rising):
    """A dome: a rising logistic times a falling one."""

    form: Literal["double_logistic"]
    descent_offset: Annotated[Parameter, AGE_ON_CURVE] = Estimate()
    """Years from `a50` to the age at which the falling limb is at one half."""
    descent_slope: Annotated[Parameter, UNSCALED] = Estimate()
    """Steepness of the falling limb, per year."""
    rescale: bool = True
    """Divide the curve by its maximum."""


class LogisticExponential(Rising):
    """Logistic below the peak age, 1 at it, and a half bell curve above."""

    form: Literal["logistic_exponential"]
    peak_age: Annotated[int, AGE_ON_CURVE]
    """The age that is fully selected."""
    descent_width: Annotated[Parameter, UNSCALED] = Estimate()
    """Years past the peak at which the curve has fallen to 1/e."""


class JoinedLogistic(Rising):
    """Logistic below the peak age, 1 at it, and a logistic fall to a floor above."""

    form: Literal["joined_logistic"]
    peak_age: Annotated[int, AGE_ON_CURVE]
    """The age that is fully selected."""
    descent_a50: Annotated[Parameter, AGE_ON_CURVE] = Estimate()
    """Age at which the curve is halfway down to the floor."""
    descent_slope: Annotated[Parameter, UNSCALED] = Estimate()
    """Steepness of the falling limb, per year."""
    floor: Annotated[Parameter, SHARE] = 0.0
    """The value that the oldest ages tend to."""


class Ogive(Adjustable):
    """A binomial regression's curve: the inverse link of intercept + coefficient * size."""

    form: Literal["ogive"]
    link: Literal["logit", "probit", "gompertz"] = "logit"
    """The link function of the regression."""
    by: Literal["age", "length"] = "age"
    """The size: age in years, or mean length at age in mm."""
    intercept: Annotated[Parameter, UNSCALED]
    coefficient: Annotated[Parameter, UNSCALED]
    times: Annotated[Positive, INHERITED] = 1.0
    """The value that the curve tends to."""
    growth: str | None = None
    """One of `growth_curves`, for the length. The population's curve if left out."""


class Given(Adjustable):
    """Values typed in."""

    form: Literal["given"]
    values: Annotated[NumberOrList, INHERITED]
    """One value for all ages, or a list from the first age to the last."""


class FromTable(Adjustable):
    """Values from the biology table, which may change from year to year."""

    table: str
    """The quantity's name in that table."""


class BelowSizeLimit(Adjustable):
    """The chance of being shorter than a size limit."""

    form: Literal["below_size_limit"]
    size_limit_mm: Annotated[Positive, LENGTH]
    """In the same kind of length as the growth curve."""
    growth: str | None = None
    """One of `growth_curves`. The population's curve if left out."""


class SameAs(Adjustable):
    """Another selectivity."""

    same_as: str
    """The name of a fleet or survey, or a fleet's discards as `FLEET.discards`. It is not a path,
    as a parameter's `same_as` is."""
    year: Year | None = None
    """Take its curve of this year. If left out, each year takes that year's curve."""


class Maximum(Adjustable):
    """At each age, the most that another selectivity reaches in any year."""

    form: Literal["maximum"]
    of: str
    """A fleet or survey, or a fleet's discards as `FLEET.discards`."""


class Difference(Adjustable):
    """One curve less another, and never below zero."""

    form: Literal["difference"]
    of: Annotated[Curve, INHERITED]
    minus: Annotated[Curve, INHERITED]


class MixturePart(Section):
    share: Fraction
    """The part's weight in the sum."""
    curve: Annotated[Curve, INHERITED]


class Mixture(Adjustable):
    """A weighted sum of curves."""

    form: Literal["mixture"]
    parts: Annotated[list[MixturePart], Field(min_length=1), INHERITED]


def _curve_shape(value: Any) -> str | None:
    for key in ("same_as", "table"):
        if has_key(value, key):
            return f"<{key}>"
    if not isinstance(value, dict | Section):
        return "<values>"
    return f"<{value.get('form') if isinstance(value, dict) else getattr(value, 'form', None)}>"


_NAMED_FORMS = (
    Logistic,
    DoubleLogistic,
    LogisticExponential,
    JoinedLogistic,
    Ogive,
    Given,
    BelowSizeLimit,
    Maximum,
    Difference,
    Mixture,
)
FORM_NAMES = tuple(get_args(form.model_fields["form"].annotation)[0] for form in _NAMED_FORMS)

Curve = Annotated[
    Annotated[NumberOrList, Tag("<values>")]
    | Annotated[FromTable, Tag("<table>")]
    | Annotated[SameAs, Tag("<same_as>")]
    | Annotated[Logistic, Tag("<logistic>")]
    | Annotated[DoubleLogistic, Tag("<double_logistic>")]
    | Annotated[LogisticExponential, Tag("<logistic_exponential>")]
    | Annotated[JoinedLogistic, Tag("<joined_logistic>")]
    | Annotated[Ogive, Tag("<ogive>")]
    | Annotated[Given, Tag("<given>")]
    | Annotated[BelowSizeLimit, Tag("<below_size_limit>")]
    | Annotated[Maximum, Tag("<maximum>")]
    | Annotated[Difference, Tag("<difference>")]
    | Annotated[Mixture, Tag("<mixture>")],
    Discriminator(
        _curve_shape,
        custom_error_type="unknown_form",
        custom_error_message="give a number, a list by age, `table`, `same_as`, or a `form`: "
        + ", ".join(FORM_NAMES),
    ),
]
