"""The names that a wiring can use: the items of bam.dat, and its own definitions."""

from collections.abc import Mapping
from typing import Any

from otolith.exchange.bam.files.dat import BamData
from otolith.exchange.bam.files.formulas import MAX_DEFINITION_DEPTH, FormulaError, compute
from otolith.exchange.bam.importing.controls import ControlRow
from otolith.schemas.errors import suggest
from otolith.schemas.stock.limits import MAX_NESTING, MAX_VALUES

_CONTROL_ROW_LENGTH = 7


def is_formula(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("=")


class Scope:
    """With `years_left_out`, observed series end that many years before the model does."""

    def __init__(self, data: BamData, defined: Mapping[str, Any], years_left_out: int = 0) -> None:
        self.data = data
        self._defined = defined
        self._years_left_out = years_left_out
        self._being_defined: set[str] = set()
        self._values: dict[str, Any] = {}
        self._depth = 0

    def __contains__(self, name: str) -> bool:
        return name in self._defined or name in self.data

    def __getitem__(self, name: str) -> Any:
        if name in self._defined:
            return self._definition(name)
        if name not in self.data:
            known = [*self.data, *self._defined]
            raise FormulaError(f"bam.dat has no item '{name}'. {suggest(name, known)}")
        item = self.data.by_name[name]
        if self._years_left_out and name.startswith("obs_") and self.is_by_year(name):
            last_year = self.data["endyr"] - self._years_left_out
            return item.value[: sum(year <= last_year for year in item.indices)]
        return item.value

    def get(self, name: str, default: Any = 0.0) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def first_of(self, *names: str) -> str | None:
        """The first of these names that exists; templates spell some items in several ways."""
        return next((name for name in names if name in self), None)

    def computed(self, value: Any) -> Any:
        """A formula's value. Anything else is its own value."""
        if self._depth >= MAX_DEFINITION_DEPTH:
            raise FormulaError(
                f"definitions rest on one another over {MAX_DEFINITION_DEPTH} deep. Join some."
            )
        self._depth += 1
        try:
            if isinstance(value, list):
                return [self.computed(entry) for entry in value]
            return compute(value[1:], self.__getitem__) if is_formula(value) else value
        finally:
            self._depth -= 1

    def is_by_year(self, name: str) -> bool:
        ranges = self.data.by_name[name].declaration.ranges
        return bool(ranges) and ranges[0][0].startswith("styr")

    def is_control_row(self, name: str) -> bool:
        if name in self._defined:
            row = self._defined[name]
            return isinstance(row, list) and len(row) == _CONTROL_ROW_LENGTH
        return name in self.data and self.data.by_name[name].declaration.is_control_row

    def control_row(self, name: str) -> ControlRow:
        if _shape(row := self[name]) != (_CONTROL_ROW_LENGTH,):
            raise FormulaError(f"'{name}' must be a control row of {_CONTROL_ROW_LENGTH} numbers.")
        return ControlRow(*row)

    def _definition(self, name: str) -> Any:
        if name in self._being_defined:
            raise FormulaError(f"'{name}' is defined in terms of itself.")
        if name not in self._values:
            self._being_defined.add(name)
            try:
                value = self.computed(self._defined[name])
            finally:
                self._being_defined.remove(name)
            count_values(value)
            self._check_replacement(name, value)
            self._values[name] = value
        return self._values[name]

    def _check_replacement(self, name: str, value: Any) -> None:
        """One number may stand for a control row, and a peel's series are shorter."""
        if name not in self.data or self._years_left_out:
            return
        if self.data.by_name[name].declaration.is_control_row and not isinstance(value, list):
            return
        if _shape(value) != _shape(self.data[name]):
            raise FormulaError(f"'{name}' is in bam.dat, so define it with as many numbers.")


def _shape(value: Any) -> tuple[int, ...] | None:
    """None unless it is a number, a list of numbers, or rows of one length."""
    if not isinstance(value, list):
        return () if isinstance(value, int | float) else None
    inner, *others = {_shape(entry) for entry in value} or {()}
    return None if inner is None or others else (len(value), *inner)


def count_values(value: Any, counted: int = 0) -> int:
    """With those already counted. Names that repeat one another can make any number of them."""
    level, depth = [value], 0
    while level:
        branches = [one for one in level if isinstance(one, list | dict)]
        counted, depth = counted + sum(map(len, branches)), depth + 1
        if counted > MAX_VALUES or depth > MAX_NESTING:
            raise FormulaError(
                f"the formulas give over {MAX_VALUES:,} values, or lists over {MAX_NESTING} deep. "
                "Repeat fewer lists."
            )
        level = [
            each for one in branches for each in (one.values() if isinstance(one, dict) else one)
        ]
    return counted
