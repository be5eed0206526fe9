"""Refits of the base fit's own data, which may have found a better optimum than it did."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from otolith.assess.inference.fit import Fit, Optimum, State
from otolith.assess.inference.summaries import Summary
from otolith.assess.results import Results

# It travels with a job's tables, and is not stored.
OPTIMA = "optima"


def optimum_tables(summaries: Iterable[Summary]) -> Results:
    estimates = [one.estimates for one in summaries if not one.failure]
    return {OPTIMA: pa.table({"estimates": pa.array(estimates, pa.list_(pa.float64()))})}


def optima_in(base: Fit, of_jobs: Iterable[Results]) -> list[Optimum]:
    model, cells, optima = base.model, base.cells.copy(), []
    for table in (tables[OPTIMA] for tables in of_jobs if OPTIMA in tables):
        for estimates in table["estimates"].to_pylist():
            cells[model.parameters.cells] = np.array(estimates)
            model.program.run(cells)
            optima.append(Optimum.at(State(model, cells)))
    return optima
