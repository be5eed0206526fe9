"""Holding the scores of the checks that look across records to their limits."""

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.checks import CHECKS


def over_limits(scores: pa.Table) -> pa.Table:
    """The rows of `scores` whose `score` is over the limit of the check in their `check_name`."""
    limits = [CHECKS[name].limit for name in scores["check_name"].to_pylist()]
    return scores.filter(pc.greater(scores["score"], pa.array(limits, pa.float64())))
