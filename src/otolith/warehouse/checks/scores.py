"""Holding the scores of the checks that look across records to their limits."""

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.checks import CHECKS


def over_limits(scores: pa.Table) -> pa.Table:
    """Of rows with a `check_name` and a `score`, those that fail."""
    limits = [CHECKS[name].limit for name in scores["check_name"].to_pylist()]
    return scores.filter(pc.greater(scores["score"], pa.array(limits, pa.float64())))
