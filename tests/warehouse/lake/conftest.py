import zipfile

import pytest

from otolith.warehouse.lake import lake_at
from tests.reference import CHECKOUT
from tests.warehouse.lake.support import add, copied


@pytest.fixture(scope="session")
def notes_to_copy(tmp_path_factory):
    return add(lake_at(tmp_path_factory.mktemp("notes") / "lake"), "a", "b")


@pytest.fixture
def noted(notes_to_copy, tmp_path):
    """The folder `lake`, with the notes a and b."""
    return copied(notes_to_copy, tmp_path / "lake")


@pytest.fixture
def released(tmp_path):
    """The lake that the first release wrote."""
    with zipfile.ZipFile(CHECKOUT / "tests/release/0.1.0/written.zip") as written:
        written.extractall(tmp_path / "released")
    return lake_at(tmp_path / "released/lake")
