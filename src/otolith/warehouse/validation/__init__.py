"""Checking records against what their source declares. Only Great Expectations refuses a file."""

from collections.abc import Collection, Iterable, Sequence

import pyarrow as pa

from otolith.schemas.provenance import VALIDATIONS
from otolith.warehouse.deliveries import Delivery
from otolith.warehouse.startup import allow_pandas
from otolith.warehouse.validation.narrowing import Narrowed, narrow


def validate_deliveries(
    deliveries: Iterable[Delivery], already_valid: Collection[str] = ()
) -> pa.Table:
    """Validate each delivery whose id is not among `already_valid`. Gives rows of `VALIDATIONS`."""
    return _validate(narrow([each for each in deliveries if each.id not in already_valid]))


def screen_deliveries(deliveries: Sequence[Delivery]) -> None:
    """Raise the same problems, but keep no record, so that clean files need no slow import."""
    _validate([each for each in narrow(deliveries) if each.may_fail])


def _validate(files: Sequence[Narrowed]) -> pa.Table:
    if not files:
        return VALIDATIONS.from_rows([])
    allow_pandas()
    from otolith.warehouse.validation.validator import Validator

    return Validator().validate(files)


__all__ = ["screen_deliveries", "validate_deliveries"]
