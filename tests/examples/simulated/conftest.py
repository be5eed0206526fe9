import pytest

from otolith.examples.simulated import TINY, write_simulated


@pytest.fixture(scope="package")
def tiny(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny")
    write_simulated(folder, TINY)
    return folder
