"""The program behind `test_tasks.py`. Arguments: a folder with an inbox, and a stock within it."""

import pickle
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import psutil

from otolith.flows.assessment import analyses, record
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.services.prefect_server import prefect_server
from otolith.flows.serving.centre import Centre
from otolith.warehouse.lake import append_results, lake_at, query
from otolith.warehouse.lake.location import StorageError


def recorded(flow_run_id, last_task):
    """By name, each task's attempts and the tasks that the page draws an edge from."""
    from prefect import get_client

    with get_client(sync_client=True) as client:
        # The server records tasks in the background.
        for _ in range(600):
            wanted = {"flow_runs": {"id": {"any_": [flow_run_id]}}}
            tasks = client.request("POST", "/task_runs/filter", json=wanted).json()
            is_whole = any(task["name"].startswith(last_task) for task in tasks)
            if is_whole and all(task["state_type"] == "COMPLETED" for task in tasks):
                break
            time.sleep(0.2)
        path = "/flow_runs/{id}/graph-v2"
        nodes = dict(client.request("GET", path, path_params={"id": flow_run_id}).json()["nodes"])
    # A flow's label goes on to its run's random name.
    names = {key: node["label"].partition(" / ")[0] for key, node in nodes.items()}
    return SimpleNamespace(
        attempts={task["name"]: task["run_count"] for task in tasks},
        upstream={
            names[key]: {names[parent["id"]] for parent in node["parents"]}
            for key, node in nodes.items()
        },
    )


def watched(lake, start, after_first_batch=lambda: None):
    """The run that `start` stores: its id, its tasks, and how many batches of refits arrived."""
    refit, batches = analyses.refit_replicates, []

    def counted(*arguments):
        for batch in refit(*arguments):
            batches.append(len(batch.reasons))
            yield batch
            if len(batches) == 1:
                after_first_batch()

    with patch.object(analyses, "refit_replicates", counted):
        start()
    run = query(lake, "FROM results.runs ORDER BY started_at").to_pylist()[-1]
    tasks = recorded(run["flow_run_id"], "Writing the report")
    return SimpleNamespace(id=run["run_id"], batches=len(batches), **vars(tasks))


@contextmanager
def failing_store():
    """The first attempt fails with most of its rows written, and the second once it commits."""
    attempts = []

    def append(lake, tables, **options):
        attempts.append(None)
        if len(attempts) == 1:
            with patch("otolith.warehouse.lake.results.identifier", failing_at_runs):
                append_results(lake, tables, **options)
        append_results(lake, tables, **options)
        if len(attempts) == 2:
            raise StorageError("The disk has failed.")

    def failing_at_runs(table):
        if table == "runs":
            raise StorageError("The disk has failed.")
        return f'"{table}"'

    with patch.object(record, "append_results", append):
        yield


def kill_the_newest_scheduler():
    ours = [one for one in psutil.Process().children() if "dask_process" in str(one.cmdline())]
    max(ours, key=psutil.Process.create_time).kill()


def main(folder, stock):
    lake, seen = lake_at(folder / "lake"), {}
    with dask_cluster(1) as cluster, prefect_server() as server, server.connected():
        from otolith.flows.assessment.flow import assess
        from otolith.flows.serving.refreshing import refresh

        def refreshing():
            centre = Centre(folder / "inbox", stock.parent, str(lake), scheduler=cluster.address)
            state = refresh(centre, return_state=True)
            seen["refresh"] = recorded(str(state.state_details.flow_run_id), "assess")

        def assessing(**dask):
            return lambda: assess(str(stock), str(lake), pauses_seconds=(0, 0), **dask)

        seen["undisturbed"] = watched(lake, refreshing)
        with failing_store():
            seen["failing_store"] = watched(lake, assessing(scheduler=cluster.address))
        seen["lost_scheduler"] = watched(lake, assessing(workers=1), kill_the_newest_scheduler)
    (folder / "seen.pickle").write_bytes(pickle.dumps(seen))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
