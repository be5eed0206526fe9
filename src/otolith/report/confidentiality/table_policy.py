"""How a result table's policy is declared, and the values that its conditions can name."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from otolith.report.confidentiality.confidential import Confidential
from otolith.warehouse.database import identifier
from otolith.warehouse.runs.stored_run import Row


@dataclass(frozen=True)
class TablePolicy:
    """Columns are listed with spaces between them, and conditions are SQL."""

    safe: str = ""
    """The columns that are shown as they are."""
    rows: str = "true"
    """What a row must meet to be shown at all."""
    shown_if: Mapping[str, str] = field(default_factory=dict)
    """By columns, what their row must meet. Otherwise they are null."""
    judged: str = ""
    """The columns that `judge` decides on, which are mostly free text."""
    judge: Callable[[Row, Confidential], Row] | None = None
    withheld: str = ""
    """The columns that are never shown."""

    @property
    def expressions(self) -> dict[str, str]:
        """By column that can be shown, the SQL that stands in for it."""
        plain = {name: identifier(name) for name in f"run_id {self.safe} {self.judged}".split()}
        return plain | {
            name: f"if({condition}, {identifier(name)}, NULL)"
            for names, condition in self.shown_if.items()
            for name in names.split()
        }

    def query(self, table: str, held: Collection[str]) -> str:
        """For one run's public rows, in their order. `held` are the columns that the lake has."""
        shown = (
            f"{sql} AS {identifier(name)}" for name, sql in self.expressions.items() if name in held
        )
        return (
            f"SELECT {', '.join(shown)} FROM results.{identifier(table)} "
            f"WHERE run_id = $run_id AND ({self.rows}) ORDER BY rowid"
        )


def condition_values(confidential: Confidential) -> Row:
    """What conditions can name as `$name`."""
    catch_curves = confidential.settings.get("life_history", {}).get("catch_curves") or {}
    return {
        "cells": [f"{cell['data_set']} {cell['year']}" for cell in confidential.cells],
        "data_sets": sorted(confidential.data_sets),
        "catch_years": sorted(confidential.catch_years),
        "fleets": confidential.fleets,
        "hides_yields": confidential.hides_yields,
        "hides_current_catch": confidential.hides_current_catch,
        "by_cohort": catch_curves.get("by") == "cohort",
    }
