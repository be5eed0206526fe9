"""One-step-ahead residuals of compositions (Trijoulet et al. 2023).

Given the fish in the bins before it, a bin's count is binomial under the multinomial, and
beta-binomial under the Dirichlet-multinomial. Its place in that distribution, as a normal score, is
independent of the other bins', which a Pearson residual is not.
"""

import numpy as np
from scipy.special import betaln, ndtri, xlog1py, xlogy

from otolith.assess.compiled import Floats, Integers
from otolith.assess.diagnostics import significance
from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.diagnostics.randomness import generator
from otolith.assess.model.data_sets import CompositionSet, fitted_compositions
from otolith.assess.model.solution import Solution
from otolith.assess.results import Results, combine
from otolith.schemas.results.diagnostics import COMPOSITION_RESIDUALS

# Rounding hides a smaller tail, so residuals stop at about 6.
_SMALLEST_TAIL = 1e-9
_SMALLEST_CHANCE = 1e-12


def one_step_ahead_tables(base: Solution, seed: int) -> Results:
    """`results.composition_residuals`, and their figures. `seed` smooths the whole counts."""
    return combine(_tables(base, one, seed) for one in fitted_compositions(base.model))


def _tables(base: Solution, data_set: CompositionSet, seed: int) -> Results:
    random = generator(seed, "one_step_ahead", data_set.name)
    observed = data_set.observed(base)
    counts = whole_counts(observed, data_set.whole_sample_size(base), random.random(len(observed)))
    residuals = one_step_ahead(
        counts, data_set.predicted(base), data_set.concentration(base), random.random(counts.shape)
    )
    is_known = np.isfinite(residuals)
    table = COMPOSITION_RESIDUALS.from_columns(
        data_set=data_set.name,
        year=data_set.years[:, None],
        bin=data_set.of.data.bins,
        residual=residuals,
    )
    return {"composition_residuals": table.filter(is_known.ravel())} | subject_tables(
        data_set.name,
        osa_sd=significance.sdnr(residuals[is_known]),
        osa_sd_p=significance.spread_p(residuals[is_known]),
        osa_bin_p=significance.column_means_p(residuals),
    )


def whole_counts(proportions: Floats, sizes: Integers, uniform: Floats) -> Integers:
    """Each row as whole fish that add up to its size, and are on average in proportion.

    A sample size is usually trips, so size times proportion is seldom whole. Counts that are
    whole already stay as they are.
    """
    running = (proportions.cumsum(axis=1) * sizes[:, None]).round(6)
    return np.asarray(np.diff(np.floor(running + uniform[:, None]), axis=1, prepend=0), np.int64)


def one_step_ahead(
    counts: Integers, chances: Floats, concentration: Floats | None, uniform: Floats
) -> Floats:
    """Years by bins. NaN where the count is certain: in the last bin, or with no fish left.

    `uniform` places each count within the step that it takes in the distribution function.
    """
    chances = np.maximum(chances, _SMALLEST_CHANCE)
    left = counts[:, ::-1].cumsum(axis=1)[:, ::-1]
    later = np.zeros_like(chances)
    later[:, :-1] = chances[:, :0:-1].cumsum(axis=1)[:, ::-1]
    is_open = (left > 0) & (later > 0)
    scale = 1.0 if concentration is None else concentration[:, None]

    # One entry for each of 0, 1, ... up to each bin's count.
    lengths = counts[is_open] + 1
    ends = lengths.cumsum()
    k = np.arange(lengths.sum()) - np.repeat(ends - lengths, lengths)
    n, a, b = (np.repeat(x[is_open], lengths) for x in (left, chances * scale, later * scale))
    if concentration is None:
        log_kernel = xlogy(k, a / (a + b)) + xlog1py(n - k, -a / (a + b))
    else:
        log_kernel = betaln(k + a, n - k + b) - betaln(a, b)
    mass = np.exp(log_kernel - np.log(n + 1) - betaln(k + 1, n - k + 1))

    at_most = np.bincount(np.repeat(np.arange(lengths.size), lengths), mass)
    place = at_most - (1 - uniform[is_open]) * mass[ends - 1]
    residuals = np.full(counts.shape, np.nan)
    residuals[is_open] = ndtri(place.clip(_SMALLEST_TAIL, 1 - _SMALLEST_TAIL))
    return residuals
