"""Checking single values against what their source declares, and the findings of all checks.

Only Great Expectations refuses a value. The checks across records are SQL, in `inputs.checks`.
"""

from collections.abc import Collection, Iterable, Sequence

import pyarrow as pa

from otolith.schemas.provenance import VALIDATIONS
from otolith.warehouse.checks.narrowing import Narrowed, narrow
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.startup import allow_pandas


def check_deliveries(
    deliveries: Iterable[Delivery], already_valid: Collection[str] = ()
) -> pa.Table:
    """Read `deliveries`, and hold each to its source's Great Expectations suite.

    Those whose ids are in `already_valid` are passed over. Returns a row of `raw.validations` for
    each of the others, or raises the problems of all that fail in one `DataError`.
    """
    return _run_suites(narrow([each for each in deliveries if each.id not in already_valid]))


def screen_deliveries(deliveries: Sequence[Delivery]) -> None:
    """Raise what `check_deliveries` would for `deliveries`, but keep no record.

    Only files that may fail are given to Great Expectations, so clean ones need no slow import.
    """
    _run_suites([each for each in narrow(deliveries) if each.may_fail])


def _run_suites(files: Sequence[Narrowed]) -> pa.Table:
    if not files:
        return VALIDATIONS.from_rows([])
    allow_pandas()
    from otolith.warehouse.checks.suite_runner import SuiteRunner

    return SuiteRunner().run(files)


__all__ = ["check_deliveries", "screen_deliveries"]
