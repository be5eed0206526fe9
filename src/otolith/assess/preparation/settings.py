"""Estimates as settings of the stock file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import with_changes


class Settings:
    """The changes that turn a stock with steps into one with their estimates."""

    def __init__(self, stock: Stock) -> None:
        self._stock = stock
        self.changes: dict[str, Any] = {}
        self._joint = stock.ensemble.model_dump(mode="json")["draw_jointly"]
        self._drawn_already = {
            *stock.ensemble.draw,
            *(path for group in stock.ensemble.draw_jointly.values() for path in group.paths),
        }
        if stock.life_history.steps:
            self.changes["growth_curves"] = stock.model_dump(mode="json")["growth_curves"]
            self.changes["spawning"] = stock.spawning.model_dump() if stock.spawning else {}

    def draw(self, section: str, estimates: Estimates, keys: Sequence[str] = ()) -> bool:
        """Has the ensemble draw these estimates of a section, and says whether it will.

        `keys` are their keys there, if those are not their names.
        """
        paths = [".".join(filter(None, (section, key))) for key in keys or estimates.names]
        if not self._stock.life_history.draw:
            return False
        if not np.isfinite(estimates.covariance).all():
            announce(["The fit has no covariance, so the ensemble holds its estimates fixed."])
            return False
        # A distribution that the stock file gives comes first.
        places = [
            place
            for place, path in enumerate(paths)
            if estimates.covariance[place, place] > 0 and path not in self._drawn_already
        ]
        if places:
            covariance = estimates.covariance[np.ix_(places, places)]
            self._joint[f"estimated {section.replace('.', ' ')}"] = {
                "paths": [paths[place] for place in places],
                "mean": estimates.values[places].tolist(),
                "covariance": ((covariance + covariance.T) / 2).tolist(),
                "positive": [paths[i] for i in places if estimates.names[i] in estimates.positive],
            }
        return bool(places)

    def applied(self) -> Stock:
        done = {"life_history": {}, "standardisation": {}, "ensemble.draw_jointly": self._joint}
        return with_changes(self._stock, self.changes | done)
