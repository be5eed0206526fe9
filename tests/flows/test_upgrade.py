"""`otolith upgrade`, on the starter as the first release wrote it."""

import zipfile

import pytest

from tests.flows.in_process import otolith
from tests.flows.support import strict_json
from tests.release.hold import RELEASES

NUMBERS = "f_over_reference", "ssb_over_msst", "msy"


@pytest.fixture
def stock(tmp_path):
    with zipfile.ZipFile(RELEASES / "0.1.0" / "written.zip") as packed:
        packed.extractall(tmp_path, [one for one in packed.namelist() if "/starter/" in one])
    return tmp_path / "stocks" / "starter"


def numbers(values):
    return [values[name] for name in NUMBERS]


def fitted(stock):
    return numbers(strict_json(otolith("fit", ".", "--json", cwd=stock).stdout))


def test_it_shows_the_results_that_the_file_gave_and_will_give(stock):
    text, before = (stock / "stock.yaml").read_bytes(), fitted(stock)
    shown = otolith("upgrade", ".", "--dry-run", cwd=stock).stdout
    assert "+format: 2" in shown and "sum_to_zero" in shown and f"{before[0]:.3f}" in shown
    assert (stock / "stock.yaml").read_bytes() == text

    done = strict_json(otolith("upgrade", ".", "--json", cwd=stock).stdout)
    assert done["written"] and numbers(done["before"]) == before
    assert numbers(done["after"]) == fitted(stock) != before
    assert "already in format 2" in otolith("upgrade", ".", cwd=stock).stderr


def test_the_results_can_be_kept(stock):
    before = fitted(stock)
    assert "No result changes" in otolith("upgrade", ".", "--keep-results", cwd=stock).stdout
    assert "format: 2" in (stock / "stock.yaml").read_text("utf-8") and fitted(stock) == before
