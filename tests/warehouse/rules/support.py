"""Small stocks of records, and what the rules make of them."""

import csv

import pytest
import yaml

from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs.workspace import workspace
from otolith.warehouse.intake.deliveries import find_deliveries
from tests.reference import reference_path
from tests.warehouse.stocks import SETTINGS

SPECIES = {"als": 1423, "foss": 7, "logbook": 1423, "tip": 7, "mrip": 7, "headboat": 7, "survey": 7}
RELEASED = {"mortality": 0.2, "selectivity": [1, 1, 1]}


def stock_of(folder, fleets, records=None, settings=None, **tables):
    """A table is given as CSV text, or as the path of a file."""
    data = {}
    for source, table in tables.items():
        data[source] = f"{source}.csv" if isinstance(table, str) else [*map(str, table)]
        if isinstance(table, str):
            (folder / data[source]).write_text(table, encoding="utf-8")
    stock = yaml.safe_load(SETTINGS) | {"name": "gag", "data": data, "fleets": fleets}
    stock |= {"records": {"species": SPECIES} | (records or {})} | (settings or {})
    (folder / "stock.yaml").write_text(yaml.safe_dump(stock), encoding="utf-8")
    return read_stock_file(folder)


def working(stock_file):
    return workspace(stock_file.stock, find_deliveries(stock_file))


class Built:
    """A stock's inputs. Whatever the rules, the reconciliation must lead to them."""

    def __init__(self, *arguments, reconciled=True, **tables):
        stock_file = stock_of(*arguments, **tables)
        with stock_file.locating_errors(), working(stock_file) as work:
            self.inputs = work.inputs()
            self.steps = work.provenance()["reconciliation"].to_pylist() if reconciled else []
        last = {(row["fleet"], row["kind"], row["year"]): row["total"] for row in self.steps}
        for (fleet, kind, year), total in last.items():
            if fleet:
                assert total == pytest.approx(self.series(fleet, kind).get(year, 0))

    def series(self, fleet, kind="landings", column="value"):
        amounts = {}
        for row in self.inputs.removals.to_pylist():
            if (row["fleet"], row["kind"]) == (fleet, kind):
                amounts[row["year"]] = amounts.get(row["year"], 0) + row[column]
        return amounts

    def changes(self, fleet, year, kind="landings"):
        return {
            row["rule"]: row["change"]
            for row in self.steps
            if (row["fleet"], row["kind"], row["year"]) == (fleet, kind, year) and row["change"]
        }


def gag_table(name):
    with reference_path("reports", "gag-2006", "tables", f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])
