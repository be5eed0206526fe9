"""Start values, bounds and phases for parameters whose stock file entry leaves them out."""

from dataclasses import dataclass
from math import inf

from otolith.assess.model.roles import Keys, fields_of
from otolith.schemas.stock import Stock
from otolith.schemas.stock.parameters import Estimate

_ANY = (-inf, inf)
_POSITIVE = (0.0, inf)
# Zero is allowed, and the limits themselves are not.
_NOT_NEGATIVE = (-1e-300, inf)


@dataclass(frozen=True)
class DefaultSearch:
    """How a number is estimated unless the stock file says otherwise, and its limits."""

    start: float | None = None
    bounds: tuple[float, float] = _ANY
    phase: int = 1
    # A fixed value must lie strictly between these.
    valid: tuple[float, float] = _ANY
    # A logarithm or a logit, which is moved by adding to it and not by scaling it.
    is_log: bool = False

    @property
    def valid_in_words(self) -> str:
        lower, upper = self.valid
        least = "0 or more" if lower == _NOT_NEGATIVE[0] else f"above {lower:g}"
        return least + (f" and below {upper:g}" if upper < inf else "")

    def start_and_bounds(self, estimate: Estimate) -> tuple[float, tuple[float, float]]:
        """The estimate's own, completed so that the start lies within the bounds."""
        lower, upper = estimate.bounds or self.bounds
        if estimate.start is not None:
            return estimate.start, (min(lower, estimate.start), max(upper, estimate.start))
        fits = self.start is not None and lower < self.start < upper
        return (self.start or 0.0) if fits else (lower + upper) / 2, (lower, upper)


# By the last key of a parameter's path.
_BY_KEY = {
    "natural_mortality": DefaultSearch(0.2, (0.01, 2.0), 3, _POSITIVE),
    "linf_mm": DefaultSearch(None, (10.0, 10_000.0), 3, _POSITIVE),
    "k": DefaultSearch(0.2, (0.01, 3.0), 3, _POSITIVE),
    "t0": DefaultSearch(-0.5, (-5.0, 0.49), 3),
    "cv": DefaultSearch(0.1, (0.01, 0.5), 3, _POSITIVE),
    "sd_mm": DefaultSearch(50.0, (1.0, 500.0), 3, _POSITIVE),
    "slope": DefaultSearch(2.0, (0.1, 10.0), 2),
    "descent_slope": DefaultSearch(1.0, (0.01, 10.0), 3),
    "floor": DefaultSearch(0.3, (0.0, 1.0), 3),
    "logit": DefaultSearch(0.0, (-10.0, 10.0), 2, is_log=True),
    "log_r0": DefaultSearch(14.0, is_log=True),
    "steepness": DefaultSearch(0.75, (0.21, 0.99), 3, (0.2, 1.000001)),
    "sigma": DefaultSearch(0.6, (0.1, 2.0), 3, _POSITIVE),
    "autocorrelation": DefaultSearch(0.0, (-0.99, 0.99), 3, (-1.0, 1.0)),
    "f": DefaultSearch(0.05, (0.0, 2.0), 2, _NOT_NEGATIVE),
    "f_multiplier": DefaultSearch(1.0, (0.0, 5.0), 2, _NOT_NEGATIVE),
    "r0_multiplier": DefaultSearch(1.0, (0.1, 3.0), 2, _POSITIVE),
    "log_q": DefaultSearch(-10.0, is_log=True),
    "rate": DefaultSearch(0.0, (-0.01, 0.1), 3),
    "exponent": DefaultSearch(0.0, (-1.0, 1.0), 3),
    # At 5 a sample counts for over 99% of its size. Far above, rounding hides the curvature.
    "log_theta": DefaultSearch(0.0, (-10.0, 5.0), 3, is_log=True),
}


def default_search(keys: Keys, stock: Stock) -> DefaultSearch:
    """The defaults and limits of the single number that these keys lead to."""
    key = str(keys[-1].value) if keys[-1].is_field else None
    if key == "steepness" and stock.recruitment.curve == "ricker":
        return DefaultSearch(1.5, (0.01, 6.0), 3, _POSITIVE)
    if key and key in _BY_KEY:
        return _BY_KEY[key]

    youngest, oldest = stock.ages
    span = oldest - youngest
    if key == "a50":
        return DefaultSearch(youngest + span / 5, (youngest - 1, oldest), 2)
    if key == "descent_a50":
        return DefaultSearch(youngest + span / 2, (youngest, oldest), 3)
    if key in ("descent_offset", "descent_width"):
        return DefaultSearch(span / 3, (0.1, 2.0 * span), 3)
    return DefaultSearch(0.5, (0.0, 1.0), 2) if "at_ages" in fields_of(keys) else DefaultSearch()
