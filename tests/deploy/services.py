"""The shared services, as deploy/local_services.py starts them."""

import runpy
import shlex
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import boto3
import httpx
import psutil
import psycopg
import pytest

from tests.flows.support import environment, eventually, is_alive
from tests.reference import CHECKOUT
from tests.tiers import refuse_in_quick_tier

SCRIPT = CHECKOUT / "deploy" / "local_services.py"


def postgres_program(name):
    refuse_in_quick_tier("PostgreSQL")
    path = runpy.run_path(str(SCRIPT))["postgres_program"](name)
    if path is None:
        pytest.skip(f"needs PostgreSQL's {name}")
    return path


class Services:
    def __init__(self, process, variables):
        self.process, self.variables = process, variables
        self.server = variables["OTOLITH_LAKE"].partition("?")[0].rpartition("/")[0]
        self.prefect = httpx.Client(
            base_url=variables["PREFECT_API_URL"],
            auth=tuple(variables["PREFECT_API_AUTH_STRING"].split(":")),
            trust_env=False,
            timeout=60,
        )
        self.store = boto3.client(
            "s3",
            "us-east-1",
            endpoint_url=variables["AWS_ENDPOINT_URL"],
            aws_access_key_id=variables["AWS_ACCESS_KEY_ID"],
            aws_secret_access_key=variables["AWS_SECRET_ACCESS_KEY"],
        )

    def new_lake(self, name):
        with psycopg.connect(f"{self.server}/postgres", autocommit=True) as session:
            session.execute(f"CREATE DATABASE {name}")
        return f"{self.server}/{name}?files=s3://otolith/{name}"

    def objects(self, folder):
        pages = self.store.get_paginator("list_objects_v2").paginate(Bucket="otolith")
        keys = [entry["Key"] for page in pages for entry in page["Contents"]]
        return {
            key: self.store.get_object(Bucket="otolith", Key=key)["Body"].read()
            for key in keys
            if key.startswith(f"{folder}/")
        }

    def ask(self, path, **body):
        def answers():
            # Prefect answers 503 while its SQLite database is busy, and its own client retries.
            answer = self.prefect.post(path, json=body)
            return None if answer.status_code == httpx.codes.SERVICE_UNAVAILABLE else answer

        return eventually(answers, seconds=60).raise_for_status().json()

    def family(self):
        return list(filter(is_alive, psutil.Process(self.process.pid).children(recursive=True)))

    def member(self, word):
        return next(process for process in self.family() if word in process.cmdline())


@contextmanager
def local_services(home, workers):
    """Meanwhile, this process has their variables too."""
    postgres_program("initdb")
    command = [sys.executable, SCRIPT, "--workers", str(workers)]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE, text=True) as script:
        try:
            file = Path(script.stdout.readline().strip())
            pairs = (shlex.split(line)[1].split("=", 1) for line in file.read_text().splitlines())
            variables = dict(pairs) | {"PREFECT_HOME": str(home)}
            variables["AWS_ENDPOINT_URL_S3"] = variables["AWS_ENDPOINT_URL"]
            services = Services(script, variables)
            with pytest.MonkeyPatch.context() as patch, services.prefect:
                for name, value in variables.items():
                    patch.setenv(name, value)
                yield services
            family = services.family()
        finally:
            script.terminate()
    assert not any(map(is_alive, family)) and not file.exists()
