"""Logistic dynamics, dB/dt = (r - F) B - r B² / K, with F constant within a year (Prager 1994).

Biomass is relative to K here. Stepping a depleted stock forward under given yields multiplies
rounding errors by as much as 1e12, while under given F it damps them. So all years' F, and K,
are found at once by Newton's method, from the yields and the sum of the F.
"""

import math

from otolith.assess.compiled import Floats, entry_point, kernel

# A path has a row for each year, and these columns.
F, START, MEAN = range(3)
_MISFIT, _BY_F, _BY_START, _BY_R, _OWN_F, _OWN_MEAN, _FREE_F, _FREE_MEAN, _SHIFT, _NORM = range(
    3, 13
)
PATH_COLUMNS = 13

_TOLERANCE = 1e-11
_LARGEST_STEP = 0.7


@kernel
def _growth_integral(rate: float) -> tuple[float, float]:
    """The integral of exp(rate * t) over a year, and its derivative."""
    if abs(rate) < 1e-4:
        return 1 + rate / 2 + rate * rate / 6, 0.5 + rate / 3 + rate * rate / 8
    gain = math.expm1(rate)
    return gain / rate, (gain + 1 - gain / rate) / rate


@kernel
def _follow(r: float, biomass: float, log_k: float, yields: Floats, path: Floats) -> float:
    """Steps the stock through the path's F. Returns the summed misfit in ln yield.

        D = 1 + r B (exp(r - F) - 1) / (r - F)
        mean B = ln(D) / r,  yield = F K mean B,  next B = B exp(r - F) / D

    Also notes how each year's ln mean biomass responds to its ln F, its ln start and ln r.
    """
    misfit = 0.0
    for year in range(len(yields)):
        row = path[year]
        f = row[F]
        integral, slope = _growth_integral(r - f)
        crowding = r * biomass * integral
        mean = math.log1p(crowding) / r
        share = biomass / ((1 + crowding) * mean)
        row[START], row[MEAN] = biomass, mean
        row[_BY_F], row[_BY_START] = -f * slope * share, integral * share
        row[_BY_R] = (integral + r * slope) * share - 1
        row[_MISFIT] = math.log(f * mean / yields[year]) + log_k if yields[year] > 0 else 0.0
        if not row[_BY_F] > -1:  # Past this point a higher F takes less.
            return math.nan
        misfit += abs(row[_MISFIT])
        biomass *= math.exp(r - f) / (1 + crowding)
    return misfit


@kernel
def _respond(
    row: Floats, r: float, log_start: float, log_catch: float, log_r: float
) -> tuple[float, float, float]:
    """From small changes to one year, those in ln F, ln mean biomass and the next ln start."""
    at_same_f = row[_BY_START] * log_start + row[_BY_R] * log_r
    log_f = (log_catch - at_same_f) / (1 + row[_BY_F])
    log_mean = log_catch - log_f
    growth = r * log_r - row[F] * log_f - r * row[MEAN] * (log_r + log_mean)
    return log_f, log_mean, log_start + growth


@kernel
def _linearise(
    path: Floats, r: float, log_r: float, total_f: float, log_b1: float, mend: float, out: Floats
) -> float:
    """The change in ln K that keeps the yields when ln r, the sum of F and ln B1/K change.

    Each year's changes in ln F and ln mean biomass go to `out`. With `mend` at 1, they also
    remove the misfits. The answer is the changes' own effect plus a multiple of the free effect
    of K. Both grow fast, so they are made orthogonal each year (Godunov's method).
    """
    own_start, own_k, own_total = log_b1, 0.0, 0.0
    free_start, free_k, free_total = 0.0, 1.0, 0.0
    for year in range(len(path)):
        row = path[year]
        own_catch = -own_k - mend * row[_MISFIT]
        row[_OWN_F], row[_OWN_MEAN], own_start = _respond(row, r, own_start, own_catch, log_r)
        row[_FREE_F], row[_FREE_MEAN], free_start = _respond(row, r, free_start, -free_k, 0.0)
        norm = math.sqrt(free_start * free_start + free_k * free_k)
        free_start, free_k = free_start / norm, free_k / norm
        shift = own_start * free_start + own_k * free_k
        own_start, own_k = own_start - shift * free_start, own_k - shift * free_k
        free_total = (free_total + row[F] * row[_FREE_F]) / norm
        own_total += row[F] * row[_OWN_F] - shift * free_total
        row[_SHIFT], row[_NORM] = shift, norm

    multiple = (total_f - own_total) / free_total
    log_k = own_k + multiple * free_k
    for year in range(len(path) - 1, -1, -1):
        row = path[year]
        multiple = (multiple - row[_SHIFT]) / row[_NORM]
        out[year, 0] = row[_OWN_F] + multiple * row[_FREE_F]
        out[year, 1] = row[_OWN_MEAN] + multiple * row[_FREE_MEAN]
    return log_k


@entry_point
def solve_path(
    r: float,
    total_f: float,
    b1_over_k: float,
    yields: Floats,
    path: Floats,
    slopes: Floats,
    log_k_slopes: Floats,
) -> float:
    """Finds the path whose F take the yields and sum to `total_f`, from a guess in its F column.

    Returns ln K, or NaN if no path was found. `slopes[j, year]` gets the derivatives of ln F and
    ln mean biomass by the logarithm of the j-th argument, and `log_k_slopes[j]` that of ln K.
    """
    log_k, step = 0.0, slopes[0]
    for _ in range(40):
        total = 0.0
        for year in range(len(path)):
            total += path[year, F]
        for year in range(len(path)):
            path[year, F] *= total_f / total
        misfit = _follow(r, b1_over_k, log_k, yields, path)
        if not misfit < math.inf:
            break
        if misfit < _TOLERANCE:
            log_k_slopes[0] = _linearise(path, r, 1.0, 0.0, 0.0, 0.0, slopes[0])
            log_k_slopes[1] = _linearise(path, r, 0.0, total_f, 0.0, 0.0, slopes[1])
            log_k_slopes[2] = _linearise(path, r, 0.0, 0.0, 1.0, 0.0, slopes[2])
            return log_k
        log_k += _linearise(path, r, 0.0, 0.0, 0.0, 1.0, step)
        largest = _LARGEST_STEP
        for year in range(len(path)):
            if abs(step[year, 0]) > largest:
                largest = abs(step[year, 0])
        for year in range(len(path)):
            path[year, F] *= math.exp(step[year, 0] * _LARGEST_STEP / largest)
    return math.nan


@entry_point
def f_for_yield(r: float, biomass: float, taken: float, ceiling: float) -> float:
    """The lowest F that takes a yield in one year; infinity if none up to the ceiling does."""
    f = 0.0
    # Yield is concave in F up to its peak, so Newton's steps from zero do not overshoot.
    for _ in range(60):
        integral, slope = _growth_integral(r - f)
        crowding = r * biomass * integral
        mean = math.log1p(crowding) / r
        gain = mean - f * biomass * slope / (1 + crowding)
        step = (taken - f * mean) / gain
        f += step
        if not (gain > 0 and f <= ceiling):
            break
        if abs(step) <= 1e-8 * f:
            return f
    return math.inf
