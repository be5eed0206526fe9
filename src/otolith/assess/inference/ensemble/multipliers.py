"""Errors that many years of a catch share."""

import numpy as np

from otolith.assess.autodiff.graph import Array
from otolith.assess.inference.ensemble.drawing import multiplier_path
from otolith.assess.model.model import Model
from otolith.schemas.errors import SettingError, suggest


def multiplied_catches(model: Model) -> dict[str, Array]:
    """The rows of the data that each catch multiplier applies to, by its path."""
    catches = {
        one.fleet + (".discards" if one.kind == "discards" else ""): one
        for one in model.series
        if one.kind != "index"
    }
    rows = {}
    for name, given in model.stock.ensemble.catch_multipliers.items():
        path = multiplier_path(name)
        if given.of not in catches:
            problem = f"there is no catch called '{given.of}'. {suggest(given.of, catches)}"
            raise SettingError(f"{path}.of", problem)
        years, (first, last) = catches[given.of].data.years, given.years or (-np.inf, np.inf)
        rows[path] = catches[given.of].given[(years >= first) & (years <= last)]
        if not rows[path].size:
            problem = f"hold no catch: that of {given.of} runs from {years[0]} to {years[-1]}"
            raise SettingError(f"{path}.years", problem)
    return rows
