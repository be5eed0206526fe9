from types import SimpleNamespace

import pytest

from otolith.warehouse.lake import lake_at
from tests.flows.support import assessed, starter

FLEET = "<b>$x^$ & 鱈"
DESCRIPTION = "<script>alert(1)</script> {{ 1 + 1 }}"


@pytest.fixture(scope="package")
def stored(tmp_path_factory):
    """A run of a stock whose user's text looks like markup."""
    folder = tmp_path_factory.mktemp("report")
    texts = {"commercial": FLEET, "A made-up stock with made-up data.": DESCRIPTION}
    lake = lake_at(folder / "lake")
    results, store = assessed(lake, starter(folder / "stock", texts), replicates=40, peels=2)
    return SimpleNamespace(
        lake=lake,
        results=results,
        store=store,
        id=store(results),
        fleet=FLEET,
        description=DESCRIPTION,
    )
