"""Where a stock's data come from."""

from pydantic import Field

from otolith.schemas.stock.base import Section
from otolith.schemas.units import CatchUnit


class DataFiles(Section):
    """The stock's files by source, with paths relative to the stock folder."""

    landings: list[str] = Field(default_factory=list)


class LandingsData(Section):
    unit: CatchUnit | None = None
    """The unit that landings are fitted in. That of the data if left out."""


class DiscardsData(Section):
    pass
