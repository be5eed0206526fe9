"""What each number of the stock file is to the model, from the keys that lead to it."""

from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple


class Key(NamedTuple):
    """One step of a path. A field is a word of the format, and not a user's name or year."""

    value: str | int
    is_field: bool


Keys = tuple[Key, ...]


class Role(Enum):
    """The part that a number plays, for analyses that treat some parameters apart."""

    NATURAL_MORTALITY = auto()
    GROWTH = auto()
    SELECTIVITY = auto()
    LOG_F = auto()
    DISCARD_MORTALITY = auto()
    LOG_R0 = auto()
    STEEPNESS = auto()
    RECRUITMENT_SIGMA = auto()
    RECRUITMENT_DEVIATIONS = auto()
    # The fishing or the recruits before the first year, and that year's departures by age.
    INITIAL_LEVEL = auto()
    INITIAL_AGES = auto()
    LOG_Q = auto()
    LOG_THETA = auto()
    OTHER = auto()


# By a run of fields in the path. The first that matches holds.
_ROLES = {
    ("selectivity",): Role.SELECTIVITY,
    ("natural_mortality",): Role.NATURAL_MORTALITY,
    ("growth",): Role.GROWTH,
    ("growth_curves",): Role.GROWTH,
    ("log_f",): Role.LOG_F,
    ("discards", "mortality"): Role.DISCARD_MORTALITY,
    ("discards", "mortality_by_gear"): Role.DISCARD_MORTALITY,
    ("recruitment", "log_r0"): Role.LOG_R0,
    ("recruitment", "steepness"): Role.STEEPNESS,
    ("recruitment", "sigma"): Role.RECRUITMENT_SIGMA,
    ("recruitment", "deviations"): Role.RECRUITMENT_DEVIATIONS,
    ("initial", "age_deviations"): Role.INITIAL_AGES,
    ("initial",): Role.INITIAL_LEVEL,
    ("index", "log_q"): Role.LOG_Q,
    ("log_theta",): Role.LOG_THETA,
}


class Meaning(NamedTuple):
    """A number's role, and where it stands if it is part of a selectivity."""

    role: Role = Role.OTHER
    # For part of a selectivity: the path of its fleet, discards or survey.
    selectivity_of: str | None = None
    # If that comes in blocks: its block's first year, and what it is called in every block.
    block_year: int | None = None
    across_blocks: Keys = ()


def path_of(keys: Keys) -> str:
    """As users write it, such as `fleets.line.selectivity.a50`."""
    return ".".join(str(key.value) for key in keys)


def fields_of(keys: Keys) -> list[str]:
    """The path without the user's own names and years."""
    return [str(key.value) for key in keys if key.is_field]


def meaning_of(keys: Keys) -> Meaning:
    """A fleet that is named like a field, such as `growth`, does not count as one."""
    fields = fields_of(keys)
    runs = {*zip(fields), *pairwise(fields)}
    role = next((role for run, role in _ROLES.items() if run in runs), Role.OTHER)
    if role is not Role.SELECTIVITY:
        return Meaning(role)
    inside = keys.index(Key("selectivity", True)) + 1
    owner = path_of(keys[: inside - 1])
    if keys[inside:] and isinstance(year := keys[inside].value, int):
        return Meaning(role, owner, year, keys[:inside] + keys[inside + 1 :])
    return Meaning(role, owner)
