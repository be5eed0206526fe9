"""Units of catch and biomass, and the factors between them."""

from typing import Literal

MassUnit = Literal["g", "kg", "t", "lb", "klb"]
WeightBasis = Literal["whole", "gutted"]
WeightUnit = Literal[
    "kg_whole",
    "kg_gutted",
    "t_whole",
    "t_gutted",
    "lb_whole",
    "lb_gutted",
    "klb_whole",
    "klb_gutted",
]
CountUnit = Literal["fish", "thousand_fish"]
CatchUnit = Literal[WeightUnit, CountUnit]

KG_PER_MASS_UNIT = {"g": 0.001, "kg": 1.0, "t": 1000.0, "lb": 0.45359237, "klb": 453.59237}
FISH_PER_COUNT_UNIT = {"fish": 1.0, "thousand_fish": 1000.0}


def is_count(unit: str) -> bool:
    """Whether the unit counts fish rather than weighing them."""
    return unit in FISH_PER_COUNT_UNIT


def kg_per_unit(unit: str) -> float:
    """Kilograms in one of a weight unit such as `klb_gutted`, on its own basis."""
    return KG_PER_MASS_UNIT[unit.partition("_")[0]]


def is_gutted(unit: str) -> bool:
    """Whether `unit` is of gutted weight, as `klb_gutted` is, and not of whole weight or fish."""
    return unit.endswith("_gutted")
