"""The gag example against SEDAR 10's printed results, and its fit against the NumPy twin."""

import csv
from collections import defaultdict

import numpy as np
import pytest
from scipy.optimize import curve_fit

from otolith.assess.inference import fit_model
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model import build_model, evaluate_model
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.assess.derivatives import model_gradient_error
from tests.assess.twin import Twin
from tests.reference import CHECKOUT, reference_path

REPORTED_AS = {"handline": "commhal", "diving": "commdv", "headboat": "hb", "mrfss": "mrfss"}


@pytest.fixture(scope="module")
def example():
    stock_file = read_stock_file(CHECKOUT / "examples" / "gag")
    return stock_file.stock, read_inputs(stock_file)


@pytest.fixture(scope="module")
def fit(example):
    return fit_model(build_model(*example))


def printed(table):
    """The rows of the accepted run."""
    with reference_path("reports", "gag-2006", "tables", f"{table}.csv").open() as file:
        return [row for row in csv.DictReader(file) if row["run"] == "constant_q"]


def printed_settings():
    """The 2006 model with its printed parameters, as changes to the example."""
    listed = defaultdict(list)
    for row in printed("parameters_uncorrected"):
        listed[row["parameter"]].append(float(row["value"]))
    one = {name: values[0] for name, values in listed.items()}

    def curve(code):
        a50, slope = one[f"selpar_l50_{code}"], one[f"selpar_slope_{code}"]
        return {"form": "logistic", "a50": a50, "slope": slope, "rescale": True}

    def blocks(code, first_shift):
        shifts = {"years": [first_shift, 1991], "start": listed[f"selpar_l50_{code}_dev"]}
        first = curve(f"{code}1") | {"a50_deviations": shifts | {"fixed": True}}
        return {1942: first, 1992: curve(f"{code}2"), 1999: curve(f"{code}3")}

    def log_f(code):
        values = one[f"log_avg_f_{code}"] + np.array(listed[f"log_f_dev_{code}"])
        return {"start": values.tolist(), "fixed": True}

    changes = {
        "years": [1942, 2004],
        "growth": {"linf_mm": one["linf"], "k": one["k"], "t0": one["t0"]},
        "recruitment.log_r0": one["log_r0"],
        "recruitment.steepness": one["steep"],
        "recruitment.bias_correction": False,
        "recruitment.deviations": {
            "start": listed["log_dev_n_rec"],
            "fixed": True,
            "sum_to_zero": True,
        },
        "initial.equilibrium": True,
        "initial.r0_multiplier": one["r1_mult"],
        "fishing.full_f": "sum",
        "fleets.handline.selectivity": blocks("commhal", 1983),
        "fleets.headboat.selectivity": blocks("hb", 1972),
        "fleets.diving.selectivity": curve("commdv1")
        | {
            "form": "double_logistic",
            "descent_offset": one["selpar_l502_commdv1"],
            "descent_slope": one["selpar_slope2_commdv1"],
        },
        "fleets.handline.discards.selectivity.rescale": True,
        "fleets.headboat.discards.selectivity.rescale": True,
        "fleets.mrfss.discards.f_without_data": [
            {"years": [1981, 1981], "of": "mrfss", "same_year": True, "times": 0.25}
        ],
    }
    for fleet, code in REPORTED_AS.items():
        changes[f"fleets.{fleet}.landings.log_f"] = log_f(code)
        changes[f"fleets.{fleet}.landings.f_without_data"] = [{"years": [1942, 1975]}]
        if fleet != "diving":
            changes[f"fleets.{fleet}.discards.log_f"] = log_f(f"{code}_d")
    return changes


@pytest.mark.validate
def test_printed_parameters_give_the_printed_spawning_biomass(example):
    stock, inputs = example
    solution = evaluate_model(build_model(with_changes(stock, printed_settings()), inputs))
    output = solution[solution.model.biology.spawning_output[-1]]
    ssb = np.append(
        solution.ssb[solution.model.years >= 1962], solution.numbers_at_age[-1] @ output
    )
    series = printed("time_series_uncorrected")
    assert ssb == pytest.approx([float(row["ssb_klb_gutted"]) for row in series], rel=0.001)
    assert solution.f_full[-1] == pytest.approx(float(series[-2]["full_f_per_yr"]), abs=0.0002)


@pytest.mark.validate
def test_corrected_curves_give_the_published_reference_points(example):
    stock, inputs = example
    rows = printed("growth_selectivity_at_age")
    at_age = {name: [float(row[name]) for row in rows] for name in rows[0] if name != "run"}
    growth, _ = curve_fit(
        lambda age, linf_mm, k, t0: linf_mm * (1 - np.exp(-k * (age + 0.5 - t0))),
        at_age["age"],
        at_age["length_mid_year_mm"],
        p0=(1000, 0.2, -1),
    )
    changes = {
        "growth": dict(zip(("linf_mm", "k", "t0"), growth.tolist(), strict=True)),
        # The curve that the report fitted to the estimated recruits, and its bias factor.
        "recruitment.log_r0": float(np.log(468_463)),
        "recruitment.steepness": 0.95,
        "recruitment.bias_correction": 1.1015,
    }
    # With one F for all, the fleets together have exactly the printed weighted curves.
    for fleet in REPORTED_AS:
        shares = {f"fleets.{fleet}": ("landings", 4), f"fleets.{fleet}.discards": ("discards", 3)}
        for path, (kind, count) in list(shares.items())[: 1 if fleet == "diving" else 2]:
            changes[f"{path}.selectivity"] = [one / count for one in at_age[f"sel_{kind}_weighted"]]
            changes[f"fleets.{fleet}.{kind}.log_f"] = {"start": -2, "fixed": True}

    status = evaluate_model(build_model(with_changes(stock, changes), inputs)).status
    assert (status.fmsy, status.msy, status.ssb_msy) == pytest.approx(
        (0.237, 1238, 7925), rel=0.002
    )


def test_the_fit_converges(fit):
    assert fit.max_gradient < 1e-3
    assert np.linalg.eigvalsh(fit.hessian).min() > 0


@pytest.mark.parametrize("where", ["start", "optimum"])
def test_objective_and_gradient(example, fit, where):
    solution, twin = (
        fit if where == "optimum" else evaluate_model(fit.model),
        Twin(fit.model.stock, example[1]),
    )
    assert solution.objective == pytest.approx(twin.objective(solution.parameters), rel=1e-12)
    assert model_gradient_error(solution) < 1e-6


@pytest.mark.validate
def test_replicates_converge(fit):
    fits = Ensemble(fit, seed=1).tables(range(5, 105))["fits"]
    assert sum(fits["converged"].to_pylist()) >= 98
