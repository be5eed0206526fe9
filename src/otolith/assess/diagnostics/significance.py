"""Tests of residuals that should be independent and standard normal. Each gives a p-value."""

from math import comb, nan

import numpy as np
from scipy.special import chdtrc, stdtr

from otolith.assess.compiled import Floats, Integers


def sdnr(residuals: Floats) -> float:
    """The sample standard deviation of normalised residuals."""
    return float(residuals.std(ddof=1)) if residuals.size > 1 else nan


def spread_p(residuals: Floats) -> float:
    """The chance of a standard deviation at least this large."""
    freedom = residuals.size - 1
    return float(chdtrc(freedom, freedom * sdnr(residuals) ** 2))


def count_runs(residuals: Floats) -> int:
    """Unbroken stretches of one sign. A residual of zero has none, and is skipped."""
    signs = np.sign(residuals[residuals != 0])
    return int(np.count_nonzero(np.diff(signs, prepend=0)))


def runs_p(residuals: Floats) -> float:
    """The exact chance of so few runs, if the signs came in random order (Wald and Wolfowitz)."""
    above, below = int((residuals > 0).sum()), int((residuals < 0).sum())
    if not (above and below):
        return nan

    def orders(runs: int) -> int:
        more, fewer = (runs + 1) // 2, runs // 2
        splits = ((more, fewer), (fewer, more))
        return sum(comb(above - 1, up - 1) * comb(below - 1, down - 1) for up, down in splits)

    return sum(map(orders, range(2, count_runs(residuals) + 1))) / comb(above + below, above)


def trend_p(years: Integers, residuals: Floats) -> float:
    """The two-sided t test of a straight line through the residuals."""
    freedom = residuals.size - 2
    if freedom < 1 or not np.ptp(residuals) > 0:
        return nan
    r = np.corrcoef(years, residuals)[0, 1]
    return float(2 * stdtr(freedom, -abs(r) * np.sqrt(freedom / max(1 - r**2, 1e-300))))


def column_means_p(residuals: Floats) -> float:
    """The chance that the columns' means would lie this far from zero. NaN marks a gap."""
    counts = np.isfinite(residuals).sum(axis=0)
    sums = np.nansum(residuals, axis=0)[counts > 0]
    return float(chdtrc(sums.size, (sums**2 / counts[counts > 0]).sum())) if sums.size else nan
