"""The retrospective analysis."""

from typing import Annotated, Any

from pydantic import Field

from otolith.schemas.stock.base import Section
from otolith.schemas.stock.limits import MAX_YEARS
from otolith.schemas.stock.quantities import YEARS_COUNTED


class Retrospective(Section):
    """Refits with the last years of data left out."""

    peels: Annotated[int, Field(ge=0, le=MAX_YEARS), YEARS_COUNTED] = 5
    """The most years to leave out. 0 switches the analysis off."""
    changes: dict[Annotated[int, YEARS_COUNTED], dict[str, Any]] = Field(default_factory=dict)
    """Settings to change in a peel: by years left out, then by path."""
