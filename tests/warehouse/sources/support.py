"""Small stocks of providers' records, with their inputs and their warnings."""

from otolith.warehouse.inputs.checks import data_warnings
from otolith.warehouse.inputs.memory import checked_inputs, screened_deliveries
from tests.warehouse.rules.support import stock_of, working

SOUTH_ATLANTIC = {"states": ["NC", "SC", "GA", "FL"], "coast": "atlantic"}


class Checked:
    """As `check` takes a stock: its files are validated, and its warnings kept by subject."""

    def __init__(self, *arguments, warned_of=None, **tables):
        stock_file = stock_of(*arguments, **tables)
        with checked_inputs(stock_file, screened_deliveries(stock_file), None) as (inputs, work):
            self.inputs = inputs
            rows = data_warnings(work).to_pylist() if warned_of else []
        self.warnings = {r["subject"]: r["message"] for r in rows if r["check_name"] == warned_of}

    def amounts(self, fleet, kind="landings", column="value"):
        rows = self.inputs.removals.to_pylist()
        return {r["year"]: r[column] for r in rows if (r["fleet"], r["kind"]) == (fleet, kind)}

    @property
    def proportions(self):
        return self.inputs.compositions["proportion"].to_pylist()


def staged(folder, sql, **tables):
    """The rows of a query of the staging views, for files that pass validation."""
    stock_file = stock_of(folder, {"any": {}}, **tables)
    screened_deliveries(stock_file)
    with working(stock_file) as work:
        return [tuple(row.values()) for row in work.query(sql).to_pylist()]
