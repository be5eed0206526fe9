"""Each kind of refit against a fit from cold of the stock file that says the same, or the truth."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest

from otolith.assess.diagnostics import self_test
from otolith.assess.diagnostics.figures import read_figures
from otolith.assess.diagnostics.profiles import crossing
from otolith.assess.diagnostics.suite import runs_needing_inputs
from otolith.assess.inference import fit_model
from otolith.assess.inference.fit import fit_from_start
from otolith.assess.inference.uncertainty import covariance, standard_errors
from otolith.assess.model import build_model
from otolith.assess.model.data_sets import fitted_compositions, fitted_series
from tests.assess.diagnostics.support import ALL_OFF, DATA, column, diagnose, edited, fitted, only
from tests.assess.small_stock import small_inputs, small_stock
from tests.truth.operating_model import assumed_stock, simulate


def assert_same_fit(tables, name, expected):
    (member,) = column(tables, "members", "member", name=name)
    assert column(tables, "fits", "objective", member=member) == pytest.approx(
        [expected.objective], abs=1e-4
    )
    assert column(tables, "timeseries", "ssb", member=member) == pytest.approx(
        expected.ssb, rel=1e-3
    )


def test_bounds_and_correlations_are_named():
    held_down = {"surveys.survey.selectivity.a50": {"start": 1, "bounds": [0.5, 1.5]}}
    fit, tables, figures = only(changes=held_down, convergence={"high_correlation": 0.6})
    assert figures["on_bound"]["surveys.survey.selectivity.a50"] == pytest.approx(1.5)

    paths = [path for path, _ in fit.model.parameters.labels()]
    pair = "fleets.trawl.selectivity.a50", "fleets.trawl.selectivity.slope"
    places = [paths.index(path) for path in pair]
    (a, both), (_, b) = covariance(fit)[np.ix_(places, places)]
    found = column(
        tables, "correlations", "correlation", parameter=pair[0], other_parameter=pair[1]
    )
    assert found == pytest.approx([both / np.sqrt(a * b)])
    assert abs(column(tables, "correlations", "correlation")).min() >= 0.6


def test_jitter_keeps_each_start_and_a_search_from_it_ends_where_it_says():
    fit, tables, figures = only(jitter={"starts": 3, "spread": 0.5})
    assert figures["jitter_same_optimum"]["base"] == 3
    start = {
        path: column(tables, "jitter_starts", "start", member=2, path=path).squeeze()
        for path in fit.parameters
    }
    assert_same_fit(tables, "start 2", fit_from_start(fit.model, start))
    moves = start["recruitment.deviations"] - fit.parameters["recruitment.deviations"]
    assert moves.std() == pytest.approx(0.5, rel=0.3)


def test_jitter_and_profiles_fail_a_base_fit_that_is_not_the_best():
    parts = {"jitter": {"starts": 2}, "profiles": True, "scorecard": True}
    best = fitted({"diagnostics": ALL_OFF | parts, "retrospective.peels": 0})
    worse = deepcopy(best)
    worse["surveys.survey.index.log_q"] += 0.1
    worse.recompute()
    tables = diagnose(worse, DATA)
    assert list(column(tables, "scorecard", "mark")) == ["fail", "fail"]
    gain = read_figures(tables)["jitter_gain"]["base"]
    assert gain == pytest.approx(worse.objective - best.objective, abs=1e-4)


@pytest.mark.parametrize(
    ("path", "value"), [("natural_mortality", 0.26), ("recruitment.log_r0", 14.1)]
)
def test_a_point_of_a_profile_is_the_fit_with_that_value_fixed(path, value):
    _, tables, _ = only(profiles={"of": {path: {"values": [value]}}})
    expected = fitted({path: value})
    assert_same_fit(tables, f"{path} = {value}", expected)
    (member,) = column(tables, "members", "member", value=value)
    terms = column(tables, "objective_terms", "value", member=member)
    assert terms == pytest.approx(list(expected.terms.values()), abs=0.01)


def test_a_nearly_normal_profile_has_the_hessians_interval():
    last = "recruitment.deviations.2015"
    fit, _, figures = only(profiles={"of": {last: {}}})
    estimate = fit.parameters["recruitment.deviations"][-6]
    (error,) = standard_errors(
        fit, lambda solution: solution.parameters["recruitment.deviations"][-6]
    )
    ends = figures["profile_lower"][last], figures["profile_upper"][last]
    assert ends == pytest.approx(estimate + np.array([-1.96, 1.96]) * error, abs=0.1 * error)


def test_the_end_of_an_interval_is_exact_on_a_parabola_and_missing_if_out_of_reach():
    values = np.array([0.0, 1.0, 3.0])
    assert crossing(values, values**2 / 2) == pytest.approx(1.96, abs=1e-3)
    assert np.isnan(crossing(values, values / 10))


def test_leaving_out_an_index_is_the_fit_without_it():
    _, tables, _ = only(leave_one_out=True)
    without = edited(DATA, "indices", lambda row: row if row["fleet"] != "trawl" else None)
    assert_same_fit(tables, "index.trawl", fitted(data=without))


def test_a_selectivity_that_loses_its_compositions_stays_at_its_estimate():
    base, tables, _ = only(leave_one_out={"data_sets": ["age_composition.survey"]})
    paths = [f"surveys.survey.selectivity.{key}" for key in ("a50", "slope")]
    changes = {path: base[path] for path in paths} | {"surveys.survey.age_composition.weight": 0}
    assert_same_fit(tables, "age_composition.survey", fitted(changes))


def test_a_selectivity_that_other_compositions_share_is_estimated_again():
    shared = {"surveys.survey.selectivity": {"same_as": "trawl"}}
    _, tables, _ = only(changes=shared, leave_one_out={"data_sets": ["age_composition.trawl"]})
    expected = fitted(shared | {"fleets.trawl.age_composition.weight": 0})
    assert_same_fit(tables, "age_composition.trawl", expected)


def test_reweighting_undoes_cvs_and_sample_sizes_that_claim_too_much():
    overstated = {
        "surveys.survey.index.cv_divisor": 3,
        "fleets.trawl.age_composition": {"likelihood": "multinomial", "sample_size_multiplier": 8},
    }
    _, _, figures = only(changes=overstated, reweighting=True)
    tuned = figures["reweighted_setting"]
    # The data were simulated with the CVs and sample sizes that they state.
    assert tuned["surveys.survey.index.cv_divisor"] == pytest.approx(1, abs=0.3)
    assert 0.5 < tuned["fleets.trawl.age_composition.sample_size_multiplier"] < 2.5

    _, _, pasted_in = only(changes=overstated | tuned, residuals=True)
    for name in ("index.survey", "index.trawl", "age_composition.trawl"):
        assert pasted_in["sdnr"][name] == pytest.approx(1, abs=0.021)


def test_the_production_model_is_the_fit_without_compositions_or_deviations():
    base, tables, _ = only(age_structured_production=True)
    held = {path: base[path] for path in base.parameters if ".selectivity." in path}
    without = replace(DATA, compositions=DATA.compositions.slice(0, 0))
    assert_same_fit(tables, "recruits estimated", fitted(held, without))
    no_deviations = {"recruitment.deviations.years": [1900, 1900]}
    assert_same_fit(tables, "recruits on the curve", fitted(held | no_deviations, without))


def test_missing_catch_finds_the_year_and_the_share_that_went_unreported():
    years = {"from_years": [2005, 2011, 2016]}
    _, _, figures = only(simulate(1, "unreported catch").inputs, missing_catch=years)
    assert min(figures["missing_catch_p"], key=figures["missing_catch_p"].get) == "from 2011"
    assert figures["missing_catch_factor"]["from 2011"] == pytest.approx(2, rel=0.2)


def test_a_named_run_is_the_fit_of_the_changed_stock_file():
    dome = {"fleets.trawl.selectivity": {"form": "logistic_exponential", "peak_age": 8}}
    runs = {
        "dome": dome,
        "lower M": {"natural_mortality": {"times": 0.5}},
        "more catch": {"fleets.trawl.landings": {"times": 1.5, "years": [2001, 2005]}},
    }
    base, tables, figures = only(sensitivities=runs)

    def raised(row):
        return row | {"value": row["value"] * 1.5} if 2001 <= row["year"] <= 2005 else row

    lower = fitted({"natural_mortality": 0.1})
    assert_same_fit(tables, "dome", fitted(dome))
    assert_same_fit(tables, "lower M", lower)
    assert_same_fit(tables, "more catch", fitted(data=edited(DATA, "removals", raised)))
    change = lower.status.ssb_over_msst / base.status.ssb_over_msst - 1
    assert figures["sensitivity_ssb_change"]["lower M"] == pytest.approx(change, abs=1e-4)


def test_a_curve_with_a_times_of_its_own_replaces_a_section_and_scales_nothing():
    ogive = {"form": "ogive", "intercept": -4.0, "coefficient": 1.0, "times": 0.8}
    changes = {"spawning.female_maturity": ogive}
    _, tables, _ = only(sensitivities={"skipped spawning": changes})
    assert_same_fit(tables, "skipped spawning", fitted(changes))


def test_the_standard_runs_are_fits_of_the_changes_that_they_list():
    _, tables, _ = only(sensitivities=True)
    expected = {
        "rising catchability": {"fleets.trawl.index.creep": {"rate": 0.02}},
        "low natural mortality": {"natural_mortality": 0.15},
        "high natural mortality": {"natural_mortality": 0.25},
        "low steepness": {"recruitment.steepness": 0.65},
        "high steepness": {"recruitment.steepness": 0.85},
    }
    assert list(column(tables, "members", "name")) == list(expected)
    for name, changes in expected.items():
        assert_same_fit(tables, name, fitted(changes))


def test_a_run_that_changes_a_data_setting_is_fitted_to_inputs_built_again():
    parts = ALL_OFF | {"sensitivities": {"vague": {"fleets.trawl.landings.cv": 0.3}}}
    base = fitted({"diagnostics": parts, "retrospective.peels": 0})

    def build(stock):
        return edited(DATA, "removals", lambda row: row | {"cv": stock.fleets["trawl"].landings.cv})

    expected = fitted(data=build(assumed_stock({"fleets.trawl.landings.cv": 0.3})))
    rebuilt = {run.name: build(run.stock) for run in runs_needing_inputs(base)}
    assert_same_fit(diagnose(base, DATA, rebuilt=rebuilt), "vague", expected)


def test_self_test_data_scatter_about_the_fit_as_its_likelihoods_say():
    changes = {
        "fleets.line.index.weight": 4,
        "fleets.line.age_composition.log_theta": -1.0,
        "surveys.trap.age_composition": {"likelihood": "multinomial", "sample_size_multiplier": 2},
    }
    data = small_inputs()
    base = fit_model(build_model(small_stock(changes), data))
    truth, random = self_test.true_solution(base, data), np.random.default_rng(1)
    assert truth.ssb == pytest.approx(base.ssb, rel=1e-12)

    data_sets = [*fitted_series(truth.model), *fitted_compositions(truth.model)]
    residuals = {one.name: [] for one in data_sets}
    for _ in range(400):
        solution = self_test.simulate(truth, random)
        for one in data_sets:
            residuals[one.name].extend(one.yearly(solution).residuals)
    for name, values in residuals.items():
        assert abs(np.mean(values)) < 4 / np.sqrt(len(values)), name
        assert abs(np.std(values) - 1) < 3 / np.sqrt(len(values)), name


def test_a_robust_multinomial_is_drawn_with_all_the_fish_measured():
    data, robust = small_inputs(), {"likelihood": "robust_multinomial"}
    base = fit_model(build_model(small_stock({"surveys.trap.age_composition": robust}), data))
    truth = self_test.true_solution(base, data)
    drawn = self_test.simulate(truth, np.random.default_rng(1))
    for one in fitted_compositions(truth.model):
        counts = one.observed(drawn) * (150 if one.name == "age_composition.trap" else 40)
        assert counts == pytest.approx(counts.round()), one.name


def test_the_self_test_counts_fish_in_bins_where_none_were_seen():
    base = fitted()
    truth = self_test.true_solution(base, DATA)
    one = fitted_compositions(base.model)[0]
    row, empty = np.argwhere(one.observed(base) == 0)[0]
    changed = truth.copy()
    changed[truth.model.compositions[0].observed[row, empty]] += 0.1
    changed.recompute()
    assert changed.terms[one.name] != truth.terms[one.name]


def test_the_self_test_shows_the_bias_of_a_prior_that_the_data_resist():
    pulled = {"recruitment.log_r0": {"prior": {"normal": [15.5, 0.1]}}}
    _, _, fair = only(self_test=True)
    _, _, biased = only(changes=pulled, self_test=True)
    assert abs(fair["self_test_bias"]["ssb_current"]) < 0.05
    assert biased["self_test_bias"]["ssb_current"] > 0.1
