"""A home that cannot be written in, as on a compute node or in a container."""

import subprocess
import sys

import pytest

from otolith.assess.cache_folders import writable_cache_folder
from otolith.warehouse.lake import lake_at, query
from tests.flows.support import COMMAND, QUICK, environment, starter
from tests.permissions import unprivileged_command, with_mode

pytestmark = pytest.mark.system

NAMED_SERVER = """
from otolith.flows.services.prefect_server import prefect_server
with prefect_server():
    from prefect import flow
"""


def run_with_home(mode, command, folder, **variables):
    (home := folder / "home").mkdir()
    settings = environment(HOME=home, TMPDIR=folder, **variables)
    settings = {k: v for k, v in settings.items() if not k.startswith(("XDG_", "MPLCONFIGDIR"))}
    with with_mode(mode, home):
        done = subprocess.run(
            unprivileged_command(command), cwd=folder, env=settings, capture_output=True, text=True
        )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return done


def test_a_whole_run_needs_no_home(tmp_path):
    """Through DuckDB, Great Expectations, Prefect, Dask and matplotlib."""
    starter(tmp_path / "stock", QUICK)
    # The cache is named only to spare the compiling. tests/assess/test_compiled.py does without.
    command = [*COMMAND, "run", "stock", "--workers", "1"]
    run_with_home(0o555, command, tmp_path, OTOLITH_CACHE=writable_cache_folder())
    assert query(lake_at(tmp_path / "lake"), "FROM results.runs").num_rows == 1
    assert list(tmp_path.glob("lake/reports/*.html"))


@pytest.mark.parametrize("mode", [0o555, 0o000])
def test_the_client_of_a_named_prefect_server_needs_none(tmp_path, closed_port, mode):
    address = f"http://127.0.0.1:{closed_port}/api"
    command = [sys.executable, "-c", NAMED_SERVER]
    assert not run_with_home(mode, command, tmp_path, PREFECT_API_URL=address).stderr
