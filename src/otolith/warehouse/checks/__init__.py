"""Checking records against what their source declares. Only Great Expectations refuses a file."""

from collections.abc import Collection, Iterable, Sequence

import pyarrow as pa

from otolith.schemas.provenance import VALIDATIONS
from otolith.warehouse.checks.narrowing import Narrowed, narrow
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.startup import allow_pandas


def check_deliveries(
    deliveries: Iterable[Delivery], already_valid: Collection[str] = ()
) -> pa.Table:
    """Check each delivery whose id is not among `already_valid`. Gives rows of `VALIDATIONS`."""
    return _run_suites(narrow([each for each in deliveries if each.id not in already_valid]))


def screen_deliveries(deliveries: Sequence[Delivery]) -> None:
    """Raise the same problems, but keep no record, so that clean files need no slow import."""
    _run_suites([each for each in narrow(deliveries) if each.may_fail])


def _run_suites(files: Sequence[Narrowed]) -> pa.Table:
    if not files:
        return VALIDATIONS.from_rows([])
    allow_pandas()
    from otolith.warehouse.checks.suite_runner import SuiteRunner

    return SuiteRunner().run(files)


__all__ = ["check_deliveries", "screen_deliveries"]
