"""What the items of a bam.dat look like, by BAM's naming conventions."""

from itertools import pairwise
from typing import Any

import numpy as np

from otolith.exchange.bam.files.layout import Declaration

_YEARS = (1700, 2300)
# Published rows sum to between 0.96 and 1.01; an unsampled year may be all zeros.
_COMPOSITION_SUMS = (0.8, 1.2)


def implausibility(declaration: Declaration, value: Any) -> str | None:
    """Why this cannot be the item's value, in words that follow its name. None if it can."""
    name, numbers = declaration.name, np.ravel(value).tolist()
    if declaration.is_whole and (odd := [number for number in numbers if number % 1]):
        return f"has {odd[0]:g}, where a whole number is due"
    if name.startswith(("styr", "endyr", "yrs_")) and (
        odd := [year for year in numbers if not _YEARS[0] <= year <= _YEARS[1]]
    ):
        return f"has {odd[0]:g}, where a year is due"
    if name.startswith(("yrs_", "agebins", "lenbins")):
        return next((f"goes from {a:g} to {b:g}" for a, b in pairwise(numbers) if b <= a), None)
    if name.startswith(("obs_lenc", "obs_agec")):
        return _composition_problem(value)
    if name == "age_error" and (odd := [chance for chance in numbers if not 0 <= chance <= 1]):
        return f"has {odd[0]:g}, where a probability is due"
    if declaration.is_control_row and name.startswith("set_"):
        return _control_problem(numbers)
    return None


def _composition_problem(rows: Any) -> str | None:
    for row, total in enumerate(np.atleast_2d(rows).sum(axis=1), start=1):
        if total and not _COMPOSITION_SUMS[0] <= total <= _COMPOSITION_SUMS[1]:
            return f"has proportions that sum to {total:g} in row {row}"
    return None


def _control_problem(row: list[float]) -> str | None:
    _, lower, upper, phase, _, _, prior_type = row
    if lower > upper:
        return f"has a lower bound of {lower:g} and an upper bound of {upper:g}"
    if phase % 1:
        return f"has {phase:g} as its phase"
    return None if prior_type in (1, 2, 3, 4) else f"has {prior_type:g} as its prior type"
