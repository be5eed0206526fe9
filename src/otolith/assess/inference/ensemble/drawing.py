"""The settings that a stock's ensemble draws."""

from collections.abc import Iterator

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.ensemble.distributions import Joint, draw_one
from otolith.assess.inference.fit import Fit
from otolith.assess.model.model import Model
from otolith.assess.model.solution import at_start
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.ensemble import Ensemble
from otolith.schemas.stock.paths import with_changes
from otolith.schemas.stock.walking import number_at

_RANGE_SAMPLE = 200
_TAIL = 0.025
# The replicates' results could not be laid side by side if these differed.
_SHARED_BY_ALL = ("years.", "ages.", "recruitment.lag_years.")

# Values by path. A catch multiplier's path is that of its distribution.
Drawn = dict[str, float]


def multiplier_path(name: str) -> str:
    """The path under which the catch multiplier of this name is stored."""
    return f"ensemble.catch_multipliers.{name}"


class Draws:
    """A setting that is a number of the model is changed in place. Any other needs a new model."""

    def __init__(self, model: Model, fit: Fit | None = None) -> None:
        """Without a fit the settings can be checked, but not yet drawn about its estimates."""
        self._stock = stock = model.stock
        base = fit or at_start(model)
        # Where in the stock file each setting's draw is asked for.
        self.asked_at = _asked_at(stock.ensemble)
        self.in_model = [path for path in self.asked_at if path in base.model.settings]
        self.rebuilt = [path for path in self.asked_at if path not in base.model.settings]
        self.paths = [*self.asked_at, *map(multiplier_path, stock.ensemble.catch_multipliers)]
        self._joints = [
            Joint(f"ensemble.draw_jointly.{name}", given, base)
            for name, given in stock.ensemble.draw_jointly.items()
        ]
        self._limits = {path: model.settings[path].defaults for path in self.in_model}
        self._base = {path: base[path] for path in self.in_model}
        self._base |= {
            path: float(found.values[0])
            for path in self.rebuilt
            if (found := number_at(stock, path)) and found.values
        }
        self._numbers = list(model.settings)
        self._refused: dict[tuple[str, bool], bool] = {}
        for path in self.rebuilt:
            self._check_is_a_setting(path, model)

    def draw(self, random: np.random.Generator) -> Drawn:
        """One replicate's value of each of `paths`."""
        settings = self._stock.ensemble
        drawn: Drawn = {}
        for path, one in settings.draw.items():
            if not one.same_as:
                base = self._relative_to(path) if one.relative else None
                drawn[path] = draw_one(self.asked_at[path], one, random, drawn, base)
        for joint in self._joints:
            drawn.update(zip(joint.paths, joint.draw(random), strict=True))
        for path, one in settings.draw.items():
            if one.same_as:
                drawn[path] = draw_one(self.asked_at[path], one, random, drawn)
        for name, given in settings.catch_multipliers.items():
            drawn[multiplier_path(name)] = draw_one(multiplier_path(name), given, random, drawn)
        return drawn

    def ranges(self, paths: list[str]) -> Floats:
        """For each setting, a low and a high value between which nearly all its draws fall."""
        sample = self._sample(paths)
        return np.column_stack((sample.min(axis=0), sample.max(axis=0)))

    def off_base(self) -> Iterator[tuple[str, float, Floats]]:
        """Each setting whose base value is outside the middle 95% of its draws, with both."""
        paths = list(self._base)
        for path, values in zip(paths, self._sample(paths).T, strict=True):
            base = self._base[path]
            rank = np.mean(np.where(np.isclose(values, base, atol=0), 0.5, values < base))
            if not _TAIL <= rank <= 1 - _TAIL:
                yield path, base, np.quantile(values, [_TAIL, 1 - _TAIL])

    def impossible(self, drawn: Drawn) -> str | None:
        """What is wrong with these draws, if one of them lies outside its setting's range."""
        for path, problem in self._problems(drawn):
            return (
                f"{path} was drawn as {drawn[path]:.3g}, but {problem}. "
                "Limit its distribution with `between`."
            )
        return None

    def _sample(self, paths: list[str]) -> Floats:
        random = np.random.default_rng(0)
        draws = [self.draw(random) for _ in range(_RANGE_SAMPLE)]
        return np.array([[drawn[path] for path in paths] for drawn in draws])

    def _relative_to(self, path: str) -> float:
        if not self._base.get(path):
            problem = f"is not a number that the model uses. {suggest(path, self._numbers)}"
            if path in self._base:
                problem = "is 0 in the base fit, so no multiple of it differs. Remove `relative`"
            raise SettingError(self.asked_at[path], problem)
        return self._base[path]

    def _problems(self, drawn: Drawn) -> Iterator[tuple[str, str]]:
        for path, limits in self._limits.items():
            value, base = drawn[path], self._base[path]
            if not limits.valid[0] < value < limits.valid[1]:
                yield path, f"must be {limits.valid_in_words}"
            elif (value < 0 <= base or base <= 1 < value) and self._is_refused(path, value):
                yield path, "must be 0 or more" if value < 0 else "must be 1 or less"
        for path in self.paths[len(self.asked_at) :]:
            if not drawn[path] > 0:
                yield path, "must be above 0"

    def _check_is_a_setting(self, path: str, model: Model) -> None:
        where = self.asked_at[path]
        if f"{path}.".startswith(_SHARED_BY_ALL):
            raise SettingError(where, "must be the same in all replicates. Try a sensitivity run")
        for value in self.ranges([path])[0].tolist():
            try:
                with_changes(self._stock, {path: value})
            except SettingError as error:
                problem = f"cannot be {value:.6g}, which it may be drawn as. {error.problem}"
                if error.problem.startswith("the stock file has no"):
                    problem = (
                        f"is not a number that the model uses. {suggest(path, model.settings)}"
                    )
                raise SettingError(where, problem) from None

    def _is_refused(self, path: str, value: float) -> bool:
        """Validating a stock is slow, but its limits lie at 0 and 1, so once a side will do."""
        side = path, value < 0
        if side not in self._refused:
            try:
                with_changes(self._stock, {path: value})
                self._refused[side] = False
            except SettingError:
                self._refused[side] = True
        return self._refused[side]


def _asked_at(settings: Ensemble) -> dict[str, str]:
    asked_at = {path: f"ensemble.draw.{path}" for path in settings.draw}
    for name, joint in settings.draw_jointly.items():
        where = f"ensemble.draw_jointly.{name}.paths"
        for path in joint.paths:
            if path in asked_at:
                raise SettingError(where, f"{path} is drawn twice. Draw it in one place")
            asked_at[path] = where
    tied = {path: one.same_as for path, one in settings.draw.items() if one.same_as}
    sources = asked_at.keys() - tied.keys()
    followers = {asked_at[path]: source for path, source in tied.items()} | {
        multiplier_path(name): one.same_as
        for name, one in settings.catch_multipliers.items()
        if one.same_as
    }
    for where, source in followers.items():
        if source not in sources:
            problem = (
                f"must name a setting with a distribution of its own. {suggest(source, sources)}"
            )
            raise SettingError(f"{where}.same_as", problem)
    return asked_at
