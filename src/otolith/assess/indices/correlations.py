"""Whether indices of one stock agree."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pyarrow as pa
from scipy.special import betainc, ndtri

from otolith.assess.indices.series import index_grid, named_indices
from otolith.assess.results import Results
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import upper_tail
from otolith.assess.statistics.findings import Findings

_FEWEST_YEARS = 3


@dataclass(frozen=True)
class Correlation:
    """Pearson's correlation of two indices over the years that they share."""

    first: str
    """One index's name."""
    second: str
    """The other's."""
    shared_years: int
    """How many years both have a value in."""
    r: float | None
    """None with fewer than three shared years, or if either index is constant over them."""
    p_value: float | None
    """Two-sided, and for independent years: a shared trend makes it too small."""

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Lower and upper limits of r by Fisher's transformation, or -1 and 1 with too few years.

            tanh(artanh r ± z / √(shared_years - 3))

        z is the normal quantile for the coverage `level`, a fraction that is 0.95 by default.
        """
        if self.r is None or self.shared_years <= _FEWEST_YEARS:
            return -1.0, 1.0
        reach = math.tanh(ndtri(upper_tail(level)) / math.sqrt(self.shared_years - 3))
        return (self.r - reach) / (1 - self.r * reach), (self.r + reach) / (1 + self.r * reach)


def correlate_indices(indices: pa.Table) -> tuple[Correlation, ...]:
    """Pearson's correlation of each pair of indices, over the years that the two share.

    Args:
        indices: A table with the columns `fleet`, `year` and `value`. Each index may be on any
            scale.

    Returns:
        A correlation for each pair, in the order in which the table first names them.
    """
    grid = index_grid(indices)
    return correlate_rows(grid.names, grid.values)


def correlation_tables(indices: Iterable[pa.Table]) -> Results:
    """Those between all the tables' indices, as rows of `results.diagnostics`."""
    findings = Findings()
    for pair in correlate_indices(named_indices(indices)):
        findings.add_diagnostics(f"{pair.first} and {pair.second}", index_correlation=pair.r)
    return findings.tables()


def correlate_rows(names: tuple[str, ...], values: Floats) -> tuple[Correlation, ...]:
    pairs = combinations(range(len(names)), 2)
    return tuple(_correlate(names[i], names[j], values[[i, j]]) for i, j in pairs)


def _correlate(first: str, second: str, pair: Floats) -> Correlation:
    shared = pair[:, ~np.isnan(pair).any(axis=0)]
    years = shared.shape[1]
    if years < _FEWEST_YEARS or not np.ptp(shared, axis=1).all():
        return Correlation(first, second, years, None, None)
    r = float(np.ravel(np.corrcoef(shared))[1])
    return Correlation(first, second, years, r, float(betainc(years / 2 - 1, 0.5, 1 - r * r)))
