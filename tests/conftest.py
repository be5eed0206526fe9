import gc
import os
import socket
from functools import cache
from unittest.mock import patch

import pytest
from hypothesis import settings

pytest_plugins = ["pytester", "tests.tiers"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# As the command does for itself: Python looks for garbage less often, and BLAS has one thread. The
# variable is not left set, since the processes that tests start must see to that themselves.
gc.set_threshold(200_000)
with patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"):
    import scipy.linalg  # noqa: F401


@pytest.fixture(scope="session", autouse=True)
def _end_shared_servers():
    from tests.flows.in_process import SERVERS

    with SERVERS:
        yield


@pytest.fixture(scope="session", autouse=True)
def _make_the_editors_schema_once():
    """It is the same for each new stock folder, and takes most of the time of making one."""
    from otolith.examples import folders

    with patch.object(folders, "stock_file_schema", cache(folders.stock_file_schema)):
        yield


@pytest.fixture
def closed_port():
    """A port of ours on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]
