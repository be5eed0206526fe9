"""Holding the scores of the checks that look across records to their limits."""

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.audits import AUDITS

Judge = Callable[[pa.Table], pa.Table]
"""Given rows with a `check_name` and a `score`, it gives those that fail."""


def failed_expectations(scores: pa.Table) -> pa.Table:
    """With Great Expectations."""
    from otolith.warehouse.validation.suites import Validator

    return Validator().over_limits(scores)


def over_limits(scores: pa.Table) -> pa.Table:
    """The same rows, without the slow import."""
    limits = [AUDITS[name].limit for name in scores["check_name"].to_pylist()]
    return scores.filter(pc.greater(scores["score"], pa.array(limits, pa.float64())))
