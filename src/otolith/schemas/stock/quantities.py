"""The kinds of number in a stock file, and the values that are usual for each.

Every numeric key declares its kind, as in `k: Annotated[Parameter, GROWTH_RATE]`. The outermost
declaration holds. The usual ranges are wide: they catch a slip of unit or scale, not an opinion.
"""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal


@dataclass(frozen=True, eq=False)
class Quantity:
    noun: str
    """With its article."""
    usual: tuple[float, float] = (-inf, inf)
    remedy: str = ""
    per: Literal["linf", "weight_at_linf", "oldest_age"] | None = None
    """The measure of the stock's own fish of which `usual` gives multiples."""
    by_largest: bool = False
    """Of a list, only the largest tells the unit, since the others may be as small as they like."""
    also: tuple[float, ...] = ()
    """Values outside `usual` that have a meaning of their own."""


_NOT_PERCENT = "Write a fraction: 20% is 0.2."
_IN_MM = "Lengths are in mm: multiply cm by 10, and inches by 25.4."
_PER_YEAR = "It is an instantaneous rate per year, such as 0.2, and not a percentage."
_LOGARITHM = "Give the natural logarithm, and not the value itself."

# That of the setting which this key is part of, as a parameter's `start` is.
INHERITED = Quantity("the setting's own")
# Its size depends on the data or on another setting, so no value is unusual.
UNSCALED = Quantity("a number")
COUNT = Quantity("a count")
SEED = Quantity("a seed")

YEAR = Quantity("a year", (1800, 2200), "Write the calendar year, in four digits.", also=(0, 9999))
# A year that has an effect only if it is one of the model's.
MODEL_YEAR = replace(YEAR)
# The key under which a block of a setting by year begins.
FIRST_YEAR = replace(YEAR)
YEARS_COUNTED = Quantity("a number of years", (0, 500), "Give how many years, and not which year.")
AGE = Quantity("an age", (0, 300), "Ages are in years.")
LONGEVITY = replace(AGE, noun="a longevity", usual=(1, 300))
AGE_ON_CURVE = Quantity(
    "an age on a curve", (-3, 3), "Curves are by age in years, and not by length.", "oldest_age"
)
AGE_AT_LENGTH_ZERO = Quantity("t0", (-15, 3), "It is in years.")
SEASON_DAYS = Quantity("a spawning season", (13, 366), "It is in days, and not in months.")
MARKER_HOURS = Quantity("the life of a marker", (3, 240), "It is in hours, and not in days.")

SHARE = Quantity("a share", (0, 1), _NOT_PERCENT)
SELECTIVITY = Quantity("a selectivity", (0, 2), _NOT_PERCENT)
DEPLETION = Quantity("a share of unfished biomass", (0, 3), _NOT_PERCENT)
RELATIVE_CHANGE = Quantity("a relative change", (-1, 1), _NOT_PERCENT)
YEARLY_RISE = Quantity("a yearly rise", (-0.25, 0.25), "Write a fraction: 2% a year is 0.02.")
PERCENT = Quantity("a percentage", (2, 500), "Write a percentage: 30% is 30, and not 0.3.")
MULTIPLIER = Quantity("a multiplier", (0, 10), "Write a factor: 75% is 0.75.")
WHOLE_PER_GUTTED = Quantity("whole over gutted weight", (1, 2), "Write a factor: 10% more is 1.1.")
CORRELATION = Quantity("a correlation", (-1, 1), _NOT_PERCENT)

CV = Quantity("a CV", (0, 1), "A CV is a fraction: write 20%, or a PSE of 20, as 0.2.")
LENGTH_CV = replace(CV, noun="the CV of length at age", usual=(0, 0.6))
LOG_SD = Quantity("the standard deviation of a logarithm", (0, 3), _NOT_PERCENT)

LINF = Quantity("an asymptotic length", (200, 20_000), _IN_MM)
LENGTH = Quantity("a length", (0.11, 2), _IN_MM, "linf", also=(0,))
LENGTH_CLASSES = Quantity("the last of several lengths", (0.2, 10), _IN_MM, "linf", by_largest=True)
LENGTH_SD = Quantity("the standard deviation of length", (0.012, 0.6), _IN_MM, "linf")
LENGTH_STEP = Quantity("a difference of lengths", (-0.3, 0.3), _IN_MM, "linf")
LENGTH_RATIO = Quantity(
    "one kind of length over another", (0.5, 2), "Both lengths are in mm; convert no units here."
)
WEIGHT_AT_AGE = Quantity(
    "the heaviest weight at age",
    (0.01, 10),
    "Weights are in kg.",
    "weight_at_linf",
    by_largest=True,
)
WEIGHT_EXPONENT = Quantity("the power of length", (2, 4), "Check that a and b are not swapped.")
EXPONENT = Quantity("an exponent", (-5, 5), "Check its decimal point.")
MORTALITY_EXPONENT = Quantity(
    "Lorenzen's exponent", (-3, 0), "Mortality falls with size, so it is negative."
)

GROWTH_RATE = Quantity("a growth rate", (0.01, 4), _PER_YEAR)
NATURAL_MORTALITY = Quantity("natural mortality", (0.005, 4), _PER_YEAR)
# Young fish die much faster than the stock as a whole.
MORTALITY_AT_AGE = replace(NATURAL_MORTALITY, noun="natural mortality at an age", usual=(0.005, 8))
FISHING_MORTALITY = Quantity("fishing mortality", (0, 5), _PER_YEAR)
F_STEP = Quantity(
    "the step of a grid of F", (0, 0.1), "Give the step, and not the number of steps."
)
STEEPNESS = Quantity("steepness", (0.2, 1), _NOT_PERCENT)
RICKER_STEEPNESS = Quantity("Ricker's steepness", (0, 10), _NOT_PERCENT)

LOG_RECRUITS = Quantity("the log of recruits", (0, 35), _LOGARITHM)
LOG_F = Quantity("the log of F", (-50, 2), _LOGARITHM)
LOG_VALUE = Quantity("a logarithm or a logit", (-50, 25), _LOGARITHM)
LOG_DEVIATION = Quantity("a deviation on the log scale", (-10, 10), _LOGARITHM)
