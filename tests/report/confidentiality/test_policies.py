"""Everything that a run can hold has a class, and what has none does not reach the public."""

from contextlib import closing

import pyarrow as pa
import pytest

from otolith.report.confidentiality import sources
from otolith.report.confidentiality.settings import SAFE_KEYS, SAFE_SECTIONS
from otolith.report.confidentiality.suppression import SuppressedRun
from otolith.report.confidentiality.tables import TABLE_POLICIES
from otolith.report.confidentiality.texts import PUBLIC_FACTORS
from otolith.report.confidentiality.warnings import WARNING_POLICIES
from otolith.schemas.checks import CHECKS
from otolith.schemas.errors import InputError
from otolith.schemas.results.data import WARNINGS
from otolith.schemas.results.estimation import ESTIMATION_WARNINGS
from otolith.schemas.results.runs import RUN_ID
from otolith.schemas.sources import SOURCES
from otolith.schemas.sources.estimation import TRIP_FACTORS
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import DiscardsData, LandingsData
from otolith.schemas.tables import Table, number
from otolith.warehouse.lake import append_results, lake_at, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows.support import assessed, starter

REMEDY = "Class each in src/otolith/report/confidentiality."


def unclassed(reader):
    """The columns of the lake's result tables that no class names."""
    found = []
    for table in reader.tables("results"):
        its_class = TABLE_POLICIES.get(table)
        classed = {*its_class.expressions, *its_class.withheld.split()} if its_class else set()
        found += [
            f"{table}.{one}" for one in reader.columns("results", table) if one not in classed
        ]
    return found


def test_every_result_table_and_column_is_classed_once(stored):
    with querying(stored.lake) as reader:
        assert unclassed(reader) == [], REMEDY
        for table, one in TABLE_POLICIES.items():
            named = " ".join(["run_id", one.safe, *one.shown_if, one.judged, one.withheld]).split()
            assert sorted(named) == sorted(reader.columns("results", table)), table
            assert bool(one.judged) == bool(one.judge), table


def test_every_kind_of_warning_is_classed():
    warnings = {name for name, audit in CHECKS.items() if audit.severity == "warning"}
    assert warnings - WARNING_POLICIES.keys() == set(), REMEDY


def test_every_source_section_and_factor_is_classed():
    assert SOURCES.keys() - sources.PUBLIC - sources.CONFIDENTIAL == {sources.TRIPS}, REMEDY
    assert not sources.PUBLIC & sources.CONFIDENTIAL
    assert Stock.model_fields.keys() == SAFE_SECTIONS | SAFE_KEYS.keys(), REMEDY
    assert set(TRIP_FACTORS) - PUBLIC_FACTORS == {"vessel"}, REMEDY
    sectors = (
        one.model_fields["source"].annotation.__args__ for one in (LandingsData, DiscardsData)
    )
    assert set().union(*sectors) == sources.BEHIND_A_CATCH.keys(), REMEDY


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    """A run of a later Otolith, with a table, a column and warnings that this one does not know."""
    folder = tmp_path_factory.mktemp("later")
    lake = lake_at(folder / "lake")
    results, store = assessed(lake, starter(folder / "stock"))
    warning = {"check_name": "new", "subject": "dealer 437", "score": 437, "message": "437 lb"}
    results["warnings"] = WARNINGS.from_rows([warning])
    results["estimation_warnings"] = ESTIMATION_WARNINGS.from_rows(
        [{"step": "tagging", "message": "437 lb"}]
    )
    run_id = store(results)
    row = pa.table({"run_id": [run_id], "pounds": [437.0]})
    columns = (RUN_ID, number("pounds", "Landed"))
    append_results(lake, {Table(name, "", columns): row for name in ("by_dealer", "static_spr")})
    with querying(lake) as reader:
        whole = StoredRun(reader, run_id)
        with closing(SuppressedRun(whole)) as public:
            yield whole, public, lake


def test_what_is_not_classed_is_noticed_and_withheld(later):
    whole, public, _ = later
    assert unclassed(whole.reader) == ["by_dealer.run_id", "by_dealer.pounds", "static_spr.pounds"]
    for table in ("by_dealer", "static_spr", "warnings", "estimation_warnings"):
        assert "437" in str(whole.table(table))
        assert "437" not in str(public.table(table))
    assert [row["check_name"] for row in public.table("warnings")] == ["new"]


@pytest.mark.parametrize(
    "spelling",
    [
        "results.by_dealer",
        'LAKE."results" . /* */ "By_Dealer"',
        "(SELECT pounds FROM results.static_spr)",
        "(SELECT stock_file FROM results.runs)",
        "results.status",
        "results.jitter_starts",
        "raw.landings",
        "staging.removals",
        "inputs.removals",
        "'{data}/results/series_fits/*.parquet'",
    ],
)
def test_no_spelling_of_a_query_reaches_the_lake(later, spelling):
    whole, public, lake = later
    sql = f"SELECT count(*) FROM {spelling.format(data=lake.data_path.rstrip('/'))}"
    assert whole.reader.query(sql).num_rows == 1
    with pytest.raises(InputError):
        public.reader.query(sql)
