"""Importing the made-up assessment, and changed copies of it."""

import math
import re

import numpy as np
import pytest

from otolith.exchange.bam.files.dat import read_dat
from otolith.exchange.bam.files.layout import read_layout
from otolith.exchange.bam.importing.controls import ControlRow, parameter
from otolith.schemas.errors import InputError
from otolith.stock_file import read_stock_file
from tests.exchange.bam.made_up.files import TEMPLATE, WIRING, items, write_files
from tests.exchange.bam.support import imported


def stock_of(tmp_path, changes=None, **options):
    return read_stock_file(imported(tmp_path / "out", changes, **options).stock_file).stock


def test_bam_dat_reads_as_it_was_written(tmp_path):
    assert dict(read_dat(write_files(tmp_path) / "bam.dat", read_layout(TEMPLATE))) == items()


@pytest.mark.parametrize("name", [name for name, value in items().items() if np.size(value) > 1])
def test_a_number_missing_from_a_series_is_traced_to_it(tmp_path, name):
    dat = write_files(tmp_path) / "bam.dat"
    dat.write_text(re.sub(rf"(# {name}\n)\S+ ", r"\1", dat.read_text()))
    with pytest.raises(InputError, match=rf"bam\.dat, line \d+: {name} "):
        read_dat(dat, read_layout(TEMPLATE))


def test_the_ensemble_draws_fixed_settings_within_their_bounds(tmp_path):
    draws = stock_of(tmp_path).ensemble.draw
    assert all(draw.relative and draw.placeholder for draw in draws.values())
    assert {path: (draw.uniform, draw.between) for path, draw in draws.items()} == {
        "natural_mortality": ((0.8, 1.2), None),
        "recruitment.steepness": ((0.9, 1.1), (0.25, 0.98)),
        "fleets.cHL.discards.mortality": ((0.9, 1.1), (0, 1)),
    }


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
    stock = stock_of(tmp_path, changes)
    recruitment, fishery, survey = stock.recruitment, stock.fleets["cHL"], stock.surveys["sCT"]
    assert (recruitment.curve, recruitment.bias_correction) == ("ricker", 1.1)
    assert recruitment.autocorrelation.prior.normal == (0, 0.5)
    assert (fishery.index.creep.rate, fishery.index.creep.until) == (0.02, 2003)
    assert fishery.index.random_walk.sd == pytest.approx(math.sqrt(0.02))
    assert (survey.index.creep, survey.index.random_walk) == (None, None)
    dependence = survey.index.density_dependence
    assert (dependence.exponent, dependence.from_age) == (0.3, 2)
    target = stock.fishing.target_f
    assert (target.year, target.f, target.weight, target.last_phase) == (2011, 0.3, 2, 3)
    assert (stock.fishing.high_f.weight, fishery.landings.cv_divisor) == (5, 4)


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
        imported(tmp_path / "out", changes)
    assert not (tmp_path / "out").exists()


def test_slips_are_marked_where_they_act_and_corrected_leaves_them_out(tmp_path):
    kept = imported(tmp_path / "kept")
    text = kept.stock_file.read_text(encoding="utf-8")
    assert re.search(r"# SLIP: .* its catch by weight\.\n +proportions_of: weight", text)
    assert len(kept.notes) == text.count("# SLIP:") == 4
    corrected = stock_of(tmp_path, corrected=True)
    composition = corrected.surveys["sCT"].age_composition
    assert (composition.proportions_of, composition.older_ages) == ("numbers", "pooled")
    assert corrected.initial.first_year_survey_mortality == "first_year"


def test_a_par_of_another_stock_is_refused(tmp_path):
    par = write_files(tmp_path) / "bam.par"
    with pytest.raises(
        InputError, match=r"has 24 values of log_dev_rec, where bam\.dat calls for 22"
    ):
        imported(tmp_path / "out", {"endyr_rec_dev": 2013}, par=par)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text + text, "is given twice"),
        (lambda text: re.sub(r"(# log_R0:\s+)\S+", r"\1nan", text), "no number for log_R0"),
    ],
)
def test_a_par_of_two_fits_or_of_a_failed_one_is_refused(tmp_path, damage, message):
    par = write_files(tmp_path) / "bam.par"
    par.write_text(damage(par.read_text()))
    with pytest.raises(InputError, match=message):
        imported(tmp_path / "out", par=par)


def test_no_file_is_overwritten(tmp_path):
    (tmp_path / "indices.csv").write_text("mine")
    with pytest.raises(InputError, match=r"overwrite .*indices\.csv"):
        imported(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("indices.csv", "mine")
    ]


def test_a_draft_marks_its_guesses_and_imports_again_as_a_wiring(tmp_path):
    draft = imported(tmp_path / "draft", wiring=None)
    wiring = tmp_path / "draft" / "wiring.yaml"
    lines = wiring.read_text(encoding="utf-8").splitlines()
    curves = [at for at, line in enumerate(lines) if line.lstrip().startswith("selectivity:")]
    assert len(curves) == 4
    assert all(lines[at - 1].lstrip().startswith("# GUESS") for at in curves)
    assert stock_of(tmp_path, wiring=wiring) == read_stock_file(draft.stock_file).stock


def edited_wiring(tmp_path, old, new):
    text = WIRING.read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "mine.yaml").write_text(text.replace(old, new, 1), encoding="utf-8")
    return tmp_path / "mine.yaml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("=sizelim1", "=sizelimit1", "line 14: .*size_limit_mm: .*Did you mean 'sizelim1'"),
        ("suffix: cHL1", "suffix: cHL3", "line 9: .*no item 'set_selpar_A50_cHL3'"),
        ("form: logistic,", "form: logistik,", "line 9: .*Did you mean 'logistic'"),
        ("measures: weight", "measure: weight", "line 12: .*Did you mean 'measures'"),
        ("  cHL:", "  cLH:", "line 7: fleets.cLH: bam.dat has no data with this code"),
        ("{unit: klb_whole}", "{}", "line 8: fleets.cHL.landings.unit: bam.dat does not say"),
        ("random_walk:", "randomwalk:", "Did you mean 'random_walk'"),
        ("walk: [cHL]", "walk: [cHL, rGN]", "bam.dat has no index 'rGN'"),
        ("random_walk: [cHL]", "define: {sizelim1: =sizelim1 + 1}", "in terms of itself"),
        ("random_walk: [cHL]", "define: {obs_L_cHL: [1, 2]}", "with as many numbers"),
        ("random_walk: [cHL]", "define: {set_steep: 0.8}", "must be a control row"),
        ("rec_alt1_switch: 0", "obs_L_cHL: 1", "an item that is one number"),
        ("form: logistic,", "form: ,", "line 9: .*a suffix needs a form"),
        ("=sizelim1", "=set_M[1]", "line 14: .*quote a formula"),
        ("likelihoods: {series_offset: 1.0e-4}", "recruitment: 3", "recruitment: "),
        ("likelihoods: {series_offset: 1.0e-4}", "spawning: 3", "spawning: "),
        ("likelihoods: {series_offset: 1.0e-4}", "retrospective: {peels: all}", "whole number"),
    ],
)
def test_a_mistake_in_a_wiring_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path / "out", wiring=edited_wiring(tmp_path, old, new))


def defined(count, step):
    names = "".join(f"\n    n{n}: {step.format(f'n{n + 1}')}" for n in range(count))
    return f"define:\n    sizelim1: =n0{names}\n    n{count}: 380"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("=sizelim1", "=" + "+".join(["1.5"] * 600), "line 14: .* 500 operations in a row"),
        ("=sizelim1", "=" + "-" * 20_000 + "1", "line 14: .* 500 operations in a row"),
        ("=sizelim1", "=" + "1" * 60_000, "line 14: .* 50,000 characters"),
        ("=sizelim1", "=" + "(" * 900 + "1" + ")" * 900, "line 14: .* brackets"),
        ("=sizelim1", "=1e200 * 1e200", "line 14: .* too large"),
        ("random_walk: [cHL]", defined(900, "={0} + 1"), "over 120 deep"),
        ("random_walk: [cHL]", defined(30, "[={0}, ={0}]"), "over 200,000 values"),
        ("\nslips:", "\nslips:" + "\n  - {what: x, changes: {}}" * 199, "is 200 "),
        (
            "\nslips:",
            f"\nslips:\n  - {{what: x, changes: {{{'a.' * 400}a: 1}}}}",
            "40 parts",
        ),
    ],
    ids=range(9),
)
def test_a_wiring_over_a_limit_is_refused_in_few_words(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message) as caught:
        imported(tmp_path / "out", wiring=edited_wiring(tmp_path, old, new))
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("=sizelim1", "=" + "+".join(["0.76"] * 500)),
        # Each name is used twice, so that there would be 2^100 steps if none were remembered.
        ("random_walk: [cHL]", defined(100, "=({0} + {0}) / 2")),
    ],
    ids=range(2),
)
def test_a_long_formula_within_the_limits_is_computed(tmp_path, old, new):
    stock = stock_of(tmp_path, wiring=edited_wiring(tmp_path, old, new))
    assert stock.fleets["cHL"].discards.selectivity.size_limit_mm == pytest.approx(380)


def test_data_that_the_wiring_leaves_out_are_named(tmp_path):
    wiring = edited_wiring(
        tmp_path, "surveys:\n  sCT: {selectivity: {form: logistic, suffix: sCT}}\n", ""
    )
    notes = imported(tmp_path / "out", wiring=wiring, corrected=True).notes
    assert notes[-1] == "The wiring has no place for these data: obs_cpue_sCT, obs_agec_sCT."


def test_an_unknown_wiring_gets_the_nearest_name(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'red-snapper'"):
        imported(tmp_path, wiring="red_snapper")
