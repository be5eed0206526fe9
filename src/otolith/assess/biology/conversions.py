"""Regressions on size: length on length, weight on length, and batch fecundity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import least_squares

from otolith.assess.biology.specimens import (
    SpecimenFit,
    complete_records,
    measurements,
    require_fish,
    require_spread,
)
from otolith.assess.statistics.columns import Floats, choose, listed
from otolith.assess.statistics.estimates import Estimates, announce, invert_information
from otolith.schemas.errors import InputError

Form = Literal["linear", "power", "exponential"]
WeightMethod = Literal["log_linear", "nonlinear"]
# What a warning calls each fish's row. Rows are counted from 1 if there are none.
RowNames = Sequence[str] | None

_FEWEST_FISH = 10
_OUTLIER_SDS = 6.0
_SD_PER_MEDIAN_DEVIATION = 1.4826


@dataclass(frozen=True, eq=False)
class SizeFit(SpecimenFit):
    """A regression on size, whose estimates are the `intercept` and `slope` of a line.

    A power is a line of ln y on ln x, and an exponential one of ln y on x.
    """

    form: Form
    """`linear`, `power` or `exponential`."""
    log_correction: float
    """Added on the log scale to turn a median into a mean: half the residual variance."""
    residual_sd: float
    """On the scale of the fit: that of ln y where logarithms were fitted, and otherwise of y."""
    r_squared: float
    """The share of the variance that the curve explains, on the same scale."""

    @property
    def a(self) -> float:
        """The a of a + b x, a x^b or a exp(b x), each of which gives the mean.

        It is the intercept of a linear form, and otherwise exp(intercept + `log_correction`).
        """
        intercept = self.estimates["intercept"]
        return (
            intercept if self.form == "linear" else float(np.exp(intercept + self.log_correction))
        )

    @property
    def b(self) -> float:
        """The b of a + b x, a x^b or a exp(b x), which is the line's slope."""
        return self.estimates["slope"]

    def predict(self, size: ArrayLike) -> Floats:
        """The mean at each `size`, by a + b x, a x^b or a exp(b x), in the units of the data."""
        x = np.asarray(size, dtype=np.float64)
        if self.form == "linear":
            return self.a + self.b * x
        return self.a * (x**self.b if self.form == "power" else np.exp(self.b * x))


def fit_conversion(
    given: ArrayLike, wanted: ArrayLike, *, through_origin: bool = False, rows: RowNames = None
) -> SizeFit:
    """Fits a line from one measure to another, such as fork to total length, by least squares.

        wanted = a + b given

    The covariance (HC3) allows for scatter that grows with size. At least 10 fish are needed.

    Args:
        given: The measure to convert from, in any unit. A fish that lacks either is left out.
        wanted: The measure to convert to, of the same fish, in any unit.
        through_origin: Holds a at 0, as for gutted to whole weight. False by default.
        rows: What a warning of outliers calls each fish's row. By default they count from 1.

    Returns:
        The fit, whose `predict` converts.
    """
    subject = "the conversion"
    x, y, names = _pairs(subject, rows, given=given, wanted=wanted)
    estimates, residuals = _line(x, y, through_origin)
    doubts = announce(_outliers(subject, residuals / y, names))
    return _size_fit("linear", estimates, y, residuals, doubts)


def fit_length_weight(
    length_mm: ArrayLike,
    weight: ArrayLike,
    *,
    method: WeightMethod = "log_linear",
    rows: RowNames = None,
) -> SizeFit:
    """Fits weight at length by least squares, to at least 10 fish.

        weight = a length^b

    Args:
        length_mm: Each fish's length. A fish that lacks either measure is left out.
        weight: Its weight, in any unit, which is then that of a.
        method: By default `log_linear`, a line on the logarithms, whose a is raised by exp(residual
            variance / 2) to give the mean. `nonlinear` fits the weights themselves.
        rows: What a warning of outliers calls each fish's row. By default they count from 1.

    Returns:
        The fit, with `a` and `b`.
    """
    choose("method", method, get_args(WeightMethod))
    subject = "weight at length"
    x, y, names = _pairs(subject, rows, length_mm=length_mm, weight=weight)
    estimates, residuals = _line(np.log(x), np.log(y))
    doubts = announce(_outliers(subject, residuals, names))
    if method == "log_linear":
        return _size_fit("power", estimates, np.log(y), residuals, doubts, is_logged=True)
    estimates, residuals = _power_curve(x, y, estimates.values)
    return _size_fit("power", estimates, y, residuals, doubts)


def fit_batch_fecundity(
    size: ArrayLike, eggs: ArrayLike, *, form: Form = "power", rows: RowNames = None
) -> SizeFit:
    """Fits the eggs in a batch to size by least squares, for at least 10 fish.

        power          eggs = a size^b         as a line of ln eggs on ln size
        exponential    eggs = a exp(b size)    as a line of ln eggs on size
        linear         eggs = a + b size

    Args:
        size: Each female's length, weight or age, in any unit.
        eggs: The number of eggs in her batch. A fish that lacks either is left out.
        form: One of the above, by default `power`.
        rows: What a warning of outliers calls each fish's row. By default they count from 1.

    Returns:
        The fit, whose `predict` gives the mean number of eggs.
    """
    choose("form", form, get_args(Form))
    subject = "batch fecundity"
    x, y, names = _pairs(subject, rows, size=size, eggs=eggs)
    # Whatever the form, it is on logarithms that the scatter is even enough to judge outliers.
    doubts = announce(_outliers(subject, _line(np.log(x), np.log(y))[1], names))
    x, y = np.log(x) if form == "power" else x, y if form == "linear" else np.log(y)
    estimates, residuals = _line(x, y)
    return _size_fit(form, estimates, y, residuals, doubts, is_logged=form != "linear")


def _pairs(
    subject: str, rows: RowNames, **columns: ArrayLike
) -> tuple[Floats, Floats, NDArray[Any]]:
    """The two columns' complete records, and the rows that they came from."""
    checked = {name: measurements(name, values) for name, values in columns.items()}
    x, y = complete_records(**checked)
    require_fish(subject, len(x), _FEWEST_FISH)
    for name, values in zip(checked, (x, y), strict=True):
        require_spread(subject, name, values, 3)
    places = np.flatnonzero(~np.isnan(list(checked.values())).any(axis=0))
    return x, y, places + 1 if rows is None else np.array(rows)[places]


def _line(x: Floats, y: Floats, through_origin: bool = False) -> tuple[Estimates, Floats]:
    from statsmodels.regression.linear_model import OLS

    free = slice(1 if through_origin else 0, 2)
    # Scatter grows with size, which the ordinary covariance would understate.
    fitted = OLS(y, np.column_stack([np.ones_like(x), x])[:, free]).fit(cov_type="HC3")
    values, covariance = np.zeros(2), np.zeros((2, 2))
    values[free], covariance[free, free] = fitted.params, fitted.cov_params()
    return Estimates(("intercept", "slope"), values, covariance, (), fitted.df_resid), fitted.resid


def _power_curve(x: Floats, y: Floats, start: Floats) -> tuple[Estimates, Floats]:
    design = np.column_stack([np.ones_like(x), np.log(x)])

    def jacobian(point: Floats) -> Floats:
        return np.asarray(np.exp(design @ point)[:, None] * design)

    found = least_squares(lambda point: np.exp(design @ point) - y, start, jacobian, method="lm")
    bread = invert_information(found.jac.T @ found.jac)
    if not found.success or np.isnan(bread).any():
        raise InputError("The nonlinear fit of weight did not converge. Use method 'log_linear'.")
    leverage = (found.jac @ bread * found.jac).sum(axis=1)
    influence = found.jac @ bread * (found.fun / (1 - leverage))[:, None]
    covariance = influence.T @ influence
    return Estimates(("intercept", "slope"), found.x, covariance, (), len(x) - 2), -found.fun


def _size_fit(
    form: Form,
    estimates: Estimates,
    y: Floats,
    residuals: Floats,
    warnings: tuple[str, ...],
    is_logged: bool = False,
) -> SizeFit:
    squares = float(residuals @ residuals)
    variance = squares / estimates.degrees_of_freedom
    r_squared = 1 - squares / (len(y) * float(y.var()))
    correction = variance / 2 if is_logged else 0.0
    return SizeFit(estimates, len(y), warnings, form, correction, variance**0.5, r_squared)


def _outliers(subject: str, residuals: Floats, rows: NDArray[Any]) -> list[str]:
    deviations = np.abs(residuals - np.median(residuals))
    sd = _SD_PER_MEDIAN_DEVIATION * float(np.median(deviations))
    far = np.flatnonzero(deviations > _OUTLIER_SDS * sd + 1e-6)
    if not far.size:
        return []
    worst_first = rows[far[np.argsort(-deviations[far])]]
    return [
        f"In {subject}, {far.size} fish lie more than {_OUTLIER_SDS:g} standard deviations from "
        f"the curve (rows {listed(worst_first)}). They were fitted; check their units and digits."
    ]
