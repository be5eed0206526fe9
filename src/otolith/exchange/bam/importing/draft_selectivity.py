"""Which selectivity curve serves which catch, guessed from the curves' suffixes."""

import re
from typing import Any

from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.suffixes import curve_items, selectivity_suffixes
from otolith.exchange.bam.importing.trees import Tree

Guess = tuple[Any, str]


class SelectivityGuesser:
    def __init__(self, scope: Scope, landing_fleets: list[str]) -> None:
        self._scope = scope
        self._landing_fleets = landing_fleets
        self._suffixes = selectivity_suffixes(scope)
        self._period_ends = [name for name in scope.data if name.startswith("endyr_selex_phase")]

    def of(self, code: str) -> Guess:
        """For a fleet's landings or a survey."""
        if code.endswith("_D"):
            return {"same_as": f"{code[:-2]}.discards"}, "it follows that fleet's discards."
        if own := self._own(rf"{code}(\d?)"):
            return own
        if f"sel_{code}_vec" in self._scope:
            return f"=sel_{code}_vec", "the given values have its code."
        for other in self._peers(code):
            if self._own(rf"{other}(\d?)") and self._is_sampled(other):
                return {"same_as": other}, f"it has no curve of its own, and {other} is alike."
        return 1, "it has no curve of its own, so all ages are selected."

    def of_discards(self, code: str) -> Guess:
        if own := self._own(rf"{code}(\d?)_D") or self._own(rf"{code}_D(\d?)"):
            return own
        limits = [name for name in self._scope.data if re.fullmatch(r"sizelim\d", name)]
        if limits:
            curve = {"form": "below_size_limit", "size_limit_mm": f"={limits[-1]}"}
            return curve | {"rescale": True}, "fish under the last size limit are released."
        return {"same_as": code}, "released fish are like landed ones."

    def _peers(self, code: str) -> list[str]:
        sampled = [name[9:] for name in self._scope.data if name.startswith("obs_agec_")]
        return [other for other in [*self._landing_fleets, *sampled] if other[0] == code[0]]

    def _is_sampled(self, code: str) -> bool:
        return bool(self._scope.first_of(f"obs_agec_{code}", f"obs_lenc_{code}"))

    def _own(self, pattern: str) -> Guess | None:
        periods = {
            int(found[1] or 1): suffix
            for suffix in self._suffixes
            if (found := re.fullmatch(pattern, suffix)) and self._is_estimated(suffix)
        }
        blocks: Tree = {}
        for period, suffix in sorted(periods.items()):
            if not blocks:
                blocks["=styr"] = self._curve(suffix)
            elif period - 2 < len(self._period_ends):
                blocks[f"={self._period_ends[period - 2]} + 1"] = self._curve(suffix)
        if len(blocks) > 1:
            return blocks, "the forms, and that each curve starts with the period of its number."
        return (blocks["=styr"], "the form, and that it serves all years.") if blocks else None

    def _is_estimated(self, suffix: str) -> bool:
        """Templates keep the rows of curves that they no longer use, and fix them."""
        names = curve_items("double_logistic", suffix, self._scope).values()
        rows = [self._scope[name] for name in names if name and self._scope.is_control_row(name)]
        return any(row[3] > 0 for row in rows)

    def _curve(self, suffix: str) -> Tree:
        scope = self._scope
        falling = curve_items("double_logistic", suffix, scope)
        offset, slope = (
            scope[name][3] > 0 if name and scope.is_control_row(name) else False
            for name in (falling["descent_offset"], falling["descent_slope"])
        )
        if f"set_selpar_afull_{suffix}" in scope or (offset and not slope):
            return {"form": "logistic_exponential", "suffix": suffix}
        return {"form": "double_logistic" if offset else "logistic", "suffix": suffix}
