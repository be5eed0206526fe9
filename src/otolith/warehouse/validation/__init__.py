"""Checking records against what their source declares."""

from collections.abc import Collection, Iterable, Sequence

from otolith.warehouse.deliveries import Delivery, check_each
from otolith.warehouse.validation.rules import emptiness, screen


def validate_deliveries(
    deliveries: Iterable[Delivery], already_valid: Collection[str] = ()
) -> None:
    """Validate with Great Expectations each delivery whose id is not among `already_valid`."""
    new = [delivery for delivery in deliveries if delivery.id not in already_valid]
    if new:
        # Reading comes first, so that an unreadable file is refused before the slow import.
        check_each(new, emptiness)
        from otolith.warehouse.validation.suites import Validator

        Validator().check(new)


def screen_deliveries(deliveries: Sequence[Delivery]) -> None:
    """Apply the rules for single values at once, without Great Expectations."""
    check_each(deliveries, screen)


__all__ = ["screen_deliveries", "validate_deliveries"]
