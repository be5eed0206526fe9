"""The service, while a real Prefect server comes and goes."""

import sys
from contextlib import contextmanager

import httpx
import psutil
import pytest

from otolith.flows.services.child import ServiceError, child_process
from otolith.flows.services.prefect_server import prefect_server
from tests.flows.support import environment, eventually, is_alive

pytestmark = pytest.mark.system

ERRAND = """
import time
from pathlib import Path
from prefect import flow

@flow
def errand(name: str):
    Path(f"{name}.begun").touch()
    while not Path(f"{name}.may-end").exists():
        time.sleep(0.1)
    Path(f"{name}.ended").touch()
"""
SERVICE = """
from otolith.flows.services.prefect_server import prefect_server

with prefect_server() as server, server.connected():
    from prefect.deployments.runner import RunnerDeployment
    from errands import errand
    from otolith.flows.serving import running

    running._ANSWER_SECONDS, running._SECONDS_BETWEEN_REMINDERS = 5, 0
    running.Service(server, [RunnerDeployment.from_flow(errand, "errand")]).run()
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    settings = environment(
        DO_NOT_TRACK=1,
        PREFECT_SERVER_ANALYTICS_ENABLED="false",
        PREFECT_SERVER_UI_ENABLED="false",
        PREFECT_SERVER_REGISTER_BLOCKS_ON_START="false",
    )
    with (
        child_process("Prefect", "otolith.flows.services.prefect_process", [], settings) as child,
        httpx.Client(base_url=child.address, trust_env=False, timeout=120) as api,
    ):
        yield Server(api, psutil.Process(child._process.pid))


class Server:
    def __init__(self, api, process):
        self.api, self.process = api, process

    def ask(self, method, path, **body):
        def answers():
            # It answers 503 while its SQLite database is busy.
            answer = self.api.request(method, path, json=body)
            return None if answer.status_code == 503 else answer

        return eventually(answers).raise_for_status()

    def deployment(self):
        return next(iter(self.ask("POST", "/deployments/filter").json()), None)

    def start(self, name):
        path = f"/deployments/{eventually(self.deployment)['id']}/create_flow_run"
        return self.ask("POST", path, parameters={"name": name}).json()["id"]

    def state(self, run):
        return self.ask("GET", f"/flow_runs/{run}").json()["state_type"]

    @contextmanager
    def away(self):
        self.process.suspend()
        try:
            yield
        finally:
            self.process.resume()


@pytest.fixture
def service(server, tmp_path):
    (tmp_path / "errands.py").write_text(ERRAND)
    variables = environment(
        PREFECT_API_URL=str(server.api.base_url).rstrip("/"),
        PREFECT_HOME=tmp_path / "prefect",
        PREFECT_RUNNER_POLL_FREQUENCY=1,
        no_proxy="127.0.0.1",
    )
    command = [sys.executable, "-c", SERVICE]
    with (
        (tmp_path / "log").open("w") as log,
        psutil.Popen(command, cwd=tmp_path, env=variables, stderr=log, stdout=log) as process,
    ):
        try:
            yield process
        finally:
            if process.poll() is None:
                for member in [*process.children(recursive=True), process]:
                    member.kill()


def test_the_service_waits_for_prefect_says_so_and_keeps_its_runs(server, service, tmp_path):
    def times_said(words):
        assert service.poll() is None, (tmp_path / "log").read_text()
        return (tmp_path / "log").read_text().count(words)

    first = server.start("first")
    eventually((tmp_path / "first.begun").exists)
    with server.away():
        # Prefect's own loop would end at the third failure.
        eventually(lambda: times_said("has not answered since") >= 3)
    eventually(lambda: times_said("answers again"))
    (tmp_path / "first.may-end").touch()
    eventually(lambda: server.state(first) == "COMPLETED")

    # As if it had come back with an empty database.
    server.ask("DELETE", f"/deployments/{server.deployment()['id']}")
    second = server.start("second")
    eventually((tmp_path / "second.begun").exists)
    family = service.children(recursive=True)
    service.terminate()
    assert service.wait(120) == 0 and "Traceback" not in (tmp_path / "log").read_text()
    eventually(lambda: not any(map(is_alive, family)), seconds=60)
    assert server.deployment()["paused"] and server.state(second) == "CANCELLED"


def test_a_temporary_server_that_has_ended_is_not_waited_for():
    with prefect_server(is_for_serving=True) as server:
        server._child._process.kill()
        server._child._process.wait()
        with pytest.raises(ServiceError, match="The temporary Prefect server has ended"):
            server.check()
