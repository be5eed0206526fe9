"""Generalised linear models on sparse designs.

statsmodels holds several dense copies of a design: for a million trips, gigabytes each.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg import inv, solve
from scipy.linalg.lapack import dpstrf
from scipy.sparse import csr_array
from scipy.special import expit

from otolith.assess.statistics.columns import Floats, listed
from otolith.schemas.errors import InputError

Family = Literal["binomial", "normal", "gamma"]

# A separated coefficient gains 1 in each step for ever, until rounding hides it after about 25.
_MOST_STEPS = {"binomial": 20, "gamma": 100}
_LARGEST_STEP = 4.0


class NotEstimableError(InputError):
    """The data give no finite value to some of a model's coefficients."""


@dataclass(frozen=True, eq=False)
class GlmFit:
    coefficients: Floats
    unscaled_covariance: Floats
    predictor: Floats


def fit_glm(
    design: csr_array, names: Sequence[str], family: Family, means: Floats, counts: Floats
) -> GlmFit:
    """Newton's method, with logit, identity and log links for the three families.

    A row stands for `counts` observations with the given mean. Column 0 is the intercept.
    """
    transposed = design.T.tocsr()

    def information(weights: Floats) -> Floats:
        return np.asarray((transposed @ (design * weights[:, None]).tocsr()).toarray())

    by_counts = information(counts)
    _require_full_rank(by_counts, names)
    coefficients = np.zeros(design.shape[1])
    if family != "binomial":
        response = means if family == "normal" else np.log(means)
        coefficients = solve(by_counts, transposed @ (counts * response), assume_a="pos")
    if family == "normal":
        return GlmFit(coefficients, inv(by_counts), design @ coefficients)

    for _ in range(_MOST_STEPS[family]):
        score, curvature = _derivatives(family, design @ coefficients, means)
        hessian = information(counts * curvature)
        solvable = hessian + 1e-12 * np.eye(len(names))
        step = np.linalg.solve(solvable, transposed @ (counts * score))
        coefficients += step * min(1.0, _LARGEST_STEP / max(np.abs(step).max(), 1e-300))
        if np.abs(step).max() < 1e-7:
            expected = hessian if family == "binomial" else by_counts
            return GlmFit(coefficients, inv(expected), design @ coefficients)
    moving = np.abs(step) > 0.1 * np.abs(step).max()
    culprits = listed(name for name, moves in zip(names, moving, strict=True) if moves)
    if family == "binomial":
        raise NotEstimableError(f"separation (all trips are positive, or none) at {culprits}")
    raise NotEstimableError(f"no convergence at {culprits}")


def _derivatives(family: Family, predictor: Floats, means: Floats) -> tuple[Floats, Floats]:
    if family == "binomial":
        chance, against = expit(predictor), expit(-predictor)
        return means * against - (1 - means) * chance, chance * against
    ratio = means * np.exp(-predictor)
    return ratio - 1, ratio


def _require_full_rank(information: Floats, names: Sequence[str]) -> None:
    scale = np.sqrt(np.maximum(np.diag(information), 1.0))
    _, pivots, rank, _ = dpstrf(information / np.outer(scale, scale), tol=1e-10)
    if rank < len(names):
        culprits = listed(names[pivot - 1] for pivot in sorted(pivots[rank:]))
        raise NotEstimableError(f"no trips tell {culprits} apart from the other effects")
