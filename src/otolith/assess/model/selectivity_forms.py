"""The parametric curves. Each is given the rising logistic limb, as years by ages."""

from collections.abc import Callable
from typing import Any

from otolith.assess.autodiff.functions import exp, logistic, normal_cdf, square, where
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.model.settings import Setting
from otolith.schemas.stock import curves


def _logistic(curve: Setting[curves.Logistic], ages: Integers, rising: Array) -> Array:
    """1 / (1 + exp(-slope (age - a50)))."""
    return rising


def _double_logistic(curve: Setting[curves.DoubleLogistic], ages: Integers, rising: Array) -> Array:
    """The rising limb times 1 / (1 + exp(descent_slope (age - a50 - descent_offset)))."""
    descent_a50 = curve["a50"] + curve["descent_offset"]
    return rising * logistic((descent_a50 - ages) * curve["descent_slope"])


def _logistic_exponential(
    curve: Setting[curves.LogisticExponential], ages: Integers, rising: Array
) -> Array:
    """The rising limb, and from the peak exp(-((age - peak_age) / descent_width)²)."""
    past_peak = ages - curve.value.peak_age
    return where(past_peak < 0, rising, exp(-(past_peak**2) / square(curve["descent_width"])))


def _joined_logistic(curve: Setting[curves.JoinedLogistic], ages: Integers, rising: Array) -> Array:
    """The rising limb, 1 at the peak, and after it a logistic fall from 1 to `floor`."""
    fallen = logistic((ages - curve["descent_a50"]) * curve["descent_slope"])
    falling = 1 - fallen * (1 - curve["floor"])
    peak_age = curve.value.peak_age
    return where(ages < peak_age, rising, where(ages == peak_age, 1.0, falling))


FORMS: dict[str, Callable[[Setting[Any], Integers, Array], Array]] = {
    "logistic": _logistic,
    "double_logistic": _double_logistic,
    "logistic_exponential": _logistic_exponential,
    "joined_logistic": _joined_logistic,
}

INVERSE_LINKS: dict[str, Callable[[Array], Array]] = {
    "logit": logistic,
    "probit": normal_cdf,
    "gompertz": lambda predictor: 1 - exp(-exp(predictor)),
}
