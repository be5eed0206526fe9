"""Draws from the stock file's distributions."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.uncertainty import covariance
from otolith.assess.model.solution import Solution
from otolith.assess.statistics.estimates import Estimates
from otolith.schemas.errors import SettingError
from otolith.schemas.stock.ensemble import Distribution, JointDistribution

# Truncation redraws until a value falls in range. This many misses mean that the range is wrong.
_MOST_REDRAWS = 10_000
# A covariance that was typed with rounded figures may fall short of being one by this much.
_ROUNDING = 1e-9


def draw_one(
    where: str,
    distribution: Distribution,
    random: np.random.Generator,
    earlier: dict[str, float],
    relative_to: float | None = None,
) -> float:
    """`where` is the distribution's own path, and `earlier` has the draws made so far."""
    if distribution.same_as:
        return _transformed(distribution, earlier[distribution.same_as])
    lowest, highest = distribution.between or (-np.inf, np.inf)
    for _ in range(_MOST_REDRAWS):
        value = _draw(distribution, random)
        if relative_to is not None:
            value = relative_to * _transformed(distribution, value)
        if lowest <= value <= highest:
            return _transformed(distribution, value) if relative_to is None else value
    raise SettingError(where, "almost never falls in its `between` range. Widen or move that")


def _transformed(distribution: Distribution, value: float) -> float:
    if distribution.power != 1:
        with np.errstate(all="ignore"):
            value = float(np.float64(value) ** distribution.power)
    return distribution.times * value


def _draw(distribution: Distribution, random: np.random.Generator) -> float:
    if distribution.normal:
        return random.normal(*distribution.normal)
    if distribution.lognormal:
        median, log_sd = distribution.lognormal
        return median * random.lognormal(0.0, log_sd)
    if distribution.beta:
        return random.beta(*distribution.beta)
    if distribution.integers:
        return float(random.integers(*distribution.integers, endpoint=True))
    if distribution.one_of:
        return distribution.one_of[random.integers(len(distribution.one_of))]
    return random.uniform(*distribution.uniform or ())


class Joint:
    """Settings that are drawn together. Before there is a fit, its covariance counts as zero."""

    def __init__(self, where: str, given: JointDistribution, base: Solution) -> None:
        self.paths, self._rows = given.paths, given.one_of
        if not self._rows:
            mean = np.array(given.mean or [_value(where, base, path) for path in given.paths])
            for path in given.positive:
                if not mean[given.paths.index(path)] > 0:
                    raise SettingError(f"{where}.positive", f"{path} needs a mean above zero")
            spread = _covariance(where, given, base)
            self._normal = Estimates(tuple(given.paths), mean, spread, tuple(given.positive))

    def draw(self, random: np.random.Generator) -> list[float]:
        """A value for each of `paths`: one of the rows given, or a multivariate normal draw."""
        if self._rows:
            return self._rows[random.integers(len(self._rows))]
        return list(self._normal.draw(random).values.tolist())


def _value(where: str, base: Solution, path: str) -> float:
    if path not in base.model.settings:
        raise SettingError(where, f"needs a `mean`, since the fit has no value for {path}")
    return base[path]


def _covariance(where: str, given: JointDistribution, base: Solution) -> Floats:
    if given.covariance is None:
        return _fitted_covariance(where, given.paths, base)
    matrix = np.array(given.covariance)
    scale = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), 1.0))
    correlation = matrix / np.outer(scale, scale)
    if abs(correlation - correlation.T).max() > _ROUNDING:
        raise SettingError(f"{where}.covariance", "must be symmetric. Check its rows")
    if matrix.diagonal().min() < 0 or np.linalg.eigvalsh(correlation)[0] < -_ROUNDING:
        raise SettingError(
            f"{where}.covariance",
            "implies a negative variance or an impossible correlation. Check its signs, and give "
            "more digits",
        )
    return matrix


def _fitted_covariance(where: str, paths: list[str], base: Solution) -> Floats:
    parameters = base.model.parameters
    places = {label: place for place, label in enumerate(parameters.labels())}
    for path in paths:
        if (path, None) not in places or not parameters.matters[places[path, None]]:
            raise SettingError(
                where, f"needs a `covariance`, since the fit does not estimate {path}"
            )
    if not isinstance(base, Fit):
        return np.zeros((len(paths), len(paths)))
    chosen = [places[path, None] for path in paths]
    return covariance(base)[np.ix_(chosen, chosen)]
