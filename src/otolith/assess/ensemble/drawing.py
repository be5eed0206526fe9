"""Settings drawn from the stock file's distributions."""

import numpy as np

from otolith.assess.catch_age.defaults import default_search
from otolith.assess.catch_age.layout import Model
from otolith.assess.compiled import Floats
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.ensemble import Distribution

# Truncation redraws until a value falls in range. This many misses mean that the range is wrong.
_MOST_REDRAWS = 10_000
_RANGE_SAMPLE = 200


class Draws:
    """The settings that a stock's ensemble draws."""

    def __init__(self, model: Model) -> None:
        self._distributions = model.stock.ensemble.draw
        self.paths = list(self._distributions)
        for path in self.paths:
            if path not in model.settings:
                problem = f"is not a number that the model uses. {suggest(path, model.settings)}"
                raise SettingError(f"ensemble.draw.{path}", problem)
        self.cells = np.array([model.settings[path] for path in self.paths], np.int64)
        self._limits = [default_search(path, model.stock) for path in self.paths]

    def draw(self, random: np.random.Generator) -> Floats:
        pairs = self._distributions.items()
        return np.array([_draw_within(path, one, random) for path, one in pairs])

    def ranges(self) -> Floats:
        """For each setting, a low and a high value between which nearly all its draws fall."""
        random = np.random.default_rng(0)
        sample = np.array([self.draw(random) for _ in range(_RANGE_SAMPLE)])
        return np.column_stack((sample.min(axis=0), sample.max(axis=0)))

    def impossible(self, values: Floats) -> str | None:
        """What is wrong with these draws, if one of them lies outside its setting's range."""
        for path, limits, value in zip(self.paths, self._limits, values.tolist(), strict=True):
            if not limits.valid[0] < value < limits.valid[1]:
                return (
                    f"{path} was drawn as {value:.3g}, but must be {limits.valid_in_words}. "
                    "Limit its distribution with `between`."
                )
        return None


def _draw_within(path: str, distribution: Distribution, random: np.random.Generator) -> float:
    lowest, highest = distribution.between or (-np.inf, np.inf)
    for _ in range(_MOST_REDRAWS):
        if lowest <= (value := _draw(distribution, random)) <= highest:
            return value
    raise SettingError(
        f"ensemble.draw.{path}", "almost never falls in its `between` range. Widen or move that"
    )


def _draw(distribution: Distribution, random: np.random.Generator) -> float:
    if distribution.normal:
        return random.normal(*distribution.normal)
    if distribution.lognormal:
        median, log_sd = distribution.lognormal
        return median * random.lognormal(0.0, log_sd)
    if distribution.beta:
        return random.beta(*distribution.beta)
    return random.uniform(*distribution.uniform or ())
