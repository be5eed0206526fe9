"""`diff`, `reproduce`, `lineage`, `label`, `compact` and the views, on real stored runs."""

import csv
import hashlib
import shutil
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from otolith.examples.folders import create_stock_folder
from otolith.flows.assessment.analysing import analyse
from otolith.flows.assessment.record import Run
from otolith.flows.history.diffing import bridge_of, read_pair
from otolith.flows.history.reproducing import reproduce_run
from otolith.flows.modelling import DeliveredFiles, set_up_stock
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import streams_of
from otolith.schemas.errors import InputError
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock, query, querying
from otolith.warehouse.lake.catalog import writing
from otolith.warehouse.lake.compaction import compact_lake
from otolith.warehouse.runs.labels import label_run
from otolith.warehouse.runs.lineage import lineage_of
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows.estimating import production_stock
from tests.flows.in_process import otolith, shared_scheduler
from tests.flows.support import starter, strict_json
from tests.reference import reference_path

QUICK = {
    "ensemble.replicates": 20,
    "ensemble.scouts": 0,
    "ensemble.cold_starts": 0,
    "projections.paths": 200,
    "retrospective.peels": 0,
    "diagnostics": False,
}


@pytest.fixture(scope="module")
def cluster():
    with closing(DaskConnection(None, shared_scheduler())) as dask:
        yield SimpleNamespace(address=shared_scheduler(), dask=dask)


def store_run(lake, folder, cluster, changes=None, quick=QUICK):
    """What `otolith run` stores, without Prefect."""
    stock_file = read_stock_file(folder)
    stock_file = replace(stock_file, stock=with_changes(stock_file.stock, quick | (changes or {})))
    deliveries, run = find_deliveries(stock_file), Run(stock_file, flow_run_id=None)
    loaded = load_stock(lake, stock_file, deliveries)
    setup = set_up_stock(stock_file.stock, loaded.inputs)
    results = analyse(setup, DeliveredFiles(stock_file.stock, deliveries), cluster.dask)
    run.store(lake, loaded.snapshot, streams_of([loaded.data_tables, *results]))
    return run.id


def change_landings(file, fleet, new_value):
    lines = [line for line in file.read_text().splitlines() if not line.startswith("#")]
    rows = list(csv.DictReader(lines))
    for row in rows:
        if row["fleet"] == fleet:
            column = "value" if "value" in row else "landings"
            row[column] = new_value(int(row["year"]), float(row[column]))
    with file.open("w", newline="") as out:
        writer = csv.DictWriter(out, rows[0])
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture(scope="module")
def runs(tmp_path_factory, cluster):
    """A run, one with more landings, and one with those and another sigma. Their files are gone."""
    folder = tmp_path_factory.mktemp("history")
    stock, lake = starter(folder / "stock"), lake_at(folder / "lake")
    landings = stock / "data" / "landings.csv"
    checksum = hashlib.sha256(landings.read_bytes()).hexdigest()
    fewer_files = {"sensitivities": {"no lengths": {"data.length_compositions": []}}}
    first = store_run(lake, stock, cluster, {"diagnostics": fewer_files, "retrospective.peels": 2})
    change_landings(landings, "recreational", lambda year, value: value * (1 + (year > 2015) / 2))
    revised = store_run(lake, stock, cluster)
    last = store_run(lake, stock, cluster, {"recruitment.sigma": 0.55})
    shutil.rmtree(stock)
    return SimpleNamespace(**locals())


@pytest.fixture
def copy(runs, tmp_path):
    return lake_at(shutil.copytree(runs.lake.folder, tmp_path / "lake"))


def stored_values(lake, run_id):
    sql = """
        SELECT f_over_reference, ssb_over_msst, status.p_overfishing, landings AS acceptable_catch
        FROM results.status JOIN results.advice USING (run_id)
        WHERE run_id = ? AND scenario = 'acceptable_catch' AND period = 'management'
        ORDER BY year LIMIT 1"""
    return query(lake, sql, [run_id]).to_pylist()[0]


@pytest.mark.system
def test_two_changes_add_up_and_each_is_what_a_run_of_it_alone_gives(runs, cluster):
    options = "--scheduler", cluster.address, "--json"
    bridge = strict_json(otolith("diff", runs.first, "latest", *options, cwd=runs.folder).stdout)
    steps = bridge["steps"]
    assert [step["changes"] for step in steps] == [["recreational landings"], ["recruitment.sigma"]]
    first, revised, last = (
        stored_values(runs.lake, run) for run in (runs.first, runs.revised, runs.last)
    )
    for name in first:
        assert steps[0]["effects"][name] == revised[name] - first[name]
        whole = sum(step["effects"][name] for step in steps)
        assert whole == pytest.approx(last[name] - first[name], abs=1e-12)
    assert all(abs(step["effects"]["acceptable_catch"]) > 1 for step in steps)
    assert "recruitment.sigma: " in Path(bridge["report"]).read_text(encoding="utf-8")
    listed = {(change["kind"], change["name"]) for change in bridge["changes"]}
    assert {("file", "data/landings.csv"), ("setting", "retrospective.peels")} <= listed


@pytest.mark.validate
def test_diff_names_gags_recreational_landings_as_the_cause(tmp_path, cluster):
    table = reference_path("reports", "gag-2006", "tables", "landings_mrfss_uncorrected.csv")
    _, *rows = csv.reader(table.read_text().splitlines())
    uncorrected = {int(year): value for year, value in rows}
    lake, quick = lake_at(tmp_path / "lake"), {"ensemble.replicates": 0, "production": None}
    for name in ("2006", "2007"):
        create_stock_folder(tmp_path / name, "gag")
    landings = tmp_path / "2006" / "data" / "recreational_landings.csv"
    change_landings(landings, "mrfss", lambda year, _: uncorrected[year])
    ids = [store_run(lake, tmp_path / name, cluster, quick) for name in ("2006", "2007")]

    printed = otolith("diff", *ids, "--scheduler", cluster.address, cwd=tmp_path).stdout
    assert printed.count("The largest cause is mrfss landings.") == 3
    assert "not explained" not in printed
    assert "refitting" not in printed


@pytest.mark.system
def test_fewer_replicates_leave_a_remainder_that_is_shown(runs, cluster):
    pair = read_pair(runs.lake, [runs.revised, runs.last], replicates=10)
    bridge = bridge_of(pair, cluster.dask)
    assert [step.changes for step in bridge.steps] == [
        ["refitting the first run"],
        ["recruitment.sigma"],
        ["not explained by the refits"],
    ]
    assert [bool(effect["f_over_reference"]) for effect in bridge.effects] == [False, True, False]


@pytest.mark.system
def test_a_run_is_reproduced_after_its_files_were_revised_and_the_lake_compacted(
    runs, copy, cluster
):
    label_run(copy, runs.first, "draft", None)
    done = compact_lake(copy, keep=timedelta(0))
    # The empty lake's and the last results'. The others hold a run's data or a replaced file.
    assert done.snapshots_expired == 2
    assert done.files_after < done.files_before
    outcome = reproduce_run(copy, runs.first, cluster.dask, tolerance=0)
    assert outcome.differences == {}
    assert outcome.tables > 20
    earlier = query(copy, "SELECT last_snapshot FROM raw.deliveries WHERE NOT is_current")
    assert query(copy, "FROM raw.landings", at=earlier[0][0].as_py()).num_rows


@pytest.mark.system
def test_a_run_of_the_production_model_alone_is_traced_and_reproduced(tmp_path, cluster):
    production_stock(tmp_path / "stock")
    lake = lake_at(tmp_path / "lake")
    ids = [
        store_run(lake, tmp_path / "stock", cluster, {"production.b1_over_k": share}, quick={})
        for share in (0.9, 0.6)
    ]
    outcome = reproduce_run(lake, ids[0], cluster.dask, tolerance=0)
    assert outcome.differences == {} and outcome.rows > 60
    assert {row["file"] for row in lineage_of(lake, ids[0]).files} == {
        "yields.csv",
        "indices.csv",
    }
    bridge = bridge_of(read_pair(lake, ids, None), cluster.dask)
    assert [step.changes for step in bridge.steps] == [["production.b1_over_k"]]


@pytest.mark.system
def test_compaction_keeps_recent_snapshots(copy):
    before = query(copy, "FROM snapshots()").num_rows
    assert "Snapshots: 0 dropped" in otolith("compact", cwd=copy.folder.parent).stdout
    assert query(copy, "FROM snapshots()").num_rows >= before


@pytest.mark.system
def test_an_altered_result_is_not_reproduced(runs, copy, cluster):
    with writing(copy, "Alter a result") as transaction:
        transaction.connection.execute(
            "UPDATE results.scenarios SET rule = 'Whatever' WHERE scenario = 'f_current'"
        )
    command = "reproduce", runs.last, "--scheduler", cluster.address
    printed = otolith(*command, cwd=copy.folder.parent, status=1).stdout
    assert "is NOT reproduced" in printed
    assert "results.scenarios differs" in printed
    assert printed.count("  results.") == 1


@pytest.mark.system
def test_lineage_leads_to_the_file_as_it_was(runs):
    found = strict_json(otolith("lineage", runs.first, "--json", cwd=runs.folder).stdout)
    assert {row["file"]: row["sha256"] for row in found["files"]}["data/landings.csv"] == (
        runs.checksum
    )
    assert {"table": "runs", "rows": 1} in found["results"]
    assert ("recreational", "landings") in {(row["fleet"], row["kind"]) for row in found["rules"]}
    assert "numba" in found["versions"]
    assert runs.checksum in otolith("lineage", runs.first, cwd=runs.folder).stdout


def named(lake, name):
    with querying(lake) as reader:
        return StoredRun(reader, name).id


@pytest.mark.system
def test_a_label_names_its_newest_run_until_it_is_taken_off(runs, copy):
    note = "Panel's view; --"
    otolith("label", runs.first, "accepted", "--note", note, cwd=copy.folder.parent)
    label_run(copy, runs.revised, "accepted", None)
    stock = query(copy, "SELECT stock FROM results.runs")[0][0].as_py()
    assert named(copy, "accepted") == named(copy, f"{stock}:accepted") == runs.revised
    label_run(copy, "accepted", "accepted", None, is_set=False)
    assert named(copy, "accepted") == runs.first
    assert query(copy, "SELECT note FROM results.labelled")[0].to_pylist() == [note]
    assert query(copy, "FROM results.labels").num_rows == 3
    assert "accepted" in otolith("runs", cwd=copy.folder.parent).stdout.splitlines()[-1]
    with pytest.raises(InputError, match="no run 'other:accepted'"):
        named(copy, "other:accepted")
    with pytest.raises(InputError, match="has no label 'draft'"):
        label_run(copy, "latest", "draft", None, is_set=False)


@pytest.mark.system
@pytest.mark.parametrize("label", ["latest", "2027", "a:b", "two words", ""])
def test_a_label_cannot_look_like_another_name(runs, label):
    with pytest.raises(InputError, match="cannot be a label"):
        label_run(runs.lake, "latest", label, None)


@pytest.mark.system
def test_the_views_answer_the_common_questions(runs):
    def rows(sql):
        return query(runs.lake, sql).to_pylist()

    assert rows("SELECT run_id FROM results.latest_status") == [{"run_id": runs.last}]
    assert rows("SELECT DISTINCT run_id FROM results.latest_advice") == [{"run_id": runs.last}]
    f_ratios = rows(
        "SELECT f_over_reference AS f FROM results.reference_points JOIN results.runs "
        "USING (run_id) WHERE analysis = 'base' ORDER BY finished_at"
    )
    changes = rows("FROM results.status_changes ORDER BY finished_at")
    assert [row["previous_run_id"] for row in changes] == [runs.first, runs.revised]
    assert changes[1]["f_over_reference_change"] == f_ratios[2]["f"] - f_ratios[1]["f"]
