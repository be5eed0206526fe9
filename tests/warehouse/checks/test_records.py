"""Great Expectations' suites and results: kept in the lake, and given to providers."""

import json
import re

import pytest

from otolith.schemas.sources import SOURCES
from otolith.stock_file import read_stock_file
from otolith.warehouse.checks import check_deliveries, suites
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock, query
from otolith.warehouse.runs.lineage import lineage_of
from tests.flows.in_process import otolith
from tests.flows.support import assessed, starter, strict_json
from tests.reference import CHECKOUT

RECIPE = re.search(
    r"```python\n(.*?)```", (CHECKOUT / "docs/how-to/check-a-file.md").read_text("utf-8"), re.DOTALL
)[1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A lake with a run of the starter, whose files were validated once and loaded twice."""
    folder = tmp_path_factory.mktemp("validated")
    stock_file, lake = read_stock_file(starter(folder / "stock")), lake_at(folder / "lake")
    deliveries = find_deliveries(stock_file)
    passed = check_deliveries(deliveries)
    for _ in range(2):
        load_stock(lake, stock_file, deliveries, validations=passed)
    results, store = assessed(lake, folder / "stock")
    store(results)
    return folder


def test_each_delivery_has_one_suite_and_result_that_the_library_reads_back(folder):
    from great_expectations.core.expectation_validation_result import (
        ExpectationSuiteValidationResultSchema,
    )

    sql = "FROM raw.deliveries JOIN raw.validations USING (delivery_id)"
    rows = query(lake_at(folder / "lake"), sql).to_pylist()
    assert len(rows) == 6
    for row in rows:
        suite = suites.gx.ExpectationSuite(**json.loads(row["suite"]))
        result = ExpectationSuiteValidationResultSchema().loads(row["result"])
        assert suite.name == row["source"] and result.success
        assert len(suite.expectations) == len(result.results) == row["successes"] > 0


def test_lineage_shows_them(folder):
    files = lineage_of(lake_at(folder / "lake"), "latest").files
    validation = next(each for each in files if each["source"] == "landings")["validation"]
    limits = {
        each["kwargs"].get("column"): each["kwargs"].get("max_value")
        for each in validation["suite"]["expectations"]
    }
    assert limits["cv"] == 5
    met = f"{validation['expectations']} of {validation['expectations']}"
    assert re.search(rf"landings.csv +50 +{met} ", otolith("lineage", "latest", cwd=folder).stdout)
    printed = strict_json(otolith("lineage", "latest", "--json", cwd=folder).stdout)
    assert all(each["validation"]["result"]["success"] for each in printed["files"])


def test_ingest_keeps_a_record_for_each_file_of_a_delivery(tmp_path):
    for year in (2001, 2002):
        text = f"fleet,year,value,unit\ntrap,{year},5,fish\n"
        (tmp_path / f"{year}.csv").write_text(text, encoding="utf-8")
    otolith("ingest", "landings", "*.csv", "--stock", "porgy", cwd=tmp_path)
    kept = query(lake_at(tmp_path / "lake"), "SELECT files, deciding_records FROM raw.validations")
    assert kept.to_pylist() == [{"files": 2, "deciding_records": 2}] * 2


@pytest.mark.parametrize(
    ("last_row", "failed"),
    [
        ("trap,2002,7,klb_whole", []),
        ("trap,2002,-7,klb_whole", ["expect_column_values_to_be_between"]),
        ("trap,2001,7,klb_whole", ["expect_compound_columns_to_be_unique"]),
    ],
)
def test_a_provider_runs_the_exported_suite_as_the_manual_says(
    tmp_path, monkeypatch, last_row, failed
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "suite.json").write_text(suites.suite_json(SOURCES["landings"]), encoding="utf-8")
    text = f"Fleet,Yr,Landings,Unit\ntrap,2001,5,klb_whole\n{last_row}\n"
    (tmp_path / "landings.csv").write_text(text, encoding="utf-8")
    exec(RECIPE, names := {})
    outcomes = names["result"].results
    assert [each.expectation_config.type for each in outcomes if not each.success] == failed


def test_the_command_exports_a_suite_by_the_name_that_ingest_takes(tmp_path):
    assert not otolith("export-suite", "mrip-catch", "--out", "suite.json", cwd=tmp_path).stdout
    assert json.loads((tmp_path / "suite.json").read_text("utf-8"))["name"] == "mrip_catch"
    assert "Did you mean 'tip'" in otolith("export-suite", "tipp", cwd=tmp_path, status=2).stderr
