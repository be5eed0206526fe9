"""Design matrices for factors and their interactions. A factor's first level is its baseline."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.sparse import csr_array, hstack

from otolith.assess.indices.glm import NotEstimableError
from otolith.assess.indices.trips import Factor
from otolith.assess.statistics.columns import Floats

Term = tuple[int, ...]
"""The places of the factors that interact. The year is at 0, and the intercept is `()`."""

_MOST_COEFFICIENTS = 4000


def term_name(factors: Sequence[Factor], term: Term) -> str:
    return ":".join(factors[place].name for place in term)


def design_matrix(factors: Sequence[Factor], terms: Sequence[Term]) -> tuple[csr_array, list[str]]:
    """A row for each stratum, and the names of the columns."""
    blocks = [_block(factors, term) for term in terms]
    if (width := sum(block.shape[1] for block in blocks)) > _MOST_COEFFICIENTS:
        raise NotEstimableError(f"{width} coefficients are too many")
    names = [
        ":".join(labels) or "intercept"
        for term in terms
        for labels in product(*(_column_labels(factors[place]) for place in term))
    ]
    return hstack(blocks, format="csr"), names


def year_contrasts(factors: Sequence[Factor], terms: Sequence[Term]) -> Floats:
    """Turns coefficients into each year's predictor, averaged over other factors' levels alike."""
    years = len(factors[0].levels)
    even = [np.full(len(factor.levels) - 1, 1 / len(factor.levels)) for factor in factors]
    rows = []
    for in_year in np.eye(years)[:, 1:]:
        shares = [in_year, *even[1:]]
        by_term = (product(*(shares[place] for place in term)) for term in terms)
        rows.append([math.prod(column) for columns in by_term for column in columns])
    return np.array(rows)


def _column_labels(factor: Factor) -> list[str]:
    return [f"{factor.name} {level}" for level in factor.levels[1:]]


def _block(factors: Sequence[Factor], term: Term) -> csr_array:
    strata = len(factors[0].codes)
    place, has_column, width = np.zeros(strata, dtype=np.int64), np.full(strata, True), 1
    for factor in (factors[one] for one in term):
        place = place * (len(factor.levels) - 1) + factor.codes - 1
        has_column &= factor.codes > 0
        width *= len(factor.levels) - 1
    row_starts = np.append(0, np.cumsum(has_column))
    ones = np.ones(row_starts[-1])
    return csr_array((ones, place[has_column], row_starts), shape=(strata, width))
