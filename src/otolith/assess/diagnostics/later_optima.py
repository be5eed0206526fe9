"""Refits of the base fit's own data, which may have found a better optimum than it did."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from otolith.assess.inference.fit import Fit, Optimum
from otolith.assess.inference.summaries import Summary
from otolith.assess.results import Results

# It travels with a job's tables, and is not stored.
OPTIMA = "optima"


def optimum_tables(summaries: Iterable[Summary]) -> Results:
    """The estimates of those refits that converged."""
    estimates = [one.estimates for one in summaries if not one.failure]
    return {OPTIMA: pa.table({"estimates": pa.array(estimates, pa.list_(pa.float64()))})}


def optima_in(base: Fit, of_jobs: Iterable[Results]) -> list[Optimum]:
    """The optima that the jobs' `optimum_tables` hold, as those of the base fit's model."""
    solution, optima = base.copy(), []
    for table in (tables[OPTIMA] for tables in of_jobs if OPTIMA in tables):
        for estimates in table["estimates"].to_pylist():
            solution[base.model.parameters.values] = np.array(estimates)
            solution.recompute()
            optima.append(Optimum.at(solution))
    return optima
