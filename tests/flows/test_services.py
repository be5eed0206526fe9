import subprocess
import sys

import psutil
import pytest

from otolith.flows.services.addresses import require_password, require_tls
from otolith.flows.services.child import ServiceError, child_process
from otolith.flows.services.dask_cluster import dask_cluster
from otolith.schemas.errors import InputError
from tests.flows.support import environment, otolith, starter

SERVER = """
import time
from otolith.flows.services.child import announce
announce("here")
time.sleep(600)
"""
PARENT = """
import os, time
from otolith.flows.services.child import child_process
with child_process("Server", "server", [], os.environ) as child:
    print(child.address, flush=True)
    time.sleep(600)
"""


def test_a_server_ends_when_its_parent_is_killed(tmp_path):
    (tmp_path / "server.py").write_text(SERVER)
    variables = environment(PYTHONPATH=tmp_path, TMPDIR=tmp_path)
    command = [sys.executable, "-c", PARENT]
    with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True) as parent:
        assert parent.stdout.readline() == "here\n"
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    _, left = psutil.wait_procs(family, timeout=3)
    assert family and all(member.status() == psutil.STATUS_ZOMBIE for member in left)


def test_a_server_that_cannot_start_is_named_with_its_log():
    with (
        child_process("The server", "no_such_module", [], environment()) as child,
        pytest.raises(ServiceError, match=r"(?s)The server did not start.*no_such_module"),
    ):
        _ = child.address


def test_a_scheduler_that_does_not_answer_is_named(closed_port, monkeypatch):
    monkeypatch.setattr("otolith.flows.services.dask_cluster._CONNECT_SECONDS", 0.5)
    address = f"tcp://127.0.0.1:{closed_port}"
    with (
        pytest.raises(InputError, match=f"Dask scheduler at {address} does not answer"),
        dask_cluster(scheduler=address) as cluster,
        cluster.connected(),
    ):
        pass


@pytest.mark.system
def test_a_prefect_server_that_does_not_answer_is_named_without_its_password(tmp_path, closed_port):
    starter(tmp_path / "stock")
    done = otolith(
        *["run", "stock", "--workers", 1],
        cwd=tmp_path,
        status=2,
        PREFECT_API_URL=f"http://user:made-up@127.0.0.1:{closed_port}/api",
        PREFECT_HOME=tmp_path / "prefect",
        no_proxy="127.0.0.1",
    )
    assert f"Prefect server at http://127.0.0.1:{closed_port}/api does not answer" in done.stderr
    assert "made-up" not in done.stderr


# These guards only read the address, so nothing here is looked up or contacted.
@pytest.mark.parametrize("host", ["dask.invalid", "127.0.0.1.invalid", "localhost@far.invalid"])
def test_another_machine_needs_tls_or_a_password(host):
    with pytest.raises(InputError, match="needs TLS"):
        require_tls(f"{host}:8786")
    with pytest.raises(InputError, match="needs a password"):
        require_password(f"http://{host}:4200/api", has_password=False)
    assert require_tls(f"tls://{host}:8786") is None
    assert require_password(f"http://{host}:4200/api", has_password=True) is None


@pytest.mark.parametrize("host", ["127.0.0.1", "LOCALHOST", "[::1]"])
def test_this_machine_needs_neither(host):
    assert require_tls(f"tcp://{host}:8786") is require_tls(f"{host}:8786") is None
    assert require_password(f"http://{host}:4200/api", has_password=False) is None
