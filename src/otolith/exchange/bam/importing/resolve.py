"""Replaces the formulas of a wiring with values, and its control rows with parameters."""

from collections.abc import Mapping
from typing import Any

from otolith.exchange.bam.files.formulas import FormulaError
from otolith.exchange.bam.importing.controls import Starts, parameter
from otolith.exchange.bam.importing.scope import Scope, count_values, is_formula
from otolith.exchange.bam.importing.suffixes import spelled_out
from otolith.exchange.bam.importing.trees import Place, Tree, dotted
from otolith.schemas.errors import SettingError


class Resolver:
    def __init__(self, scope: Scope, starts: Starts, prior_weights: Mapping[str, float]) -> None:
        self._scope = scope
        self._starts = starts
        self._prior_weights = prior_weights
        self._estimated_at: dict[str, str] = {}
        self._values = 0
        self.sources: dict[str, str] = {}
        """By path, the item that a setting was taken from unchanged."""

    def resolved(self, value: Any, place: Place = ()) -> Any:
        try:
            if isinstance(value, dict):
                return self._section(value, place)
            if isinstance(value, list):
                return [self.resolved(entry, (*place, at)) for at, entry in enumerate(value)]
            return self._formula(value, place) if is_formula(value) else value
        except FormulaError as error:
            raise SettingError(dotted(place), str(error)) from None

    def _section(self, section: Tree, place: Place) -> Tree:
        if "suffix" in section:
            section = spelled_out(section, self._scope)
        result = {}
        for written, value in section.items():
            key = self._key(written)
            result[key] = self.resolved(value, (*place, key))
        if isinstance(result.get("f_without_data"), list):
            result["f_without_data"] = [gap for gap in result["f_without_data"] if _has_years(gap)]
        return result

    def _key(self, written: Any) -> Any:
        key = self._scope.computed(written)
        if not is_formula(written):
            return key
        if not isinstance(key, int | float) or key % 1:
            raise FormulaError(f"'{written}' is a key, so it must give one year or age.")
        return int(key)

    def _formula(self, formula: str, place: Place) -> Any:
        name, path = formula[1:].strip(), dotted(place)
        if name in self._estimated_at:
            return {"same_as": self._estimated_at[name]}
        if name in self._scope:
            self.sources[path] = name
        if not self._scope.is_control_row(name):
            value = self._scope.computed(formula)
            self._values = count_values(value, self._values)
            return value
        row = self._scope.control_row(name)
        if row.phase <= 0:
            return row.start
        self._estimated_at[name] = path
        start = self._starts.scalar(name, row.start)
        return parameter(row, start, self._prior_weights.get(name, 1.0))


def _has_years(gap: Any) -> bool:
    """False for a gap before the data that this bam.dat's years have closed."""
    match gap:
        case {"years": [int() | float() as first, int() | float() as last]}:
            return first <= last
    return True
