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
    """Predicts natural mortality M from the greatest age that the fish reach.

        hoenig        M = exp(1.46 - 1.01 ln max_age)    Hoenig (1983), for fish
        then          M = 4.899 max_age^-0.916           Then and others (2015)
        hamel_cope    M = 5.40 / max_age                 Hamel and Cope (2022)

    Args:
        max_age: The longevity, in years.
        method: One of the above, by default `hamel_cope`.

    Returns:
        M, per year.
    """
    choose("method", method, _BY_LONGEVITY)
    _require_positive(max_age=max_age)
    return _BY_LONGEVITY[method](max_age)


def mortality_from_growth(linf_mm: float, k: float) -> float:
    """Predicts natural mortality M from growth, for a stock whose longevity is not known.

        M = 4.118 k^0.73 (Linf in cm)^-0.33    Then and others (2015)

    Args:
        linf_mm: The von Bertalanffy curve's asymptotic length.
        k: Its growth coefficient, per year.

    Returns:
        M, per year.
    """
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
    """Spreads natural mortality M over ages, as a power of size.

        M(a) = rate size(a)^exponent / (the mean of size^exponent over the ages of `over`)

    Args:
        ages: In years.
        size: The mean weight or length at each age. Its unit does not matter.
        rate: The mean of M over those ages, per year.
        of: What the size is: `weight`, by default, or `length`.
        over: The first and last age of the mean. By default, all the ages.
        exponent: By default -0.305 for weight (Lorenzen 1996), and -1 for length (Lorenzen 2022).

    Returns:
        M at each age, per year.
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
