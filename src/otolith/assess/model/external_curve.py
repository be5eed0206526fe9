"""A stock-recruit curve fitted outside the model, to its estimates of spawners and recruits.

Both curves are log(R / S) = log(a) - crowding(b, S). For a given b the best log(a) is a mean, so
the search is over b alone.
"""

import math

from otolith.assess.compiled import Floats, Integers, allocating_kernel, entry_point
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.polishing import SPACING, to_vertex
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT, RICKER, crowding
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.reference_points import ExternalCurve

# The range of log(b * mean S) that is scanned, in steps of one, before it is narrowed down.
_LOWEST_CROWDING, _HIGHEST_CROWDING = -10, 10
_TOLERANCE = 1e-8
_FEWEST_YEARS = 3
_GOLDEN = (math.sqrt(5) - 1) / 2


def recruit_rows(
    given: ExternalCurve | None, years: Integers, deviation_years: Integers, lag_years: int
) -> Integers:
    """Among the model's years, those of the curve's recruits whose parents are modelled too."""
    chosen = deviation_years if deviation_years.size else years
    if given and given.years:
        chosen = years[(years >= given.years[0]) & (years <= given.years[1])]
    rows: Integers = chosen[chosen - lag_years >= years[0]] - years[0]
    if given and rows.size < _FEWEST_YEARS:
        raise SettingError(
            "reference_points.external_curve",
            f"needs at least {_FEWEST_YEARS} years of recruits whose parents are modelled, and "
            f"has {rows.size}. Widen its years",
        )
    return rows


def with_external_curve(
    regime: Regime, parent_ssb: Floats, recruits: Floats, given: ExternalCurve, corrects: bool
) -> Regime:
    """The regime with the fitted curve. If it `corrects`, the residuals give the bias factor."""
    is_ricker, unfished = given.curve == "ricker", regime.unfished_spawning_per_recruit
    lowest, highest = (
        (h if is_ricker else math.log(4 * h / (1 - h))) - math.log(unfished)
        for h in given.steepness_range
    )
    curve = RICKER if is_ricker else BEVERTON_HOLT
    log_a, b, squares = _least_squares(parent_ssb, recruits, curve, lowest, highest)
    compensation = math.exp(log_a) * unfished
    return regime._replace(
        curve=curve,
        steepness=math.log(compensation) if is_ricker else compensation / (4 + compensation),
        r0=(math.log(compensation) if is_ricker else compensation - 1) / (b * unfished),
        bias=math.exp(squares / (recruits.size - 1) / 2) if corrects else regime.bias,
    )


@allocating_kernel
def _fit_at(
    ssb: Floats, recruits: Floats, curve: int, lowest: float, highest: float, b: float
) -> tuple[float, float]:
    """The least sum of squares at this b, and the log(a) that gives it within its bounds."""
    total = squares = 0.0
    for year in range(ssb.size):
        implied_log_a = math.log(recruits[year] / ssb[year]) + crowding(curve, b, ssb[year])
        total += implied_log_a
        squares += implied_log_a**2
    log_a = min(max(total / ssb.size, lowest), highest)
    return squares - 2 * log_a * total + ssb.size * log_a**2, log_a


@entry_point
def _least_squares(
    ssb: Floats, recruits: Floats, curve: int, lowest: float, highest: float
) -> tuple[float, float, float]:
    """log(a), b, and the sum of squared log residuals."""
    scale = ssb.size / ssb.sum()
    best_point, least = 0, math.inf
    for point in range(_LOWEST_CROWDING, _HIGHEST_CROWDING + 1):
        squares = _fit_at(ssb, recruits, curve, lowest, highest, scale * math.exp(point))[0]
        if squares < least:
            best_point, least = point, squares

    low, high = best_point - 1.0, best_point + 1.0
    while high - low > _TOLERANCE:
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        at_left = _fit_at(ssb, recruits, curve, lowest, highest, scale * math.exp(left))[0]
        if at_left <= _fit_at(ssb, recruits, curve, lowest, highest, scale * math.exp(right))[0]:
            high = right
        else:
            low = left
    b = scale * math.exp((low + high) / 2)
    below = _fit_at(ssb, recruits, curve, lowest, highest, b * math.exp(-SPACING))[0]
    above = _fit_at(ssb, recruits, curve, lowest, highest, b * math.exp(SPACING))[0]
    at = _fit_at(ssb, recruits, curve, lowest, highest, b)[0]
    b *= math.exp(SPACING * to_vertex(below, at, above))
    squares, log_a = _fit_at(ssb, recruits, curve, lowest, highest, b)
    return log_a, b, squares
