"""Natural mortality from longevity or growth, and its spread over ages."""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.statistics.columns import Floats, choose, numbers, refuse, same_length
from otolith.schemas.errors import InputError

_BY_LONGEVITY: dict[str, Callable[[float], float]] = {
    "hoenig": lambda max_age: math.exp(1.46 - 1.01 * math.log(max_age)),
    "then": lambda max_age: 4.899 * max_age**-0.916,
    "hamel_cope": lambda max_age: 5.40 / max_age,
}
_LORENZEN_EXPONENTS = {"weight": -0.305, "length": -1.0}


def mortality_from_longevity(
    max_age: float, method: Literal["hoenig", "then", "hamel_cope"] = "hamel_cope"
) -> float:
    """M per year by Hoenig (1983, fish), Then and others (2015), or Hamel and Cope (2022)."""
    choose("method", method, _BY_LONGEVITY)
    _require_positive(max_age=max_age)
    return _BY_LONGEVITY[method](max_age)


def mortality_from_growth(linf_mm: float, k: float) -> float:
    """M per year by Then and others (2015), for a stock whose longevity is not known."""
    _require_positive(linf_mm=linf_mm, k=k)
    return float(4.118 * k**0.73 * (linf_mm / 10) ** -0.33)


def lorenzen_mortality(
    ages: ArrayLike,
    size: ArrayLike,
    rate: float,
    *,
    of: Literal["weight", "length"] = "weight",
    over: tuple[int, int] | None = None,
    exponent: float | None = None,
) -> Floats:
    """M at age as a power of size, scaled to average `rate` from the first to last age of `over`.

    The exponent is -0.305 for weight (Lorenzen 1996) and -1 for length (Lorenzen 2022), unless
    one is given. The unit of size does not matter. `over` is all the ages if left out.
    """
    choose("measure of size", of, _LORENZEN_EXPONENTS)
    _require_positive(rate=rate)
    age, sizes = numbers("ages", ages), numbers("size", size)
    same_length(ages=age, size=sizes)
    refuse("size", sizes, ~(sizes > 0), "must be above zero at every age")
    scaled = np.full(len(age), True) if over is None else (over[0] <= age) & (age <= over[1])
    if not scaled.any() or (over is not None and scaled.sum() != over[1] - over[0] + 1):
        raise InputError(
            "Lorenzen mortality needs one size for each age that it is scaled over. Extend the "
            "ages and sizes to the oldest of them, past the model's plus group."
        )
    shape = sizes ** (_LORENZEN_EXPONENTS[of] if exponent is None else exponent)
    return np.asarray(rate * shape / shape[scaled].mean())


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value:g}. Give a value above zero.")
