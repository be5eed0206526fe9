"""A stock's sections and numbers, each with its path and the kind that its key declares."""

from collections.abc import Iterator, Mapping
from functools import cache
from types import UnionType
from typing import Annotated, Any, ForwardRef, NamedTuple, Union, get_args, get_origin

from otolith.schemas.stock import quantities as kinds
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.quantities import INHERITED, Quantity

# The keys of the rules for data whose types do not already say what they are.
_DATA_KEYS = {
    "BackCast.cv": kinds.CV,
    "Smoothing.years": kinds.MODEL_YEAR,
    "Smoothing.either_side": kinds.YEARS_COUNTED,
    "SeriesData.cv": kinds.CV,
    "SeriesData.interpolate": kinds.MODEL_YEAR,
    "Scope.years": kinds.MODEL_YEAR,
    "GearShares.shares": kinds.UNSCALED,
    "Unclassified.standard_deviations": kinds.UNSCALED,
    "Commercial.whole_per_gutted": kinds.WHOLE_PER_GUTTED,
    "Commercial.min_weighed_fish": kinds.COUNT,
    **{f"TripLimits.{key}": kinds.COUNT for key in ("lines", "hooks_per_line", "days", "crew")},
    "Borrowing.years": kinds.MODEL_YEAR,
    "Logbook.area_breaks": kinds.UNSCALED,
    "Logbook.crew_breaks": kinds.COUNT,
    "Intercepts.intercepts": kinds.COUNT,
    "ForHire.years": kinds.MODEL_YEAR,
    "MeanWeights.min_fish": kinds.COUNT,
    "ReleaseProxy.years": kinds.MODEL_YEAR,
    "ReleaseProxy.periods": kinds.YEAR,
    "MissingWave.year": kinds.MODEL_YEAR,
    "MissingWave.wave": kinds.COUNT,
    "Conversion.slope": kinds.LENGTH_RATIO,
    "Conversion.intercept_mm": kinds.LENGTH_STEP,
    "Samples.lengths_mm": kinds.LENGTH_CLASSES,
    "Samples.round_to_mm": kinds.LENGTH_STEP,
    "Weighting.years": kinds.MODEL_YEAR,
    "Weighting.min_fish": kinds.COUNT,
    "Weighting.min_trips": kinds.COUNT,
    "AgeWeighting.oldest_age": kinds.AGE,
}

# Where in a key's value a number stands: at a place of a pair, as a key, or anywhere else.
Position = int | str | None


class Leaf(NamedTuple):
    """A number or a section that a key can hold."""

    position: Position
    type: Any
    quantity: Quantity | None


class Numbers(NamedTuple):
    """A number, a list of them, or the keys of a mapping."""

    path: str
    values: tuple[float, ...]
    quantity: Quantity
    setting: str
    """The path of the key that declares the quantity, such as that of a parameter for its start."""
    owner: Section
    """The section that has that key."""
    is_keys: bool = False


def joined(path: str, key: object) -> str:
    return f"{path}.{key}" if path else str(key)


@cache
def _defaults(section: type[Section]) -> dict[str, Any]:
    fields = section.model_fields
    return {key: field.get_default(call_default_factory=True) for key, field in fields.items()}


def given(section: Section) -> dict[str, Any]:
    """The keys that differ from their defaults. A stored run keeps no other sign of being typed."""
    defaults = _defaults(type(section))
    return {key: value for key, value in vars(section).items() if value != defaults[key]}


def sections(value: Any, path: str = "") -> Iterator[tuple[str, Section]]:
    """The path and content of every section that is given within `value`, outermost first.

    `path` is that of `value` itself, and is empty for a whole stock.
    """
    if isinstance(value, Section):
        yield path, value
        value = given(value)
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(member, Section | dict | list):
                yield from sections(member, joined(path, key))


@cache
def leaves(section: type[Section], key: str) -> tuple[Leaf, ...]:
    field = section.model_fields[key]
    names = (f"{one.__name__}.{key}" for one in section.mro())
    listed = [_DATA_KEYS[name] for name in names if name in _DATA_KEYS]
    return tuple(_leaves(field.annotation, None, _outermost([*listed, *field.metadata])))


def _outermost(marks: Any) -> Quantity | None:
    return next((mark for mark in reversed(marks) if isinstance(mark, Quantity)), None)


def _leaves(annotation: Any, position: Position, quantity: Quantity | None) -> Iterator[Leaf]:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _leaves(parts[0], position, quantity or _outermost(parts))
    elif origin is dict:
        yield from _leaves(parts[0], "key", None)
        yield from _leaves(parts[1], position, quantity)
    elif origin in (Union, UnionType, list, tuple):
        for place, part in enumerate(parts):
            yield from _leaves(part, place if origin is tuple else position, quantity)
    elif isinstance(annotation, ForwardRef):  # A curve within a curve, until pydantic resolves it.
        yield from (Leaf(position, each, INHERITED) for each in (float, Section))
    elif annotation in (int, float) or (
        isinstance(annotation, type) and issubclass(annotation, Section)
    ):
        yield Leaf(position, annotation, quantity)


class _Key(NamedTuple):
    """A key of one section, and what the setting around it declares."""

    owner: Section
    name: str
    outer: Numbers | None

    def holding(self, value: Any, path: str, position: Position = None) -> Numbers | None:
        """With no values yet. None if the key declares no quantity for such a value."""
        for leaf in leaves(type(self.owner), self.name):
            if leaf.position == position and isinstance(value, leaf.type) and leaf.quantity:
                if leaf.quantity is INHERITED:
                    return self.outer and self.outer._replace(path=path)
                return Numbers(path, (), leaf.quantity, path, self.owner, position == "key")
        return None


def numbers(section: Section, path: str = "", outer: Numbers | None = None) -> Iterator[Numbers]:
    """All that are given."""
    for name, value in given(section).items():
        yield from _numbers(value, joined(path, name), _Key(section, name, outer))


def _numbers(value: Any, path: str, key: _Key) -> Iterator[Numbers]:
    if isinstance(value, Section):
        yield from numbers(value, path, key.holding(value, path))
    elif isinstance(value, dict):
        if value and (keys := key.holding(next(iter(value)), path, "key")):
            yield keys._replace(values=tuple(value))
        for name, member in value.items():
            yield from _numbers(member, joined(path, name), key)
    elif isinstance(value, tuple):
        found: dict[Quantity, Numbers] = {}
        for place, member in enumerate(value):
            if one := key.holding(member, path, place):
                one = found.get(one.quantity, one)
                found[one.quantity] = one._replace(values=(*one.values, member))
        yield from found.values()
    elif isinstance(value, list) and not (value and is_number(value[0])):
        for place, member in enumerate(value):
            yield from _numbers(member, joined(path, place), key)
    else:
        values = tuple(value) if isinstance(value, list) else (value,)
        if is_number(values[0]) and (one := key.holding(values[0], path)):
            yield one._replace(values=values)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def number_at(section: Section, path: str) -> Numbers | None:
    """The kind of number that belongs at `path` within `section`, or None if none does.

    Its `values` hold what is there now, if that is a number, and are otherwise empty.
    """
    value: Any = section
    key, at, position = _Key(section, "", None), "", None
    for part in path.split("."):
        if value is None:  # Such as growth that is yet to be estimated.
            held = (leaf.type for leaf in leaves(type(key.owner), key.name))
            value = next((one.model_construct() for one in held if issubclass(one, Section)), None)
        if isinstance(value, Section):
            if part not in type(value).model_fields:
                return None
            key = _Key(value, part, key.holding(value, at) if key.name else None)
            value, position = vars(value).get(part), None
        elif part in (members := _members(value)):
            value, position = members[part], int(part) if isinstance(value, tuple) else None
        else:
            return None
        at = joined(at, part)
    found = key.holding(0.0, path, position) or key.holding(0, path, position)
    return found and found._replace(values=(value,) if is_number(value) else ())


def _members(value: Any) -> Mapping[str, Any]:
    if isinstance(value, dict):
        return {str(key): member for key, member in value.items()}
    is_listed = isinstance(value, list | tuple)
    return {str(place): member for place, member in enumerate(value)} if is_listed else {}
