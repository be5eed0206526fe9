"""`otolith run` with real Prefect servers, Dask workers and a real lake."""

import json
import socket
import subprocess
import time
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import httpx
import psutil
import pytest

from otolith.schemas.results import RESULT_TABLES
from otolith.schemas.results.diagnostics import DIAGNOSTIC_TABLES
from otolith.schemas.stock import Stock
from otolith.warehouse.lake import lake_at, query, querying, stored_inputs
from tests.flows.ctrl_c import interruptible, press_ctrl_c
from tests.flows.in_process import otolith, shared_prefect
from tests.flows.support import COMMAND, NO_OPTIMUM, environment, is_alive, starter, strict_json

OPTIONS = ["--replicates", 60, "--seed", 7]
FEWER_PARTS = """simulated_msy: {populations: 0}
retrospective: {peels: 0}
diagnostics: {jitter: false, profiles: false, sensitivities: false, leave_one_out: false}
projections: {standard: [acceptable_catch]}"""


def watch(process):
    """The processes that a command starts, and the hosts that they listen on or talk to."""
    family, hosts = {psutil.Process(process.pid)}, set()
    while process.poll() is None:
        with suppress(psutil.Error):
            family.update(psutil.Process(process.pid).children(recursive=True))
            for member in filter(is_alive, family):
                for link in member.net_connections("tcp"):
                    hosts.update(end.ip for end in (link.laddr, link.raddr) if end)
        time.sleep(0.5)
    return family, hosts


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A run on two workers, by a user who has a proxy and Prefect settings of their own."""
    folder = tmp_path_factory.mktemp("run")
    starter(folder / "my stock")
    (folder / "tmp").mkdir()
    with (
        socket.create_server(("127.0.0.1", 0)) as proxy,
        (folder / "out").open("w+") as out,
        (folder / "err").open("w+") as err,
    ):
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        variables = environment(
            **dict.fromkeys(["http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"], address),
            **dict.fromkeys(["no_proxy", "NO_PROXY"], ""),
            TMPDIR=folder / "tmp",
            PREFECT_HOME=folder / "prefect",
            PREFECT_SERVER_DATABASE_CONNECTION_URL=f"sqlite+aiosqlite:///{folder}/users.db",
        )
        command = [*COMMAND, "run", "my stock", *map(str, OPTIONS), "--workers", "2", "--json"]
        process = subprocess.Popen(command, cwd=folder, env=variables, stdout=out, stderr=err)
        family, hosts = watch(process)
        proxy.setblocking(False)
        try:
            proxy_was_called = bool(proxy.accept())
        except BlockingIOError:
            proxy_was_called = False
    messages = (folder / "err").read_text()
    assert process.returncode == 0, messages
    return SimpleNamespace(
        folder=folder,
        lake=lake_at(folder / "lake"),
        result=strict_json((folder / "out").read_text()),
        messages=messages,
        family=family,
        hosts=hosts,
        proxy_was_called=proxy_was_called,
        made={path.name for path in folder.iterdir()},
    )


@pytest.fixture(scope="module")
def second(first):
    """The same run on one worker, with a Prefect server and a scheduler that the user names.

    It is then made once more in another lake, with some of its parts switched off.
    """
    done = otolith("run", "my stock", *OPTIONS, cwd=first.folder)
    run_id = done.stdout.split("Run: ")[1].split()[0]
    with httpx.Client(base_url=shared_prefect().address, trust_env=False, timeout=60) as api:
        flow_runs = api.post("/flow_runs/filter").json()
        flow_runs = [one for one in flow_runs if one["parameters"]["stock"] == "my stock"]
        its_own = {"flow_runs": {"id": {"any_": [one["id"] for one in flow_runs]}}}
        # The server records tasks in the background.
        for _ in range(100):
            tasks = api.post("/task_runs/filter", json=its_own).json()
            if any(task["name"] == "Writing the report" for task in tasks):
                break
            time.sleep(0.2)
    starter(first.folder / "fewer parts", {"msst: 0.75": FEWER_PARTS})
    otolith("run", "fewer parts", *OPTIONS, "--lake", "other lake", cwd=first.folder)
    return SimpleNamespace(id=run_id, printed=done.stdout, flow_runs=flow_runs, tasks=tasks)


def test_json_has_the_promised_keys_and_the_values_of_one_fit(first):
    fit = strict_json(otolith("fit", "my stock", "--json", cwd=first.folder).stdout)
    promised = {"converged", "objective", "max_gradient", "r0", "fmsy", "msy", "ssb_msy", "units"}
    assert promised <= fit.keys()
    assert {key: first.result[key] for key in promised} == {key: fit[key] for key in promised}
    assert first.result["replicates_kept"] == 60
    assert first.result["run_id"] in Path(first.result["report"]).read_text(encoding="utf-8")


def test_progress_goes_to_standard_error_without_the_libraries_logs(first):
    assert "Refitting the replicates" in first.messages
    assert not any(word in first.messages for word in ("INFO", "WARNING", "ERROR", "Traceback"))


def test_nothing_leaves_the_machine(first):
    assert first.hosts == {"127.0.0.1"}
    assert not first.proxy_was_called


def test_a_run_leaves_only_the_lake(first):
    assert len(first.family) >= 5
    assert not any(map(is_alive, first.family))
    assert first.made == {"my stock", "lake", "tmp", "out", "err"}
    assert not list((first.folder / "tmp").iterdir())


def test_the_record_holds_what_repeating_the_run_needs(first):
    sql = "FROM results.runs WHERE run_id = ?"
    (run,) = query(first.lake, sql, [first.result["run_id"]]).to_pylist()
    assert (run["stock"], run["seed"], run["replicates"]) == ("my stock", 7, 60)
    assert run["stock_text"] == (first.folder / "my stock/stock.yaml").read_text(encoding="utf-8")
    assert Stock.model_validate_json(run["settings"]).ensemble.seed == 7
    assert json.loads(run["versions"])["numba"] == version("numba")
    assert run["started_at"] < run["finished_at"]
    assert stored_inputs(first.lake, "my stock", at=run["snapshot"]).indices.num_rows == 25


def test_all_results_arrive_in_one_snapshot(first):
    sql = "SELECT min(snapshot) FROM results.runs"
    before = query(first.lake, sql)[0][0].as_py()
    with querying(first.lake, at=before) as reader:
        assert not any(reader.has_table("results", table.name) for table in RESULT_TABLES)
    sql = "SELECT analysis, count(*) FROM results.fits JOIN results.runs USING (run_id) GROUP BY 1"
    counts = dict(zip(*query(first.lake, sql, at=before + 1).to_pydict().values(), strict=True))
    assert {"base": 1, "ensemble": 60, "retrospective": 5}.items() <= counts.items()


@pytest.mark.system
def test_one_worker_and_two_give_the_same_results(first, second):
    with querying(first.lake) as reader:
        for table in RESULT_TABLES:
            sql = f"SELECT * EXCLUDE run_id FROM results.{table.name} WHERE run_id = ? ORDER BY ALL"
            on_two, on_one = (reader.query(sql, [id]) for id in (first.result["run_id"], second.id))
            assert on_two.equals(on_one), table.name
        sql = "SELECT member FROM results.fits WHERE run_id = ? AND analysis = 'ensemble'"
        assert sorted(reader.query(sql, [second.id])[0].to_pylist()) == list(range(1, 61))


@pytest.mark.system
def test_switching_parts_off_changes_no_row_that_is_left(first, second):
    fewer_rows = set()
    with querying(first.lake) as whole, querying(lake_at(first.folder / "other lake")) as part:
        for table in (*RESULT_TABLES, *DIAGNOSTIC_TABLES):
            # A check's place on the scorecard moves up when another goes.
            names = ", ".join(f'"{one.name}"' for one in table.columns if one.name != "position")
            sql = f"SELECT ({names})::text FROM results.{table.name}"
            left = set(part.query(sql)[0].to_pylist())
            before = set(whole.query(f"{sql} WHERE run_id = ?", [second.id])[0].to_pylist())
            assert left <= before, table.name
            if left and left < before:
                fewer_rows.add(table.name)
    assert {"advice", "benchmarks", "fits", "diagnostics", "scorecard"} <= fewer_rows


@pytest.mark.system
def test_a_named_server_shows_the_flow_and_its_steps(first, second):
    (flow_run,) = second.flow_runs
    stored = query(first.lake, "SELECT flow_run_id FROM results.runs WHERE run_id = ?", [second.id])
    assert (flow_run["id"], flow_run["state_type"]) == (stored[0][0].as_py(), "COMPLETED")
    steps = {"Validating the data", "Fitting the base model", "Refitting the replicates"}
    assert steps <= {task["name"] for task in second.tasks}


@pytest.mark.system
def test_the_summary_gives_status_with_its_uncertainty(first, second):
    text = " ".join(second.printed.split())
    low, high = first.result["intervals_90"]["ssb_over_msst"]
    assert "Is the stock overfished? No." in text
    assert f"(90% interval {low:.2f} to {high:.2f})" in text
    assert f"above the limit in {first.result['probability_overfishing']:.0%} of 60" in text
    assert Path(second.printed.split("Report: ")[1].strip()).is_file()


@pytest.mark.system
def test_the_run_advises_a_catch_below_the_overfishing_limit(first, second):
    sql = """SELECT scenario, landings, p_overfishing FROM results.advice
        WHERE run_id = ? AND year = 2027"""
    stored = {row["scenario"]: row for row in query(first.lake, sql, [second.id]).to_pylist()}
    limit, acceptable = stored["overfishing_limit"], stored["acceptable_catch"]
    assert acceptable["landings"] < limit["landings"]
    assert (acceptable["p_overfishing"], limit["p_overfishing"]) == pytest.approx((0.4, 0.5))
    assert f"What can be landed in 2027? {acceptable['landings']:.0f} t whole." in second.printed
    assert any(acceptable.items() <= row.items() for row in first.result["advice"])
    chances = {row["status"]: row["probability"] for row in first.result["status_probabilities"]}
    assert chances["overfishing"] == first.result["probability_overfishing"]


@pytest.mark.system
def test_runs_lists_the_newest_first(first, second):
    listed = otolith("runs", cwd=first.folder).stdout
    assert listed.index(second.id) < listed.index(first.result["run_id"])


@pytest.mark.system
def test_the_report_is_made_again_from_the_lake_alone(first, tmp_path):
    run_id = first.result["run_id"]
    otolith("report", run_id[:-2], "--out", "again.html", cwd=tmp_path, OTOLITH_LAKE=first.lake)
    assert (tmp_path / "again.html").read_bytes() == Path(first.result["report"]).read_bytes()


def test_export_bam_writes_an_rdat(first, tmp_path):
    otolith("export-bam", first.result["run_id"], "--lake", first.lake, cwd=tmp_path)
    assert "t.series" in (tmp_path / "bam.rdat").read_text(encoding="utf-8")


@pytest.mark.system
def test_bad_data_are_located_and_leave_no_lake(tmp_path):
    starter(tmp_path / "stock", {"commercial,2003,": "commercial,2003,-"})
    done = otolith("run", "stock", cwd=tmp_path, status=2)
    assert "landings.csv" in done.stderr and "row 6" in done.stderr
    assert not done.stdout and not (tmp_path / "lake").exists()


@pytest.mark.system
def test_a_fit_that_does_not_converge_is_said_so_and_stored(first, tmp_path):
    starter(tmp_path / "stock", NO_OPTIMUM)
    done = otolith("run", "stock", cwd=tmp_path, status=1)
    assert "did not converge" in done.stdout and "overfished" not in done.stdout
    (fit,) = query(lake_at(tmp_path / "lake"), "FROM results.fits").to_pylist()
    assert not fit["converged"] and fit["reason"] in done.stderr
    page = Path(done.stdout.split("Report: ")[1].strip()).read_text(encoding="utf-8")
    assert "did not converge" in page and "Is the stock overfished" not in page


@pytest.mark.system
def test_ctrl_c_leaves_no_process_and_no_run(first):
    runs_before = query(first.lake, "FROM results.runs").num_rows
    command = [*COMMAND, "run", "my stock", "--replicates", "40000", "--workers", "1"]
    with interruptible(
        command, cwd=first.folder, env=environment(), stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("Refitting the replicates" in line for line in process.stderr)
        family = psutil.Process(process.pid).children(recursive=True)
        press_ctrl_c(process)
        last_words = process.stderr.read()
    assert process.returncode == 130
    assert last_words.endswith("Stopped.\n") and "Traceback" not in last_words
    assert family and not any(map(is_alive, family))
    assert query(first.lake, "FROM results.runs").num_rows == runs_before
