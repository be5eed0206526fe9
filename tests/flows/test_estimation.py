"""Estimated biology and indices, and the production model, through the commands."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from typer.testing import CliRunner

from otolith.assess.production import bootstrap_production, run_trials
from otolith.assess.production.tables import production_tables
from otolith.flows.assessment.record import Run
from otolith.flows.cli.app import app
from otolith.flows.modelling import checked_setup, set_up_stock
from otolith.flows.reporting import report_run
from otolith.report.confidentiality.suppression import SuppressedRun
from otolith.schemas.errors import InputError
from otolith.schemas.results.data import CONFIDENTIAL_CELLS
from otolith.schemas.results.estimation import STANDARDISED_INDICES
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock, query, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows import support
from tests.flows.estimating import GROWTH, MSY, K, edit, estimating_stock, production_stock
from tests.flows.in_process import otolith
from tests.flows.support import strict_json
from tests.reference import CHECKOUT

GAG = CHECKOUT / "examples" / "gag"
REPLICATES = 100


def fit(*arguments):
    done = CliRunner().invoke(app, ["fit", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


def models_in(folder):
    stock_file = read_stock_file(folder)
    return checked_setup(stock_file, find_deliveries(stock_file))


def sections(report):
    return re.findall(r'<section id="([^"]+)"', Path(report).read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estimation")
    trend = estimating_stock(folder / "stock")
    options = ["--replicates", REPLICATES, "--seed", 4, "--json"]
    result = strict_json(otolith("run", "stock", *options, cwd=folder).stdout)

    def rows(sql):
        return query(lake_at(folder / "lake"), sql).to_pylist()

    return SimpleNamespace(stock=folder / "stock", trend=trend, result=result, rows=rows)


@pytest.mark.validate
def test_a_run_stores_biology_that_agrees_with_the_truth(run):
    truth = {("growth", name): value for name, value in GROWTH.items()} | {
        ("conversions.0", "slope"): 1.05,
        ("length_weight", "b"): 3,
        ("female_maturity", "age_years_at_half"): 3,
        ("sex_change", "age_years_at_half"): 10,
        ("batch_fecundity", "b"): 2,
        ("spawning_frequency", "batches"): 20,
        ("ageing_error", "cv"): 0.08,
    }
    stored = {
        (row["step"].removeprefix("life_history."), row["parameter"]): row
        for row in run.rows("FROM results.estimates")
    }
    for key, value in truth.items():
        assert abs(stored[key]["estimate"] - value) < 3 * stored[key]["standard_error"], key
    assert stored["natural_mortality", "natural_mortality"]["estimate"] == pytest.approx(0.25)
    (at_five,) = run.rows("FROM results.ageing_error WHERE true_age = 5 AND read_age = 5")
    assert at_five["probability"] == pytest.approx(0.79, abs=0.05)  # Within 1.25 SD.


@pytest.mark.validate
def test_the_model_takes_the_estimates(run):
    ours = {(row["step"], row["part"], row["parameter"]): row for row in run.result["estimates"]}

    def maturity(period):
        intercept, coefficient = (
            ours["life_history.female_maturity", period, name]["estimate"]
            for name in ("intercept", "coefficient")
        )
        return 1 / (1 + np.exp(-intercept - 2 * coefficient))

    used = run.rows(
        """FROM results.population
        WHERE analysis = 'base' AND age = 2 AND year IN (2005, 2011, 2020) ORDER BY year"""
    )
    early, late = maturity("2000-2009"), maturity("2015-2024")
    expected = [early, (2 * early + late) / 3, late]
    assert [row["female_maturity"] for row in used] == pytest.approx(expected)


@pytest.mark.validate
@pytest.mark.parametrize("name", ["commercial", "trawl_survey"])
def test_the_model_fits_indices_that_follow_the_true_trend(run, name):
    made = run.rows(f"FROM results.standardised_indices WHERE fleet = '{name}' ORDER BY year")
    values, cvs = np.array([(row["value"], row["cv"]) for row in made]).T
    assert 0.5 < np.std(np.log(values / run.trend) / cvs) < 1.4
    fitted = run.rows(
        f"""FROM results.series_fits
        WHERE analysis = 'base' AND kind = 'index' AND fleet = '{name}' ORDER BY year"""
    )
    assert [row["observed"] for row in fitted] == pytest.approx(values)


@pytest.mark.validate
def test_the_ensemble_draws_growth_from_its_covariance(run):
    stored = run.rows("FROM results.estimate_covariances WHERE step = 'life_history.growth'")
    covariance = {(row["first"], row["second"]): row["covariance"] for row in stored}
    drawn = run.rows(
        """FROM results.settings WHERE analysis = 'ensemble'
        AND path IN ('growth.k', 'growth.linf_mm') ORDER BY path, member"""
    )
    k, linf_mm = np.reshape([row["value"] for row in drawn], (2, -1))
    errors = np.sqrt([covariance["linf_mm", "linf_mm"], covariance["k", "k"]])
    assert len(k) == REPLICATES
    assert np.std([linf_mm, k], axis=1) == pytest.approx(errors, rel=0.25)
    correlation = covariance["linf_mm", "k"] / errors.prod()
    assert np.corrcoef(linf_mm, k)[0, 1] == pytest.approx(correlation, abs=0.1)


@pytest.mark.validate
def test_the_bootstrap_on_dask_is_that_of_one_process(run):
    alone = bootstrap_production(models_in(run.stock).production.fit, trials=41, seed=4)
    stored = run.rows("FROM results.production_trials WHERE quantity = 'msy' ORDER BY trial")
    assert [row["value"] for row in stored] == pytest.approx(alone.values("msy")[1:], rel=1e-9)
    (row,) = run.rows("FROM results.production")
    assert (row["msy"], row["trials"]) == (run.result["production"]["msy"], 40)


@pytest.mark.validate
def test_the_indices_are_correlated_with_each_other(run):
    found = run.rows("FROM results.diagnostics WHERE test = 'index_correlation'")
    assert len(found) == 6
    assert all(row["value"] > 0.7 for row in found)


@pytest.mark.validate
def test_records_that_are_spelt_another_way_are_read_or_pointed_out(run, tmp_path):
    data = shutil.copytree(run.stock, tmp_path / "stock") / "data"
    for name, old, new, count in (
        ("trips", ",snapper,", ",Snapper.,", 99),
        ("trips", ",north,", ",NORTH,", 99),
        ("trips", "\ncommercial,4999,", "\ncomercial,4999,", -1),
        ("specimens", "\ncommercial,", "\ncomercial,", 1),
    ):
        text = (data / f"{name}.csv").read_text(encoding="utf-8")
        (data / f"{name}.csv").write_text(text.replace(old, new, count), encoding="utf-8")
    prepared = models_in(data.parent).prepared
    stored = run.rows("FROM results.standardised_indices WHERE fleet = 'commercial' ORDER BY year")
    values = prepared.indices["value"].to_pylist()[: len(stored)]
    assert values == pytest.approx([row["value"] for row in stored], rel=0.02)
    about = [warning for warning in prepared.warnings if "'comercial'" in warning]
    assert "under no size limit" in about[0]
    assert "no step standardises" in about[1]


@pytest.mark.validate
def test_the_report_and_the_terminal_show_each_step(run):
    shown = {"production-model", "estimated-biology", "indices"}
    assert shown <= set(sections(run.result["report"]))
    assert any(one.startswith("life_history.catch_curves: ") for one in run.result["warnings"])
    text = fit(run.stock)
    assert re.search(r"Growth +linf_mm +[67]\d\d\.\d", text)
    assert "The index trawl_survey was merged" in text


@pytest.mark.validate
def test_gags_cross_check_is_fitted_when_asked_for():
    plain = support.otolith("fit", GAG, "--json", cwd=GAG, PYTHONPROFILEIMPORTTIME=1)
    assert "production" not in strict_json(plain.stdout)
    assert not re.search(r"scipy\.optimize|assess\.(production|preparation)", plain.stderr)
    found = strict_json(fit(GAG, "--production", "--json"))["production"]
    assert (found["msy"], found["k"]) == pytest.approx((494.5, 15_610), rel=0.002)


def test_gag_with_rising_catchability():
    stock_file = read_stock_file(GAG)
    creep = {"creep": {"rate": 0.02, "since": 1979}}
    changes = {"production.indices": dict.fromkeys(("headboat", "handline", "mrfss"), creep)}
    found = set_up_stock(
        with_changes(stock_file.stock, changes), read_inputs(stock_file)
    ).production
    assert (found.fit.msy, found.fit.k) == pytest.approx((530.4, 10_090), rel=0.002)


@pytest.mark.system
def test_the_production_model_can_be_the_only_one(tmp_path):
    status = production_stock(folder := tmp_path / "stock")
    result = strict_json(fit(folder, "--json"))
    assert (result["msy"], result["ssb0"]) == pytest.approx((MSY, K), rel=0.05)
    assert result["ssb_over_reference"] == pytest.approx(status, abs=0.08)
    assert "Biomass in 2020 was" in fit(folder)

    stock_file, lake = read_stock_file(folder), lake_at(tmp_path / "lake")
    model = models_in(folder).production
    tables = production_tables(model, run_trials(model.fit, range(1, 61)))
    snapshot = load_stock(lake, stock_file, find_deliveries(stock_file)).snapshot
    stored = Run(stock_file, flow_run_id=None)
    stored.store(lake, snapshot, {name: rows.to_reader() for name, rows in tables.items()})
    reported = report_run(lake, stored.id)
    lower, upper = reported.status.intervals["msy"]
    assert lower < MSY < upper
    assert reported.status.chances[::2] == (60, 1)
    assert sections(reported.report)[:2] == ["status", "production-model"]
    assert "parameters" not in sections(reported.report)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[1990, 2019]", "[1988, 2019]", r"line 4: production: There is no yield for 1988, 1989"),
        ("  b1_over_k: 0.9", "  indices: {trap: {}}", "Did you mean 'traps'"),
        ("other_indices", "indices", "Use data.other_indices"),
        ("2023: {f_", "2043: {f_", r"line 9: .*not one of the projected years"),
    ],
)
def test_a_mistake_in_the_production_model_gets_its_line(tmp_path, old, new, message):
    production_stock(folder := tmp_path / "stock")
    edit(folder, old, new)
    with pytest.raises(InputError, match=message):
        models_in(folder)


def test_an_estimate_on_a_bound_is_never_silent(tmp_path):
    production_stock(folder := tmp_path / "stock")
    edit(folder, "  b1_over_k: 0.9", "  b1_over_k: 0.9\n  k_bounds: [4000, 9000]")
    (warning,) = strict_json(fit(folder, "--json"))["warnings"]
    assert "K is on its bound of 4000" in warning


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length_weight: {}", "length_weight: {years: [1900, 1901]}", "length_weight: Too few"),
        ("{commercial: {min_mm", "{comercial: {min_mm", "Did you mean 'commercial'"),
        ("species: snapper", "species: snaper", "Did you mean 'snapper'"),
        ("[area, season]", "[area, gear]", "no factor 'gear'. .*area"),
        ("  length_weight: {}", "  length_weight: {}\n  length: standard", "No specimen has a st"),
        ("recruitment:", "natural_mortality: 0.2\nrecruitment:", "estimates it. Keep one"),
    ],
)
def test_a_mistake_in_a_step_names_it(tmp_path, old, new, message):
    estimating_stock(folder := tmp_path / "stock")
    edit(folder, old, new)
    with pytest.raises(InputError, match=message):
        models_in(folder)


@pytest.mark.validate
def test_the_report_leaves_out_what_was_made_from_a_suppressed_cell(run, tmp_path):
    shutil.copytree(run.stock.parent, tmp_path, dirs_exist_ok=True)
    lake, stock = lake_at(tmp_path / "lake"), tmp_path / "stock"
    with querying(lake) as reader:
        stored = StoredRun(reader, "latest")
        tables = {name: stored.as_stored(name) for name in stored.table_names if name != "runs"}
    thin = {"data_set": "landings.commercial", "year": 2010, "reason": "few"}
    tables["confidential_cells"] = CONFIDENTIAL_CELLS.from_rows([thin])
    tables["standardised_indices"] = STANDARDISED_INDICES.from_rows(
        [
            row | {"vessels": 2} if row["trips"] and row["year"] in (2011, 2012) else row
            for row in tables["standardised_indices"].to_pylist()
        ]
    )
    edit(stock, "  yields: data/yields.csv\n", "")
    edit(stock, "[traps, cameras]", "[traps, commercial]")
    again = Run(read_stock_file(stock), flow_run_id=None)
    again.store(lake, stored.record["snapshot"], {n: one.to_reader() for n, one in tables.items()})

    shown, whole = (
        report_run(lake, again.id, is_confidential=choice).report.read_text("utf-8")
        for choice in (False, True)
    )
    assert "exceeds surplus production" in whole and "exceeds surplus production" not in shown
    with querying(lake) as reader:
        merged = SuppressedRun(StoredRun(reader, again.id)).rows(
            """SELECT year FROM results.standardised_indices
            WHERE run_id = $run_id AND fleet = 'trawl_survey' AND year BETWEEN 2010 AND 2013"""
        )
    assert sorted(row["year"] for row in merged) == [2010, 2013]
