"""Warnings about the data that the analyst has looked into."""

from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from otolith.schemas.checks import CHECKS
from otolith.schemas.errors import suggest
from otolith.schemas.stock.base import Section, Year
from otolith.schemas.stock.data import Text


def _is_warning(name: str) -> str:
    warnings = [check.name for check in CHECKS.values() if check.severity == "warning"]
    if name in CHECKS and name not in warnings:
        raise ValueError("this check finds errors, which must be mended")
    if name not in warnings:
        raise ValueError(f"there is no such check. {suggest(name, warnings).removesuffix('.')}")
    return name


class Acknowledgement(Section):
    """Stops a warning from being shown. It is still stored, with the reason."""

    check: Annotated[str, AfterValidator(_is_warning)]
    """As the warning names it."""
    subject: Text
    """As the warning names it."""
    years: list[Year] = Field(default_factory=list)
    """All, now and in later deliveries, if left out."""
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """Why the data are right as they are, or why it does not matter."""
