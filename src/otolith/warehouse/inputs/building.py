"""From the raw tables to a stock's inputs. The lake and a fit in memory share all of this."""

from typing import Any

from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.stock import Stock
from otolith.warehouse.database import Connection, fetch, hold
from otolith.warehouse.inputs.models import Rules, models
from otolith.warehouse.inputs.settings import setting_tables
from otolith.warehouse.problems import MOST_SHOWN, DataError, Problem

# Each input table declares its key columns first, so this sorts by key.
IN_KEY_ORDER = "ORDER BY ALL NULLS FIRST"


def run_models(connection: Connection, stock: Stock) -> Inputs:
    """Apply the stock's rules to `raw` and `staging`, and check the outcome."""
    for name, table in setting_tables(stock).items():
        hold(connection, f"setting_{name}", table)
    rules = Rules(connection)
    for check in models("checks").values():
        rules.prepare(check)
        _refuse(connection.execute(check.sql).to_arrow_table().to_pylist())
    tables = {}
    for declared in INPUT_TABLES:
        model = models("inputs")[declared.name]
        rules.prepare(model)
        tables[declared.name] = fetch(connection, f"FROM ({model.sql}) {IN_KEY_ORDER}", declared)
    return Inputs(**tables)


def _refuse(findings: list[dict[str, Any]]) -> None:
    """Raise what a check found.

    A finding has a `remedy`, and either a `setting` or a `file` with any of `file_row`, `column`
    and `value`. With `choices`, the nearest to the value is offered.
    """
    findings.sort(key=lambda f: (f.get("file") or "", f.get("file_row") or 0, f["remedy"]))
    in_files = [finding for finding in findings if not finding.get("setting")]
    if in_files:
        raise DataError(
            Problem(f["file"], _remedy(f), f.get("file_row"), f.get("column"), f.get("value"))
            for f in in_files[: MOST_SHOWN + 1]
        )
    if findings:
        first = min(findings, key=lambda finding: finding["setting"])
        raise SettingError(first["setting"], _remedy(first))


def _remedy(finding: dict[str, Any]) -> str:
    choices = finding.get("choices")
    return f"{finding['remedy']} {suggest(finding['value'], choices) if choices else ''}".strip()
