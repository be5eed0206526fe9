"""Fits the production model from many starts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from otolith.assess.indices.correlations import Correlation, correlate_rows
from otolith.assess.production.data import ProductionData
from otolith.assess.production.determinacy import undetermined
from otolith.assess.production.objective import BOUNDED, Problem, SearchEnd
from otolith.assess.production.results import ProductionFit, index_fits
from otolith.assess.production.search import CHI_SQUARE_95, search
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import announce
from otolith.schemas.errors import InputError

# Default bounds, as multiples of the largest yield.
_MSY_RANGE = (0.01, 10.0)
_K_RANGE = (0.5, 500.0)
_SAME_OBJECTIVE = 1e-5
_FEWEST_AGREEING = 3
_STARTS_AT_OTHER_B1 = 8

_BOUND_ADVICE = {
    "msy": "Widen msy_bounds. If MSY follows the bound, the data do not determine it.",
    "k": "Widen k_bounds. If K follows the bound, the data do not determine it.",
    "b1_over_k": "Fix b1_over_k, and try several values.",
    "f": "Check the yields for an outlier, or raise max_f.",
}


def fit_production(
    data: ProductionData,
    *,
    b1_over_k: float | None = None,
    weights: Mapping[str, float] | None = None,
    msy_bounds: tuple[float, float] | None = None,
    k_bounds: tuple[float, float] | None = None,
    b1_over_k_bounds: tuple[float, float] = (0.05, 2.0),
    b1_penalty: float = 1.0,
    max_f: float = 8.0,
    starts: int = 30,
    seed: int = 1,
) -> ProductionFit:
    """Fits the logistic surplus-production model, conditioned on yield (Prager 1994).

        dB/dt = (r - F) B - r B² / K,  r = 4 MSY / K

    Each year's F is that which takes its yield. Levenberg-Marquardt searches minimise

        Σ weight ln(index / (q mean biomass))²  +  b1_penalty ln(B1 / K)² if B1 > K

    Args:
        data: The yields and indices. MSY and K are in the unit of the yields.
        b1_over_k: Fixes the first year's biomass as a share of K. By default it is estimated.
        weights: By index, 1 each by default. They are scaled to average 1 over the observations.
        msy_bounds: The lowest and highest MSY. By default 0.01 and 10 times the largest yield.
        k_bounds: The lowest and highest K. By default 0.5 and 500 times the largest yield.
        b1_over_k_bounds: Those of B1/K, where it is estimated. By default 0.05 and 2.
        b1_penalty: The weight of the penalty on an estimated B1 above K. By default 1.
        max_f: The highest F allowed, per year. By default 8.
        starts: How many searches are made from random points. By default 30.
        seed: Of those points. By default 1.

    Returns:
        The best of the searches, with its reference points, status and warnings.
    """
    largest = float(data.yields.max())
    bounds = {
        "msy_bounds": msy_bounds or (_MSY_RANGE[0] * largest, _MSY_RANGE[1] * largest),
        "k_bounds": k_bounds or (_K_RANGE[0] * largest, _K_RANGE[1] * largest),
        "b1_over_k_bounds": b1_over_k_bounds if b1_over_k is None else (0.0, math.inf),
        "max_f": (0.0, max_f),
    }
    _check_settings(bounds, b1_over_k, b1_penalty, starts)
    penalty = b1_penalty if b1_over_k is None else 0.0
    limits = np.array(list(bounds.values()), dtype=np.float64)
    problem = Problem(data, _scaled_weights(data, weights or {}), b1_over_k, penalty, limits)
    if problem.degrees_of_freedom < 1:
        raise InputError(
            f"{problem.observations} index values are too few for the production model's "
            f"{problem.observations - problem.degrees_of_freedom} parameters. Add years of data."
        )
    rng = np.random.default_rng(seed)
    solutions = search(problem, starts, rng)
    if not solutions:
        raise InputError(
            f"No stock that was tried could give these yields with F up to {problem.max_f:g}. "
            "Check the yields for a wrong unit or an outlier, or raise max_f."
        )
    best = min(solutions, key=lambda solution: solution.objective)
    close = best.objective * (1 + _SAME_OBJECTIVE) + 1e-12
    agreeing = sum(solution.objective <= close for solution in solutions)
    correlations = correlate_rows(data.index_names, data.indices)
    fits = index_fits(problem, best)
    fit = ProductionFit(problem, best, fits, correlations, len(solutions), agreeing, ())
    doubts = [
        *_bound_doubts(problem, best),
        *_search_doubts(best, agreeing, len(solutions)),
        *_start_doubts(fit, rng),
        *_index_doubts(correlations),
    ]
    unsettled = undetermined(fit, rng) if best.converged else {}
    return replace(fit, warnings=announce([*unsettled.values(), *doubts]), undetermined=unsettled)


def _check_settings(
    bounds: Mapping[str, tuple[float, float]],
    b1_over_k: float | None,
    b1_penalty: float,
    starts: int,
) -> None:
    for name, (lowest, highest) in bounds.items():
        if not 0 <= lowest * 1.01 < highest:
            raise InputError(
                f"{name} allows {lowest:g} to {highest:g}. Give a range of positive values, "
                "with the lower first."
            )
    if b1_over_k is not None and not 0 < b1_over_k < math.inf:
        raise InputError(f"b1_over_k is {b1_over_k:g}. Give a share above 0, or None to estimate.")
    if not b1_penalty >= 0 or starts < 1:
        raise InputError("b1_penalty must be 0 or more, and starts must be 1 or more.")


def _scaled_weights(data: ProductionData, given: Mapping[str, float]) -> Floats:
    weights = np.ones(len(data.index_names))
    for name, weight in given.items():
        if not 0 < weight < math.inf:
            raise InputError(
                f"Index '{name}' has weight {weight:g}. Give a weight above zero, or leave the "
                "index out of the data."
            )
        weights[data.row_of(name)] = weight
    counts = np.isfinite(data.indices).sum(axis=1)
    return np.asarray(weights * counts.sum() / (weights @ counts))


def _bound_doubts(problem: Problem, best: SearchEnd) -> Iterator[str]:
    values = (best.msy, best.k, best.biomass[0] / best.k, best.f.max())
    labels = ("MSY", "K", "B1/K", "The highest F")
    for place, name in enumerate(BOUNDED):
        if name in best.on_bounds:
            bound = problem.bounds[place, np.abs(problem.bounds[place] - values[place]).argmin()]
            yield (
                f"{labels[place]} is on its bound of {bound:.4g}, so the bound and not the data "
                f"sets the production model's results. {_BOUND_ADVICE[name]}"
            )


def _search_doubts(best: SearchEnd, agreeing: int, starts: int) -> Iterator[str]:
    if not best.converged:
        yield "The production model's search did not converge. Fix b1_over_k, or narrow the bounds."
    elif agreeing < min(_FEWEST_AGREEING, starts):
        yield (
            f"Only {agreeing} of {starts} starts reached the production model's best fit, so "
            "there may be a better one. Raise starts, or fix b1_over_k."
        )


def _start_doubts(fit: ProductionFit, rng: np.random.Generator) -> Iterator[str]:
    """Tests a very different B1/K by refitting, as the profile is too flat for its curvature."""
    if fit.problem.b1_over_k is not None or fit.on_bounds:
        return
    estimate = fit.quantities["b1_over_k"]
    other = estimate * 3 if estimate < 1 / 3 else estimate / 3
    bounds = fit.problem.bounds.copy()
    bounds[BOUNDED.index("b1_over_k")] = 0.0, math.inf
    refits = search(replace(fit.problem, b1_over_k=other, bounds=bounds), _STARTS_AT_OTHER_B1, rng)
    if any(refit.objective < fit.objective + CHI_SQUARE_95 * fit.mse for refit in refits):
        yield (
            f"The data hardly determine B1/K: {other:.2g} fits them about as well as the "
            f"estimate, {estimate:.2g}. Fix b1_over_k, and try several values."
        )


def _index_doubts(correlations: tuple[Correlation, ...]) -> Iterator[str]:
    opposed = [
        f"{pair.first} and {pair.second} ({pair.r:.2f})"
        for pair in correlations
        if pair.r is not None and pair.r < 0
    ]
    if opposed:
        yield (
            f"Some indices are negatively correlated: {'; '.join(opposed)}. The production model "
            "takes all of them to follow one biomass, so compare fits with each left out."
        )
