"""Otolith on PostgreSQL, S3, a Prefect server and a Dask cluster, all real processes."""

import json
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from types import SimpleNamespace

import psutil
import pytest
from ruamel.yaml import YAML

from otolith.schemas.errors import InputError
from otolith.warehouse.lake import lake_at, query
from otolith.warehouse.lake.compaction import compact_lake
from otolith.warehouse.runs.labels import label_run
from tests.deploy.services import local_services, postgres_program
from tests.flows.support import (
    COMMAND,
    QUICK,
    assessed,
    environment,
    eventually,
    is_alive,
    otolith,
    results_by_run,
    starter,
    strict_json,
)
from tests.reference import CHECKOUT

pytestmark = pytest.mark.system

FROM_THE_LAKE = {"landings: data/landings.csv": "ingested: [landings]"}
SECRETS = ("PGPASSWORD", "AWS_SECRET_ACCESS_KEY", "PREFECT_API_AUTH_STRING")


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    with local_services(tmp_path_factory.mktemp("prefect"), workers=2) as services:
        yield services


def drop(folder, name, text):
    file = folder / "inbox" / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def centre(services, tmp_path_factory):
    """Two stocks that take their landings from the lake, after a first refresh by hand."""
    folder = tmp_path_factory.mktemp("centre")
    for name in ("north", "south"):
        stock = starter(folder / "stocks" / name, QUICK | FROM_THE_LAKE)
        landings = (stock / "data/landings.csv").read_text(encoding="utf-8")
        drop(folder, f"landings/{name}/first.csv", landings)
    starter(folder / "stocks" / "misspelt", {"natural_mortality: 0.25": "natural_mortalty: 0.25"})
    done = otolith("refresh", "--json", cwd=folder, status=2, **services.variables)
    (folder / "stocks/misspelt/stock.yaml").unlink()
    lake = lake_at(services.variables["OTOLITH_LAKE"])
    first = query(lake, "SELECT run_id FROM results.runs ORDER BY stock")[0].to_pylist()
    return SimpleNamespace(folder=folder, lake=lake, landings=landings, done=done, first=first)


@pytest.fixture(scope="module")
def served(services, centre):
    """The service is sent a revised file and a bad one, and two requests, and is then stopped.

    The scheduler is frozen until a run has failed on it.
    """

    def flow_run(name, **parameters):
        found = eventually(partial(services.ask, "/deployments/filter", deployments=named(name)))
        path = f"/deployments/{found[0]['id']}/create_flow_run"
        return services.ask(path, parameters=parameters)["id"]

    def named(name):
        return {"name": {"any_": [name]}}

    def ended(**filters):
        runs = services.ask("/flow_runs/filter", sort="START_TIME_ASC", **filters)
        return [run for run in runs if run["state_type"] in {"COMPLETED", "FAILED", "CRASHED"}]

    log = centre.folder / "serve.log"
    command, variables = (
        [*COMMAND, "serve", "--cron", "* * * * *"],
        environment(**services.variables),
    )
    with (
        log.open("w") as out,
        psutil.Popen(command, cwd=centre.folder, env=variables, stdout=out, stderr=out) as serve,
    ):
        try:
            ids = [flow_run("assess", stock="../stocks/north")]
            drop(centre.folder, "landings/north/{bad}.csv", centre.landings.replace(",20", ",-20"))
            revised = re.sub(r"(commercial,2020,)", r"\g<1>1", centre.landings)
            drop(centre.folder, "landings/south/revised.csv", revised)
            scheduler = services.member("scheduler")
            scheduler.suspend()
            try:
                ids.append(flow_run("assess", stock="north", replicates=10, seed=5))
                eventually(lambda: "tried again" in log.read_text())
            finally:
                scheduler.resume()
            unknown, asked = (
                eventually(partial(ended, flow_runs={"id": {"any_": [one]}}))[0] for one in ids
            )
            scheduled = eventually(
                lambda: [
                    run
                    for run in ended(deployments=named("refresh"))
                    if "revised.csv" in run["state"]["message"]
                ]
            )[0]
        finally:
            family = serve.children(recursive=True)
            serve.send_signal(signal.SIGTERM)
    eventually(lambda: not any(map(is_alive, family)), seconds=60)
    return SimpleNamespace(unknown=unknown, asked=asked, scheduled=scheduled, log=log.read_text())


def test_a_refresh_loads_the_inbox_and_goes_on_past_a_bad_stock(centre):
    outcomes = {row["subject"]: row for row in strict_json(centre.done.stdout)}
    assert {name: row["result"] for name, row in outcomes.items()} == {
        "landings/north/first.csv": "loaded",
        "landings/south/first.csv": "loaded",
        "misspelt": "failed",
        "north": "assessed",
        "south": "assessed",
    }
    assert "Did you mean 'natural_mortality'" in outcomes["misspelt"]["detail"]
    assert len(list(centre.folder.glob("inbox/loaded/*/landings/*/first.csv"))) == 2
    assert {file.stem for file in centre.folder.glob("reports/*.html")} >= set(centre.first)


def test_a_dropped_file_leads_on_schedule_to_a_run_of_its_stock_alone(centre, served):
    assert (served.scheduled["auto_scheduled"], served.scheduled["state_type"]) == (
        True,
        "COMPLETED",
    )
    sql = """SELECT stock, file FROM results.runs JOIN results.deliveries USING (run_id)
        WHERE NOT list_contains(?, run_id) AND flow_run_id != ? AND is_ingested"""
    assert query(centre.lake, sql, [centre.first, served.asked["id"]]).to_pylist() == [
        {"stock": "south", "file": "landings/south/revised.csv"}
    ]


def test_a_bad_file_is_set_aside_with_its_reason(centre, served):
    (reason,) = centre.folder.glob("inbox/set-aside/*/landings/north/{bad}.csv.reason.txt")
    assert re.search(r"\{bad\}.csv, row \d+, column .*-2000", reason.read_text(encoding="utf-8"))
    assert reason.with_name("{bad}.csv").is_file()
    assert not list(centre.folder.glob("inbox/landings/*/*"))


def test_a_run_on_demand_outlasts_a_passing_fault_and_publishes_its_status(
    services, centre, served
):
    assert served.asked["state_type"] == "COMPLETED"
    assert "does not answer" in served.log and "compiled first" not in served.log
    sql = """SELECT run_id, seed, replicates, f_over_reference
        FROM results.runs JOIN results.status USING (run_id) WHERE flow_run_id = ?"""
    (run,) = query(centre.lake, sql, [served.asked["id"]]).to_pylist()
    assert (run["seed"], run["replicates"]) == (5, 10)
    found = services.ask("/artifacts/filter", flow_runs={"id": {"any_": [served.asked["id"]]}})
    tables = {artifact["key"]: json.loads(artifact["data"]) for artifact in found}
    status = {row["Result"]: row["Value"] for row in tables["north-status"]}
    assert status["Run"] == run["run_id"]
    assert float(status["F / Fmsy"]) == pytest.approx(run["f_over_reference"], abs=1e-3)
    assert any("this has only 10" in row["Warning"] for row in tables["north-warnings"])


def test_only_the_services_own_stocks_can_be_asked_for(served):
    assert served.unknown["state_type"] == "FAILED"
    assert "has no stock '../stocks/north'" in served.unknown["state"]["message"]


def test_the_shared_set_up_gives_the_results_of_a_laptop(centre, tmp_path):
    stock = centre.folder / "stocks" / "north"
    drop(tmp_path, "landings/north/first.csv", centre.landings)
    otolith("refresh", "--stocks", stock, "--workers", 1, cwd=tmp_path)
    (local,) = results_by_run(lake_at(tmp_path / "lake")).values()
    assert {"fits", "advice", "timeseries", "deliveries"} <= local.keys()
    assert results_by_run(centre.lake)[centre.first[0]] == local


def dump(services, database):
    command = [postgres_program("pg_dump"), f"{services.server}/{database}"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def test_no_secret_reaches_a_log_the_lake_or_a_report(services, centre, served):
    parts = ("logs", "flow_runs", "task_runs", "deployments", "artifacts")
    written = [
        served.log + centre.done.stderr + centre.done.stdout,
        *(json.dumps(services.ask(f"/{part}/filter")) for part in parts),
        *(file.read_text(encoding="utf-8") for file in centre.folder.glob("reports/*")),
        dump(services, "otolith").decode(),
        str(query(centre.lake, "FROM results.runs").to_pylist()),
    ]
    secrets = [services.variables[name].rpartition(":")[2] for name in SECRETS]
    assert all(len(text) > 100 for text in written)
    assert not [secret for secret in secrets for text in written if secret in text]


def test_everything_listens_on_loopback(services, centre):
    links = [link for process in services.family() for link in process.net_connections("tcp")]
    listening = [link.laddr.ip for link in links if link.status == psutil.CONN_LISTEN]
    assert len(listening) >= 6 and set(listening) == {"127.0.0.1"}


def test_a_backup_is_restored_to_another_database_and_folder(services, centre):
    """As the manual has it: the catalog first and then the files, while the lake is in use."""
    before, catalog = results_by_run(centre.lake), dump(services, "otolith")
    label_run(centre.lake, "latest", "later", None)
    for key, content in services.objects("lake").items():
        services.store.put_object(Bucket="otolith", Key=f"restored/{key[5:]}", Body=content)
    restored = lake_at(services.new_lake("restored"))
    psql = partial(subprocess.run, [postgres_program("psql"), restored.catalog], check=True)
    psql(input=catalog, capture_output=True)
    with pytest.raises(InputError, match="keeps its files in s3://otolith/lake/"):
        query(restored, "SELECT 1")
    manual = (CHECKOUT / "docs/how-to/back-up.md").read_text(encoding="utf-8")
    moving = re.search("UPDATE ducklake_metadata .*", manual)[0]
    psql(input=moving.replace("BUCKET/FOLDER", "otolith/restored").encode())
    assert results_by_run(restored) == before
    done = compact_lake(restored, keep=timedelta(0))
    assert done.files_after < done.files_before
    command = "reproduce", centre.first[1], "--lake", restored
    assert "is reproduced" in otolith(*command, cwd=centre.folder, **services.variables).stdout


def test_a_query_cannot_change_a_shared_lake(centre):
    for sql in (
        "DELETE FROM results.runs",
        "FROM postgres_execute('__ducklake_metadata_lake', 'DROP TABLE ducklake_tag')",
        "FROM postgres_query('__ducklake_metadata_lake', 'SELECT 1')",
        "FROM duckdb_secrets()",
    ):
        with pytest.raises(InputError, match="read-only"):
            query(centre.lake, sql)


def test_writers_take_turns_on_postgresql_while_a_reader_queries(services, tmp_path):
    lake = lake_at(services.new_lake("turns"))
    results, store = assessed(lake, starter(tmp_path))
    with ThreadPoolExecutor(4) as pool:
        storing = [pool.submit(store, results) for _ in range(4)]
        seen = []
        while not all(each.done() for each in storing):
            seen += results_by_run(lake).values()
    whole = results_by_run(lake)
    assert whole.keys() == {each.result() for each in storing} and len(whole) == 4
    assert all(run == whole[storing[0].result()] for run in [*seen, *whole.values()])


def test_wrong_keys_are_named_and_not_shown(services, centre, monkeypatch):
    with pytest.raises(InputError, match=r"object store, s3://nowhere/lake/ .* refuses us"):
        query(lake_at(str(centre.lake).replace("s3://otolith", "s3://nowhere")), "SELECT 1")
    variables = services.variables | {"PREFECT_API_AUTH_STRING": "otolith:made-up"}
    done = otolith("run", "stocks/north", cwd=centre.folder, status=2, **variables)
    assert "wants its password" in done.stderr and "made-up" not in done.stderr
    monkeypatch.setenv("PGPASSWORD", "made-up")
    with pytest.raises(InputError, match=r"catalog at .* refuses us: .*password") as refusal:
        query(centre.lake, "SELECT 1")
    assert "made-up" not in str(refusal.value)


def test_the_compose_file_publishes_on_loopback_and_has_no_default_password():
    compose = YAML(typ="safe").load(CHECKOUT / "deploy" / "compose.yaml")["services"]
    ports = [port for service in compose.values() for port in service.get("ports", ())]
    assert ports and all(port.startswith("${OTOLITH_BIND:-127.0.0.1}:") for port in ports)
    settings = [pair for one in compose.values() for pair in one.get("environment", {}).items()]
    secrets = [value for name, value in settings if re.search("PASSWORD|SECRET|AUTH", name)]
    assert len(secrets) == 6 and all(":?" in value for value in secrets)
    assert all(name.startswith("DASK_") for name in compose["worker"]["environment"])
