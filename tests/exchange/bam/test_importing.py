"""Importing BAM's reference stocks, and changed copies of them."""

import math
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from otolith.exchange import bam
from otolith.exchange.bam import import_bam, shipped_wirings
from otolith.exchange.bam.files.dat import read_dat, write_dat
from otolith.exchange.bam.files.layout import read_layout
from otolith.exchange.bam.importing.controls import ControlRow, parameter
from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from tests.bam.stocks import reference_data, reference_file, reference_json

AMBERJACK = "greater-amberjack"
WIRINGS = Path(bam.__file__).with_name("wirings")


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


@pytest.mark.parametrize(
    ("mean", "variance", "kind", "prior"),
    [
        (2, 0.25, 3, {"normal": [2, 0.5]}),
        (-2, -0.25, 3, {"normal": [-2, 0.5]}),
        (0, -4, 3, {"normal": [0, 2]}),
        (2, 0.04, 2, {"lognormal": [2, 0.2]}),
        (2, -1, 2, {"lognormal": [2, math.sqrt(math.log(2))]}),
        (0.8, -0.125, 4, {"beta": [0.8, 0.1]}),
        (2, 1, 1, None),
    ],
)
def test_a_prior_with_a_variance_or_a_cv(mean, variance, kind, prior):
    row = ControlRow(1, -9, 9, 2, mean, variance, kind)
    assert parameter(row, 1, prior_weight=1).get("prior") == prior


def test_switches_that_bam_dat_turns_on_are_carried(tmp_path):
    changes = {
        "SR_switch": 2,
        "set_R_autocorr": [0.3, -1, 1, 4, 0, 0.25, 3],
        "set_BiasCor": 1.1,
        "set_q_rate": 0.02,
        "set_q_DD_beta": 0.3,
        "set_log_dev_RWq": [-3, 3, 4],
        "set_w_Ftune": 2,
        "set_w_fullF": 5,
        "set_w_L": 4,
    }
    stock = stock_of(AMBERJACK, tmp_path, changes)
    recruitment, fishery, survey = stock.recruitment, stock.fleets["cHL"], stock.surveys["sVD"]
    assert (recruitment.curve, recruitment.bias_correction) == ("ricker", 1.1)
    assert recruitment.autocorrelation.prior.normal == (0, 0.5)
    assert (fishery.index.creep.rate, fishery.index.creep.until) == (0.02, 2003)
    assert fishery.index.random_walk.sd == pytest.approx(math.sqrt(0.03))
    assert (survey.index.creep, survey.index.random_walk) == (None, None)
    dependence = survey.index.density_dependence
    assert (dependence.exponent, dependence.from_age) == (0.3, 3)
    target = stock.fishing.target_f
    assert (target.year, target.f, target.weight, target.last_phase) == (2012, 0.35, 2, 6)
    assert (stock.fishing.high_f.weight, fishery.landings.cv_divisor) == (5, 4)


def test_creep_is_estimated_where_the_template_can(tmp_path):
    stock = stock_of("black-sea-bass", tmp_path, {"set_q_rate": 0.02, "set_q_rate_phase": 3})
    assert stock.fleets["cHL"].index.creep.rate.bounds == (0.001, 0.1)
    assert stock.fleets["rHB"].index.creep.rate.same_as == "fleets.cHL.index.creep.rate"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"rec_alt1_switch": 1},
            "rec_alt1_switch: bam.dat has 1, but this wiring holds only for 0",
        ),
        ({"SR_switch": 4}, "SR_switch is 4"),
        ({"set_log_dev_F_L_cHL": [-10, 10, -2]}, "estimate or fix it together"),
    ],
)
def test_a_switch_that_cannot_be_carried_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        imported("tilefish", tmp_path / "out", changes)
    assert not (tmp_path / "out").exists()


def test_closed_season_shares_follow_the_data(tmp_path):
    def shares(stock):
        return [part.share for part in stock.fleets["cGN"].discards.selectivity[2009].parts]

    stock = stock_of("black-sea-bass", tmp_path)
    assert shares(stock)[1:] == pytest.approx([0.0947032, 0.0025468], abs=1e-7)
    assert list(stock.retrospective.changes) == [1, 2, 3, 4]
    closed = {"obs_released_cHL_closed": [0] * 8}
    changed = imported("black-sea-bass", tmp_path / "changed", closed)
    assert shares(read_stock_file(changed.stock_file).stock)[1] == 0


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


def test_a_par_of_another_stock_is_refused(tmp_path):
    with pytest.raises(
        InputError, match=r"has 30 values of log_dev_rec, where bam\.dat calls for 28"
    ):
        imported(AMBERJACK, tmp_path, par=reference_file("tilefish", "bam.par"))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text + text, "is given twice"),
        (lambda text: re.sub(r"(# log_R0:\s+)\S+", r"\1nan", text), "no number for log_R0"),
    ],
)
def test_a_par_of_two_fits_or_of_a_failed_one_is_refused(tmp_path, damage, message):
    par = tmp_path / "bam.par"
    par.write_text(damage(reference_file(AMBERJACK, "bam.par").read_text()))
    with pytest.raises(InputError, match=message):
        imported(AMBERJACK, tmp_path / "out", par=par)


def test_no_file_is_overwritten(tmp_path):
    (tmp_path / "indices.csv").write_text("mine")
    with pytest.raises(InputError, match=r"overwrite .*indices\.csv"):
        imported(AMBERJACK, tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("indices.csv", "mine")
    ]


@pytest.mark.parametrize("name", ["red-snapper", "black-sea-bass"])
def test_a_draft_marks_its_guesses_and_imports_again_as_a_wiring(name, tmp_path):
    draft = imported(name, tmp_path / "draft", wiring=None)
    wiring = tmp_path / "draft" / "wiring.yaml"
    lines = wiring.read_text(encoding="utf-8").splitlines()
    curves = [at for at, line in enumerate(lines) if line.lstrip().startswith("selectivity:")]
    assert len(curves) >= 8
    assert all(lines[at - 1].lstrip().startswith("# GUESS") for at in curves)
    assert stock_of(name, tmp_path, wiring=wiring) == read_stock_file(draft.stock_file).stock


def edited_wiring(tmp_path, old, new):
    text = (WIRINGS / f"{AMBERJACK}.yaml").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "mine.yaml").write_text(text.replace(old, new, 1), encoding="utf-8")
    return tmp_path / "mine.yaml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("=sizelim1", "=sizelimit1", "line 12: .*size_limit_mm: .*Did you mean 'sizelim1'"),
        ("suffix: cHL1", "suffix: cHL2", "line 9: .*no item 'set_selpar_A50_cHL2'"),
        ("form: logistic,", "form: logistik,", "line 9: .*Did you mean 'logistic'"),
        ("measures: weight", "measure: weight", "line 10: .*Did you mean 'measures'"),
        ("  cHL:", "  cLH:", "line 7: fleets.cLH: bam.dat has no data with this code"),
        ("{unit: klb_whole}", "{}", "line 8: fleets.cHL.landings.unit: bam.dat does not say"),
        ("random_walk:", "randomwalk:", "Did you mean 'random_walk'"),
        ("[cHL, rHB]", "[cHL, rGN]", "bam.dat has no index 'rGN'"),
        ("random_walk: [cHL, rHB]", "define: {sizelim1: =sizelim1 + 1}", "in terms of itself"),
        ("random_walk: [cHL, rHB]", "define: {obs_L_cHL: [1, 2]}", "with as many numbers"),
        ("random_walk: [cHL, rHB]", "define: {set_steep: 0.8}", "must be a control row"),
        ("random_walk: [cHL, rHB]", "assumes: {obs_L_cHL: 1}", "an item that is one number"),
        ("form: logistic,", "form: ,", "line 9: .*a suffix needs a form"),
        ("=sizelim1", "=set_M[1]", "line 12: .*quote a formula"),
        ("likelihoods: {series_offset: 1.0e-4}", "recruitment: 3", "recruitment: "),
        ("likelihoods: {series_offset: 1.0e-4}", "spawning: 3", "spawning: "),
        ("likelihoods: {series_offset: 1.0e-4}", "retrospective: {peels: all}", "whole number"),
    ],
)
def test_a_mistake_in_a_wiring_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(AMBERJACK, tmp_path / "out", wiring=edited_wiring(tmp_path, old, new))


def defined(count, step):
    names = "".join(f"\n    n{n}: {step.format(f'n{n + 1}')}" for n in range(count))
    return f"define:\n    sizelim1: =n0{names}\n    n{count}: 914.4"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("=sizelim1", "=" + "+".join(["1.5"] * 600), "line 12: .* 500 operations in a row"),
        ("=sizelim1", "=" + "-" * 20_000 + "1", "line 12: .* 500 operations in a row"),
        ("=sizelim1", "=" + "1" * 60_000, "line 12: .* 50,000 characters"),
        ("=sizelim1", "=" + "(" * 900 + "1" + ")" * 900, "line 12: .* brackets"),
        ("=sizelim1", "=1e200 * 1e200", "line 12: .* too large"),
        ("random_walk: [cHL, rHB]", defined(900, "={0} + 1"), "over 120 deep"),
        ("random_walk: [cHL, rHB]", defined(30, "[={0}, ={0}]"), "over 200,000 values"),
        ("\ntemplate:", "\nslips: [" + "{what: x, changes: {}}," * 201 + "]\ntemplate:", "is 200 "),
        (
            "\ntemplate:",
            f"\nslips: [{{what: x, changes: {{{'a.' * 400}a: 1}}}}]\ntemplate:",
            "40 parts",
        ),
    ],
    ids=range(9),
)
def test_a_wiring_over_a_limit_is_refused_in_few_words(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        imported(AMBERJACK, tmp_path / "out", wiring=edited_wiring(tmp_path, old, new))
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("=sizelim1", "=" + "+".join(["1.8288"] * 500)),
        # Each name is used twice, so that there would be 2^100 steps if none were remembered.
        ("random_walk: [cHL, rHB]", defined(100, "=({0} + {0}) / 2")),
    ],
    ids=range(2),
)
def test_a_long_formula_within_the_limits_is_computed(tmp_path, old, new):
    stock = stock_of(AMBERJACK, tmp_path, wiring=edited_wiring(tmp_path, old, new))
    assert stock.fleets["cHL"].discards.selectivity.size_limit_mm == pytest.approx(914.4)


def test_data_that_the_wiring_leaves_out_are_named(tmp_path):
    wiring = edited_wiring(tmp_path, "  sVD: {selectivity: 1}\n", "")
    notes = imported(AMBERJACK, tmp_path / "out", wiring=wiring).notes
    assert notes[-1] == "The wiring has no place for these data: obs_cpue_sVD."


def test_an_unknown_wiring_gets_the_nearest_name(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'red-snapper'"):
        imported(AMBERJACK, tmp_path, wiring="red_snapper")
