"""Total mortality from the decline of numbers with age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.biology.specimens import (
    SpecimenFit,
    complete_records,
    not_negative,
    require_fish,
)
from otolith.assess.statistics.columns import Floats, choose, numbers, refuse
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.errors import InputError

Method = Literal["chapman_robson", "regression"]

_FEWEST_FISH = 20
_FEWEST_AGES = 3


@dataclass(frozen=True, eq=False)
class CatchCurve(SpecimenFit):
    """Total mortality, from `fit_catch_curve`. The one estimate is `z`, per year."""

    method: Method
    """`chapman_robson` or `regression`."""
    ages: tuple[int, int]
    """The first and last age used, in years."""

    @property
    def z(self) -> float:
        """The rate of total mortality, per year."""
        return self.estimates["z"]


def fit_catch_curve(
    age: ArrayLike,
    count: ArrayLike | None = None,
    *,
    method: Method = "chapman_robson",
    first_age: int | None = None,
) -> CatchCurve:
    """Estimates total mortality Z from how numbers fall with age, as N(a) ∝ exp(-Z a).

    The fish may be one year's catch, or one cohort's, without a plus group. At least 20 fish in
    three ages are needed. With n fish, which are T years older than `first_age` in all:

        chapman_robson    Z = -ln(T / (n + T - 1))
        regression        Z = -slope of ln count on age, up to the first empty age

    Args:
        age: In whole years: one for each fish, or one for each count.
        count: The fish at each age. By default 1 each.
        method: `chapman_robson`, the default, or `regression`.
        first_age: The youngest that is fully selected, in years. By default, the age after the most
            numerous one.

    Returns:
        The fit, with `z` per year and its variance.
    """
    choose("method", method, get_args(Method))
    ages = not_negative("age", age)
    refuse("age", ages, ages % 1 > 0, "must be in whole years")
    counts = np.ones_like(ages) if count is None else not_negative("count", count)
    ages, counts = complete_records(age=ages, count=counts)
    at_age = np.bincount(ages.astype(np.int64), counts, minlength=1).astype(np.float64)
    first = int(at_age.argmax()) + 1 if first_age is None else first_age
    if first < 0:
        raise InputError(f"first_age is {first}. Give an age of 0 or more.")
    at_age = np.trim_zeros(at_age[first:], "b")
    if method == "regression":
        # Past the first empty age, only the lucky ages have a logarithm, which flattens the line.
        at_age = at_age[: np.append(at_age, 0).argmin()]
    subject = f"a catch curve from age {first}"
    require_fish(subject, round(at_age.sum()), _FEWEST_FISH)
    if np.count_nonzero(at_age) < _FEWEST_AGES:
        raise InputError(
            f"Too few ages for {subject}: at least {_FEWEST_AGES} must have fish. Pool years, or "
            "lower first_age."
        )

    estimates = _regression(at_age) if method == "regression" else _chapman_robson(at_age)
    doubts = announce(_doubts(at_age, first, method, estimates["z"]))
    used = (first, first + len(at_age) - 1)
    return CatchCurve(estimates, round(at_age.sum()), doubts, method, used)


def follow_cohort(
    year: ArrayLike, age: ArrayLike, count: ArrayLike, year_class: int
) -> tuple[Floats, Floats]:
    """Picks out the fish born in one year, those with year - age = `year_class`.

    Args:
        year: The calendar year of each row of a catch by year and age.
        age: Its age, in years.
        count: Its number of fish.
        year_class: The calendar year of birth.

    Returns:
        The cohort's ages and its counts, as `fit_catch_curve` takes them.
    """
    years, ages, counts = complete_records(
        year=numbers("year", year), age=not_negative("age", age), count=not_negative("count", count)
    )
    born_then = years - ages == year_class
    return ages[born_then], counts[born_then]


def _regression(at_age: Floats) -> Estimates:
    coefficients, covariance = np.polyfit(np.arange(len(at_age)), np.log(at_age), 1, cov=True)
    return Estimates(("z",), -coefficients[:1], covariance[:1, :1], (), len(at_age) - 2)


def _chapman_robson(at_age: Floats) -> Estimates:
    """S = T / (n + T - 1) and Z = -ln S, with variance (1 - S)² / (n S) times any dispersion."""
    older = np.arange(len(at_age))
    fish, total = at_age.sum(), older @ at_age
    survival = total / (fish + total - 1)
    variance = (1 - survival) ** 2 / (fish * survival)
    # Uneven year classes scatter the counts more than sampling does; Pearson's statistic says how
    # much. Ages that should hold less than one fish would swamp it.
    expected = fish * (1 - survival) * survival**older
    tested = expected >= 1
    pearson = (np.square(at_age - expected)[tested] / expected[tested]).sum()
    dispersion = max(1.0, pearson / max(tested.sum() - 2, 1))
    z = np.array([-math.log(survival)])
    return Estimates(("z",), z, np.array([[variance * dispersion]]), ("z",))


def _doubts(at_age: Floats, first: int, method: Method, z: float) -> Iterator[str]:
    if not at_age[0] or np.polyfit(np.arange(len(at_age)), at_age, 1)[0] >= 0:
        yield (
            f"Numbers do not fall from age {first}, so the catch curve's Z is no mortality. Set "
            "first_age to the youngest age that is fully selected."
        )
    elif method == "chapman_robson":
        share_older = math.exp(-z * len(at_age))
        if share_older > 0.01 and share_older * at_age.sum() > 7:
            yield (
                f"The ages stop at {first + len(at_age) - 1} while fish are still common, as with "
                "a plus group or an unfinished cohort, so Chapman-Robson overstates Z. Use the "
                "regression, without any plus group."
            )
