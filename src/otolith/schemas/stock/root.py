"""A whole stock file, whose sections agree with each other."""

from typing import Self

from pydantic import model_validator

from otolith.schemas.stock.completeness import check_biology, check_without_fleets
from otolith.schemas.stock.sections import Sections
from otolith.schemas.stock.too_large import check_not_too_large


class Stock(Sections):
    """A stock's biology, fisheries, data and analyses."""

    @property
    def needs_preparing(self) -> bool:
        """Whether some of its biology or indices are yet to be estimated."""
        return bool(self.life_history.steps or self.standardisation.steps)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fleets:
            if self.ages[0] < 0 or self.ages[0] == self.ages[1]:
                raise ValueError("ages must start at 0 or above and span at least two ages")
            check_biology(self)
        elif self.production is None or self.life_history.steps:
            raise ValueError("give fleets. Only a production model, under production, needs none")
        else:
            check_without_fleets(self)
        if self.years[0] == self.years[1]:
            raise ValueError("years must span at least two years")
        if both := sorted(self.fleets.keys() & self.surveys.keys()):
            raise ValueError(f"'{both[0]}' names both a fleet and a survey; rename one")
        check_not_too_large(self)
        return self
