"""The services of compose.yaml as processes on 127.0.0.1, for trying them out and for the tests.

    python deploy/local_services.py [--workers N]

It prints the path of a file of variables that point Otolith at them, and runs until Ctrl-C. All
that they hold then goes with them. It needs PostgreSQL's programs, and requirements-dev.txt.
"""

import argparse
import os
import secrets
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import boto3
import httpx
import psutil
import psycopg
from distributed.security import Security

HOST = "127.0.0.1"
NAME = "otolith"
START_SECONDS = 300
# A user's own settings for these programs must not reach the trial's.
_NOT_INHERITED = ("PREFECT_", "DASK_", "AWS_", "PG", "OTOLITH_LAKE", "OTOLITH_SCHEDULER")

Variables = dict[str, str]


class Services:
    """Starts processes, and ends them and their children when the stack closes."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self.folder = self.new_folder()
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._awaited: list[tuple[str, Callable[[], object]]] = []

    def new_folder(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True)
        return Path(self._stack.enter_context(folder))

    def start(
        self,
        name: str,
        command: list[Any],
        variables: Mapping[str, str] | None = None,
        is_up: Callable[[], object] | None = None,
        user: str | None = None,
    ) -> None:
        """`is_up` raises until the server answers."""
        own = {key: text for key, text in os.environ.items() if not key.startswith(_NOT_INHERITED)}
        with (self.folder / f"{name}.log").open("wb") as log:
            process = subprocess.Popen(
                list(map(str, command)),
                cwd=self.folder.anchor if user else self.folder,
                env=own | {"DO_NOT_TRACK": "1", "TMPDIR": str(self.folder), **(variables or {})},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                user=user,
                start_new_session=True,
            )
        self._processes[name] = process
        self._stack.callback(_end, process, gently=name == "postgres")
        if is_up:
            self._awaited.append((name, is_up))

    def await_all(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        for name, is_up in self._awaited:
            while True:
                with suppress(Exception):
                    is_up()
                    break
                self.check(late=name if time.monotonic() > deadline else None)
                time.sleep(0.3)

    def check(self, late: str | None = None) -> None:
        for name, process in self._processes.items():
            if process.poll() is not None or name == late:
                log = (self.folder / f"{name}.log").read_text(errors="replace")
                sys.exit(f"{log[-2000:]}\n{name} is not running.")


def _end(process: "subprocess.Popen[bytes]", gently: bool) -> None:
    with suppress(psutil.NoSuchProcess):
        family = [head := psutil.Process(process.pid), *head.children(recursive=True)]
        if gently and os.name == "posix":  # Or PostgreSQL would leave its shared memory behind.
            head.send_signal(signal.SIGQUIT)
            psutil.wait_procs([head], timeout=5)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


def _free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def _module(name: str, words: str) -> list[str]:
    return [sys.executable, "-m", name, *words.split()]


def postgres_program(name: str) -> str | None:
    """Debian keeps the server's programs off the PATH."""
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return str(found[-1]) if found else shutil.which(name)


def postgres(services: Services) -> tuple[str, Variables]:
    if not (initdb := postgres_program("initdb")):
        sys.exit("PostgreSQL's initdb is not on the PATH. On Debian: apt-get install postgresql")
    folder, port, password = services.new_folder(), _free_port(), secrets.token_hex(16)
    (folder / "password").write_text(password)
    # PostgreSQL refuses to run as root.
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)
    options = f"--username {NAME} --auth scram-sha-256 --pwfile password --encoding UTF8 --no-sync"
    setting_up = [initdb, "data", *options.split()]
    subprocess.run(setting_up, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

    def create_database() -> None:
        server = f"postgresql://{NAME}@{HOST}:{port}/postgres"
        with psycopg.connect(server, password=password, autocommit=True) as session:
            session.execute(f"CREATE DATABASE {NAME}")

    command = [
        postgres_program("postgres"),
        "-D",
        folder / "data",
        "-h",
        HOST,
        "-p",
        port,
        "-k",
        "",
    ]
    services.start("postgres", command, is_up=create_database, user=user)
    return f"postgresql://{NAME}@{HOST}:{port}/{NAME}", {"PGPASSWORD": password}


def object_store(services: Services) -> Variables:
    """moto keeps the files in memory, and takes any keys."""
    port, secret = _free_port(), secrets.token_hex(16)
    endpoint = f"http://{HOST}:{port}"

    def create_bucket() -> None:
        socket.create_connection((HOST, port)).close()
        keys = {"aws_access_key_id": NAME, "aws_secret_access_key": secret}
        boto3.client("s3", "us-east-1", endpoint_url=endpoint, **keys).create_bucket(Bucket=NAME)

    services.start("s3", _module("moto.server", f"-H {HOST} -p {port}"), is_up=create_bucket)
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_REGION": "us-east-1",
        "AWS_ACCESS_KEY_ID": NAME,
        "AWS_SECRET_ACCESS_KEY": secret,
    }


def prefect(services: Services) -> Variables:
    port, password = _free_port(), f"{NAME}:{secrets.token_hex(16)}"
    api = f"http://{HOST}:{port}/api"
    settings = {
        "PREFECT_HOME": str(services.folder / "prefect"),
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_SERVER_API_AUTH_STRING": password,
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(services.folder / "page"),
    }
    services.start(
        "prefect",
        _module("prefect", f"server start --host {HOST} --port {port}"),
        settings,
        lambda: httpx.get(f"{api}/health", trust_env=False).raise_for_status(),
    )
    return {"PREFECT_API_URL": api, "PREFECT_API_AUTH_STRING": password}


def dask(services: Services, workers: int) -> Variables:
    """The workers are told nothing of the lake, which they do not need."""
    keys, certificate = Security.temporary(), services.folder / "dask.pem"
    certificate.write_text(keys.tls_client_key + keys.tls_client_cert)
    parts = ("CA_FILE", "CLIENT__CERT", "SCHEDULER__CERT", "WORKER__CERT")
    tls = {f"DASK_DISTRIBUTED__COMM__TLS__{part}": str(certificate) for part in parts}
    settings = tls | {"DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION": "True", "OMP_NUM_THREADS": "1"}
    port = _free_port()
    address = f"tls://{HOST}:{port}"
    # Even without a dashboard, each opens a web port, by default on every interface.
    common = f"--host {HOST} --protocol tls --no-dashboard --dashboard-address {HOST}:0"
    services.start(
        "scheduler",
        _module("dask", f"scheduler --port {port} {common}"),
        settings,
        lambda: socket.create_connection((HOST, port)).close(),
    )
    pool = f"--nworkers {workers} --nthreads 1 --memory-limit 0"
    services.start("workers", _module("dask", f"worker {address} {pool} {common}"), settings)
    return tls | {"OTOLITH_SCHEDULER": address}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--workers", type=int, default=2, help="Dask workers (default: 2)")
    workers = parser.parse_args().workers
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ["no_proxy"] = f"{os.environ.get('no_proxy', 'localhost')},{HOST}"
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        services = Services(stack)
        print("Starting Prefect, S3, Dask and PostgreSQL...", file=sys.stderr)
        variables = prefect(services) | object_store(services) | dask(services, workers)
        catalog, password = postgres(services)
        variables |= password | {"OTOLITH_LAKE": f"{catalog}?files=s3://{NAME}/lake"}
        variables["no_proxy"] = os.environ["no_proxy"]
        services.await_all()
        # Only this user can open the folder.
        file = services.folder / "variables.sh"
        file.write_text("".join(f"export {k}={shlex.quote(v)}\n" for k, v in variables.items()))
        print("They are ready. Ctrl-C ends them. In another shell, source:", file=sys.stderr)
        print(file, flush=True)
        while True:
            services.check()
            time.sleep(1)


if __name__ == "__main__":
    main()
