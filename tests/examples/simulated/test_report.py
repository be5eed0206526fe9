"""The very small simulated stock, from its records to status and the report."""

import shutil

import pytest

from otolith.report.blocks import Figure, Table
from otolith.report.page import reported_run
from otolith.report.sections.data import holdings, reconciliation
from otolith.schemas import words
from otolith.warehouse.lake import lake_at, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows.support import assessed

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def subject(tiny, tmp_path_factory):
    """Headboats of Florida and North Carolina each lack a year, and the first has a reason."""
    folder = shutil.copytree(tiny, tmp_path_factory.mktemp("report") / "stock")
    file = folder / "data" / "headboat.csv"
    rows = [line.split(",") for line in file.read_text().splitlines()]
    gone = (["2015", "FLE"], ["2020", "NC"])
    file.write_text("\n".join(",".join(row) for row in rows if row[0:3:2] not in gone))
    with (folder / "stock.yaml").open("a") as stock:
        stock.write("acknowledged: [{check: missing_state, subject: headboat FL, reason: Storms}]")
    lake = lake_at(folder / "lake")
    results, store = assessed(lake, folder)
    run_id = store(results)
    with querying(lake) as reader:
        yield reported_run(StoredRun(reader, run_id))


def test_both_warnings_are_stored_and_the_open_one_stands_beside_the_status(subject):
    assert subject.status.fit["converged"]
    (caution,) = (each for each in subject.cautions if "missing_state" in each)
    assert caution.startswith("missing_state in 'headboat NC', 2020: ")
    table = next(holdings.blocks(subject))
    assert [(row[0], row[2]) for row in table.rows] == [
        ("missing_state: headboat NC 2020", "None yet"),
        ("missing_state: headboat FL 2015", "Storms"),
    ]


def test_records_and_samples_are_counted(subject):
    blocks = list(holdings.blocks(subject))
    described = " ".join(each.alt for each in blocks if isinstance(each, Figure))
    # Four states have 12 months of 12 years, less the two years taken out.
    assert f"headboat ({4 * 12 * 12 - 24}): 12 of the years 2012-2023" in described
    (sizes,) = (each for each in blocks if isinstance(each, Table) and "Trips" in each.headings)
    # Each year has 16 trips of 30 fish.
    assert ("longline lengths", "12", "0", "5,760", "192") in sizes.rows


def test_the_reconciliation_ends_at_what_the_model_fitted(subject):
    tables = [each for each in reconciliation.blocks(subject) if isinstance(each, Table)]
    totals = {each.caption.partition(",")[0]: each.rows[-1][-1] for each in tables}
    fitted = subject.run.rows(
        """SELECT fleet, sum(observed) AS total FROM results.series_fits
        WHERE run_id = $run_id AND kind = 'landings' GROUP BY fleet"""
    )
    assert len(fitted) == 4
    for row in fitted:
        assert totals[f"{row['fleet']} landings"] == words.number(row["total"])
