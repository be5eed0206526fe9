"""Importing BAM's reference stocks, and changed copies of them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.exchange.bam import import_bam, shipped_wirings
from otolith.exchange.bam.files.dat import read_dat, write_dat
from otolith.exchange.bam.files.layout import read_layout
from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from tests.bam.stocks import reference_data, reference_file, reference_json

pytestmark = pytest.mark.validate

AMBERJACK = "greater-amberjack"


def imported(name, out, changes=None, **options):
    dat = reference_file(name, "bam.dat")
    if changes:
        dat = out.with_suffix(".dat")
        write_dat(reference_data(name).with_values(changes), dat)
    layout = reference_file(name, "layout.json")
    return import_bam(dat, layout=layout, out=out, **{"wiring": name} | options)


def stock_of(name, tmp_path, changes=None, **options):
    return read_stock_file(imported(name, tmp_path / "out", changes, **options).stock_file).stock


@pytest.mark.parametrize("name", shipped_wirings())
def test_bam_dat_reads_as_the_reference_inputs(name):
    assert dict(reference_data(name)) == reference_json(name, "inputs.json")


def test_creep_is_estimated_where_the_template_can(tmp_path):
    stock = stock_of("black-sea-bass", tmp_path, {"set_q_rate": 0.02, "set_q_rate_phase": 3})
    assert stock.fleets["cHL"].index.creep.rate.bounds == (0.001, 0.1)
    assert stock.fleets["rHB"].index.creep.rate.same_as == "fleets.cHL.index.creep.rate"


def test_closed_season_shares_follow_the_data(tmp_path):
    def shares(stock):
        return [part.share for part in stock.fleets["cGN"].discards.selectivity[2009].parts]

    stock = stock_of("black-sea-bass", tmp_path)
    assert shares(stock)[1:] == pytest.approx([0.0947032, 0.0025468], abs=1e-7)
    assert list(stock.retrospective.changes) == [1, 2, 3, 4]
    closed = {"obs_released_cHL_closed": [0] * 8}
    changed = imported("black-sea-bass", tmp_path / "changed", closed)
    assert shares(read_stock_file(changed.stock_file).stock)[1] == 0


@given(st.data())
def test_a_number_missing_from_a_series_is_traced_to_it(tmp_path_factory, data):
    items = reference_json(AMBERJACK, "layout.json")["items"]
    item = data.draw(st.sampled_from([one for one in items if one["count"] > 1]))
    lost = item["offset"] + data.draw(st.integers(0, item["count"] - 1))
    text = reference_file(AMBERJACK, "bam.dat").read_text(encoding="utf-8")
    numbers = [found for found in re.finditer(r"#.*|([^\s#]+)", text) if found[1]]
    dat = tmp_path_factory.getbasetemp() / "short.dat"
    dat.write_text(text[: numbers[lost].start()] + text[numbers[lost].end() :], encoding="utf-8")
    with pytest.raises(InputError, match=rf"short\.dat, line \d+: {item['name']} "):
        read_dat(dat, read_layout(reference_file(AMBERJACK, "layout.json")))


def test_the_ensemble_draws_fixed_settings_within_their_bounds(tmp_path):
    draws = stock_of("gray-triggerfish", tmp_path).ensemble.draw
    assert all(draw.relative and draw.placeholder for draw in draws.values())
    assert {
        path: (draw.uniform, draw.between and draw.between[1]) for path, draw in draws.items()
    } == {
        "natural_mortality": ((0.8, 1.2), None),
        "recruitment.steepness": ((0.9, 1.1), 0.999),
        "fleets.rHB.discards.mortality": ((0.9, 1.1), 1),
        "fleets.rGN.discards.mortality": ((0.9, 1.1), 1),
    }


def test_slips_are_marked_where_they_act_and_corrected_leaves_them_out(tmp_path):
    kept = imported("tilefish", tmp_path / "kept")
    text = kept.stock_file.read_text(encoding="utf-8")
    assert re.search(r"# SLIP: .* from biomass, not numbers\.\n +proportions_of: weight", text)
    assert len(kept.notes) == text.count("# SLIP:") == 4
    corrected = stock_of("tilefish", tmp_path, corrected=True)
    composition = corrected.surveys["sBL"].age_composition
    assert (composition.proportions_of, composition.predicted_from) == ("numbers", {})
    assert corrected.initial.first_year_survey_mortality == "first_year"


@pytest.mark.parametrize("name", ["red-snapper", "black-sea-bass"])
def test_a_draft_marks_its_guesses_and_imports_again_as_a_wiring(name, tmp_path):
    draft = imported(name, tmp_path / "draft", wiring=None)
    wiring = tmp_path / "draft" / "wiring.yaml"
    lines = wiring.read_text(encoding="utf-8").splitlines()
    curves = [at for at, line in enumerate(lines) if line.lstrip().startswith("selectivity:")]
    assert len(curves) >= 8
    assert all(lines[at - 1].lstrip().startswith("# GUESS") for at in curves)
    assert stock_of(name, tmp_path, wiring=wiring) == read_stock_file(draft.stock_file).stock
