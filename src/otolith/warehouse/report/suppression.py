"""A run as its report may show it: without the cells that rest on one or two dealers or vessels.

Queries of the tables that hold such cells are rewritten, so no section can show one by oversight.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pyarrow as pa

from otolith.schemas.audits import CONFIDENTIAL_CELLS
from otolith.schemas.estimation_results import STANDARDISED_INDICES
from otolith.warehouse.report.stored_run import Row, StoredRun

FEWEST_PARTIES = 3
_WITHHELD = "'The details may be confidential. The report with --confidential has them.'"


def _is_hidden(data_set: str, year: str = "year") -> str:
    return f"list_contains($cells, concat({data_set}, ' ', {year}))"


def _without(data_set: str) -> str:
    return f"SELECT * FROM {{}} WHERE NOT {_is_hidden(data_set)}"


def _withholding(column: str, condition: str) -> str:
    return f"SELECT * REPLACE (if({condition}, {_WITHHELD}, {column}) AS {column}), rowid FROM {{}}"


_SERIES, _INDEX = "kind || '.' || fleet", "'index.' || fleet"
_COMPOSITION = "concat(measure, '_composition.', fleet, if(kind = 'discards', '.discards', ''))"
# One fleet's F is the whole F less the others'.
_IS_TELLING_F = "ends_with(path, '.log_f') AND list_contains($catch_years, year_or_age)"
# Dealers and vessels are not counted by state or by delivery, so all such amounts are withheld.
_QUOTES_AMOUNTS = """CASE
    WHEN check_name IN ('price_jump', 'missing_state', 'missing_gear', 'revised_history')
        THEN split_part(subject, ' ', 1) IN ('als', 'logbook', 'headboat')
    WHEN check_name IN ('spike', 'unit_slip', 'missing_year')
        THEN len(list_filter($series, lambda name: starts_with(subject, name))) > 0
    WHEN check_name IN ('copied_values', 'length_units') THEN len($cells) > 0
END"""
_NAMES_VESSELS = r"regexp_matches({}, '\bvessel \S')"

# By table, what stands in for it.
_SHOWN = {
    "series_fits": _without(_SERIES),
    "composition_fits": _without(_COMPOSITION),
    "residuals": _without("data_set"),
    "composition_residuals": _without("data_set"),
    # A forecast is set beside the last value seen, which may be of any earlier year.
    "hindcasts": "SELECT * FROM {} WHERE NOT list_contains($data_sets, data_set)",
    "standardised_indices": f"SELECT *, rowid FROM {{}} WHERE NOT {_is_hidden(_INDEX)}",
    "index_residuals": (
        f"SELECT *, rowid FROM {{}} WHERE NOT (factor = 'year' AND {_is_hidden(_INDEX, 'level')})"
    ),
    # The production model takes its yields exactly, so its biomass gives them back.
    "production_timeseries": "SELECT *, rowid FROM {} WHERE NOT $hides_yields",
    "production_fits": (
        f"""SELECT * REPLACE (if({_is_hidden(_INDEX)}, NULL, observed) AS observed), rowid
        FROM {{}} WHERE NOT $hides_yields"""
    ),
    "reconciliation": (
        f"""{_without(_SERIES)} AND NOT {_is_hidden("'reconciliation.' || sector")}"""
    ),
    "parameters": (
        f"""SELECT * REPLACE (
            if({_IS_TELLING_F}, NULL, estimate) AS estimate,
            if({_IS_TELLING_F}, NULL, standard_error) AS standard_error
        ) FROM {{}}"""
    ),
    "warnings": _withholding("message", _QUOTES_AMOUNTS),
    "estimation_warnings": _withholding("message", _NAMES_VESSELS.format("message")),
    "index_terms": _withholding("problem", _NAMES_VESSELS.format("problem")),
}
_TABLE = re.compile(rf"\bresults\.({'|'.join(_SHOWN)})\b")


def confidential_cells(run: StoredRun) -> list[Row]:
    """As rows of `results.confidential_cells`, with those of standardised indices."""
    of_indices = list(_index_cells(run))
    return [*run.table(CONFIDENTIAL_CELLS.name), *of_indices, *_merged_cells(run, of_indices)]


def _index_cells(run: StoredRun) -> Iterator[Row]:
    for name, found in groupby(run.table(STANDARDISED_INDICES.name), lambda row: row["fleet"]):
        years = sorted(found, key=lambda row: row["vessels"] or float("inf"))
        thin = sum(0 < (row["vessels"] or 0) < FEWEST_PARTIES for row in years)
        # An index has a mean of 1, which gives away a single hidden year.
        for place, row in enumerate(years[: 2 if thin == 1 else thin]):
            reason = "few" if place < thin else "derived"
            yield {"data_set": f"index.{name}", "year": row["year"], "reason": reason}


def _merged_cells(run: StoredRun, of_indices: list[Row]) -> Iterator[Row]:
    for name, merging in run.settings.get("standardisation", {}).get("merged", {}).items():
        parts = {f"index.{part}" for part in merging["indices"]}
        for year in sorted({row["year"] for row in of_indices if row["data_set"] in parts}):
            yield {"data_set": f"index.{name}", "year": year, "reason": "derived"}


class SuppressedRun(StoredRun):
    def __init__(self, whole: StoredRun) -> None:
        self.reader, self.record, self.id = whole.reader, whole.record, whole.id
        self.suppressed = confidential_cells(whole)
        cells = [(*row["data_set"].split(".", 1), row["year"]) for row in self.suppressed]
        catches = [cell for cell in cells if cell[0] in ("landings", "discards")]
        self._hidden: dict[str, Any] = {
            "cells": [f"{kind}.{name} {year}" for kind, name, year in cells],
            "data_sets": [row["data_set"] for row in self.suppressed],
            "series": [name if kind == "index" else f"{name} {kind}" for kind, name, _ in cells],
            "catch_years": [year for _, _, year in catches],
            "hides_yields": bool(catches) and not self.settings["data"].get("yields"),
        }

    def query(self, sql: str, values: Row) -> pa.Table:
        sql = _TABLE.sub(lambda table: f"({_SHOWN[table[1]].replace('{}', table[0])})", sql)
        used = {name: each for name, each in self._hidden.items() if f"${name}" in sql}
        return super().query(sql, values | used)
