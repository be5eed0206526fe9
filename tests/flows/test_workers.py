"""Clusters that have no workers yet, and workers that are unlike this process."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from threading import Timer

import pytest
from distributed import LocalCluster

import otolith
from otolith.flows.fan_out import fan_out
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.flows.services.installation import differences, file_digests
from otolith.schemas.errors import InputError, UnreachableError
from tests.flows.support import environment, eventually

WAIT = "OTOLITH_WORKER_WAIT_SECONDS"
PACKAGE = Path(otolith.__file__).parent


@pytest.fixture
def empty():
    """A real scheduler, whose own workers are threads of this process."""
    with LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
    ) as cluster:
        yield cluster


@contextmanager
def connected(cluster):
    with dask_cluster(scheduler=cluster.scheduler_address) as named, named.connected() as client:
        yield client


@contextmanager
def worker(cluster, folder):
    """One that finds the folder's packages first."""
    options = "--no-nanny --nthreads 1 --no-dashboard --host 127.0.0.1"
    options += " --dashboard-address 127.0.0.1:0"
    command = [sys.executable, "-m", "dask", "worker", cluster.scheduler_address, *options.split()]
    variables = environment(TMPDIR=folder)
    variables["PYTHONPATH"] = str(folder)
    with subprocess.Popen(command, env=variables, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.system
def test_an_adaptive_cluster_starts_a_worker_and_keeps_it_until_the_run_ends(empty):
    empty.adapt(minimum=0, maximum=1, interval="50ms", wait_count=1)
    with connected(empty) as client:
        first = client.nthreads()
        assert list(fan_out(client, abs, [-1, -2])) == [1, 2]
        eventually(lambda: not any(client.processing().values()))
        assert empty.scheduler.adaptive_target() == 1 and client.nthreads() == first
    eventually(lambda: not empty.scheduler.workers, seconds=60)


def test_the_wait_for_a_worker_can_be_set(empty, monkeypatch):
    monkeypatch.setattr("otolith.flows.services.dask_workers._USUAL_WAIT_SECONDS", 0.2)
    with pytest.raises(UnreachableError, match=f"no workers after 0.2 s.*{WAIT}"), connected(empty):
        pass
    monkeypatch.setenv(WAIT, "600")
    Timer(1, empty.scale, [1]).start()
    with connected(empty) as client:
        assert list(fan_out(client, abs, [-1])) == [1]


def test_the_same_wait_holds_when_all_workers_go_in_mid_run(empty, monkeypatch):
    monkeypatch.setattr("otolith.flows.fan_out._SECONDS_BETWEEN_ROLL_CALLS", 0.1)
    empty.scale(1)
    with connected(empty) as client:
        empty.scale(0)
        eventually(lambda: not client.nthreads())
        monkeypatch.setenv(WAIT, "0.3")
        with pytest.raises(UnreachableError, match=r"no workers after 0\.3 s"):
            list(fan_out(client, abs, [-1]))


def test_workers_can_be_counted_without_asking_for_any(empty):
    with dask_cluster(scheduler=empty.scheduler_address) as named:
        assert named.count_workers() == 0
    assert not empty.scheduler.n_tasks


@pytest.mark.parametrize("given", ["2h", "0", "-5", "nan", "inf"])
def test_a_wait_that_is_no_time_is_refused(monkeypatch, given):
    monkeypatch.setenv(WAIT, given)
    with pytest.raises(InputError, match=f"{WAIT} is '{given}'. Give a number"), dask_cluster(1):
        pass


def with_other_code_and_scipy(folder):
    copy = shutil.copytree(PACKAGE, folder / "otolith")
    with (copy / "assess/autodiff/engine/minimiser.py").open("a") as source:
        source.write("TOLERANCE = 1\n")
    (record := folder / "scipy-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: scipy\nVersion: 1.0\n")
    scipy = f"scipy is 1.0 there and {version('scipy')} here"
    return f"{scipy}; Otolith's code differs in assess/autodiff/engine/minimiser.py. Install"


def with_an_earlier_otolith(folder):
    (folder / "otolith").mkdir()
    (folder / "otolith/__init__.py").touch()
    return "it has another version of Otolith"


def without_otolith(folder):
    (folder / "otolith.py").write_text("raise ModuleNotFoundError('No module', name='otolith')")
    return "it has no Otolith"


@pytest.mark.system
@pytest.mark.parametrize(
    "install", [with_other_code_and_scipy, with_an_earlier_otolith, without_otolith]
)
def test_an_unlike_worker_is_refused_whenever_it_joins(empty, tmp_path, monkeypatch, install):
    message = rf"worker at tcp://127\.0\.0\.1:\d+ could give other .*: {install(tmp_path)}"
    monkeypatch.setenv(WAIT, "300")
    empty.scale(1)
    with connected(empty) as client:
        empty.scale(0)
        eventually(lambda: not client.nthreads())
        with worker(empty, tmp_path):
            with pytest.raises(InputError, match=message):
                list(fan_out(client, abs, [-1]))
            with pytest.raises(InputError, match=message), connected(empty):
                pass


def test_line_endings_and_editors_copies_are_no_difference(tmp_path):
    for folder, ending in (("unix", b"\n"), ("windows", b"\r\n")):
        (tmp_path / folder / "sql").mkdir(parents=True)
        (tmp_path / folder / "sql/a.sql").write_bytes(b"SELECT 1" + ending)
    (tmp_path / "windows/.#b.py").touch()

    def found():
        both = (file_digests(tmp_path / folder) for folder in ("unix", "windows"))
        return list(differences(*({"versions": {}, "files": files} for files in both)))

    assert found() == []
    for name in "abcde":
        (tmp_path / "unix" / f"{name}.py").touch()
    assert found() == ["Otolith's code differs in a.py, b.py, c.py and 2 more"]
