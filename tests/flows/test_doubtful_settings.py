"""Slips in a stock file reach the user, and sound stocks raise nothing."""

import pytest

import otolith
from otolith.examples.folders import create_stock_folder
from otolith.exchange.bam import shipped_wirings
from otolith.schemas.stock.checks import implausible_settings, unused_settings
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.bam.stocks import load
from tests.flows.support import starter
from tests.replays import black_sea_bass_2005, black_sea_bass_2018, red_snapper, tilefish
from tests.test_manual import write_porgy

COMMERCIAL = "  commercial:\n"


@pytest.mark.parametrize(
    ("old", "new", "setting"),
    [
        (COMMERCIAL, f"{COMMERCIAL}    landings: {{cv: 20}}\n", "fleets.commercial.landings.cv"),
        ("cv: 0.1}", "cv: 10}", "growth.cv"),
        ("linf_mm: 700", "linf_mm: 70", "growth.linf_mm"),
    ],
)
def test_a_fit_warns_of_a_slip_by_its_setting(tmp_path, old, new, setting):
    with pytest.warns(UserWarning) as caught:
        otolith.fit(starter(tmp_path, {old: new}))
    assert any(f"implausible_setting in '{setting}'" in str(one.message) for one in caught)


def test_a_doubt_can_be_acknowledged(tmp_path):
    entry = {"check": "implausible_setting", "subject": "growth.k", "reason": "They grow fast."}
    (row,) = otolith.fit(starter(tmp_path), {"growth.k": 4.1, "acknowledged": [entry]})[
        "warnings"
    ].to_pylist()
    assert (row["subject"], row["reason"]) == ("growth.k", "They grow fast.")


def warned_of(stock, inputs):
    return [*implausible_settings(stock), *(x for x in unused_settings(stock, inputs) if x.matters)]


@pytest.mark.parametrize("name", [None, "gag", "black-sea-bass", "simulated", "tutorial"])
def test_an_example_raises_nothing(tmp_path, name):
    made = write_porgy(tmp_path) if name == "tutorial" else create_stock_folder(tmp_path, name)
    stock_file = read_stock_file(made)
    assert warned_of(stock_file.stock, read_inputs(stock_file)) == []


@pytest.mark.validate
@pytest.mark.parametrize("name", shipped_wirings())
def test_an_imported_stock_raises_nothing(tmp_path, name):
    loaded = load(name, tmp_path)
    assert warned_of(loaded.stock, loaded.inputs) == []


@pytest.mark.validate
@pytest.mark.parametrize(
    "report",
    [black_sea_bass_2005, red_snapper, black_sea_bass_2018, tilefish],
    ids=lambda report: report.REPORT,
)
def test_a_published_assessment_raises_nothing(report):
    assert warned_of(*report.stock_and_inputs()) == []
