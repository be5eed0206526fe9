"""Each way of estimating biology gives the model the true curves, and the ensemble its draws."""

import numpy as np
import pytest
from scipy.special import ndtr

from otolith.assess.inference.ensemble.drawing import Draws
from otolith.assess.model import build_model, evaluate_model
from otolith.assess.preparation import prepare_stock
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.flows.estimating import LIMIT_MM, estimating_stock

AGES = np.arange(1, 11)
LENGTH_MM = 700 * (1 - np.exp(-0.25 * (AGES + 1)))
LIMITED = {"size_limits": {"commercial": {"min_mm": LIMIT_MM}}}
# By name: the changes to life_history, and a path that the ensemble must then draw.
CHOICES = {
    "t0 fixed": ({"growth": LIMITED | {"t0": -0.5}}, "growth.k"),
    "one SD": ({"growth": LIMITED | {"spread": "sd"}}, "growth.sd_mm"),
    "females": (
        {"growth_curves": {"females": LIMITED | {"sex": "female"}}},
        "growth_curves.females.k",
    ),
    "nonlinear weight": ({"length_weight": {"method": "nonlinear"}}, "length_weight.a"),
    "maturity by length": (
        {"female_maturity": {"by": "length", "link": "gompertz"}},
        "spawning.female_maturity.intercept",
    ),
    "periods in steps": (
        {"sex_change": {"periods": [[2000, 2011], [2012, 2024]], "link": "lowest_aic"}},
        "spawning.proportion_female.2012.minus.coefficient",
    ),
    "linear fecundity": (
        {"batch_fecundity": {"form": "linear", "of": "weight_g"}},
        "spawning.eggs_per_batch.intercept",
    ),
    "exponential fecundity": (
        {"batch_fecundity": {"form": "exponential"}},
        "spawning.eggs_per_batch.b",
    ),
    "batches by age": (
        {"spawning_frequency": {"season_days": 100, "by": "age"}},
        "spawning.batches.coefficient",
    ),
    "cohorts": ({"catch_curves": {"by": "cohort", "first_age": 5}}, "growth.k"),
}


@pytest.fixture(scope="module")
def given(tmp_path_factory):
    estimating_stock(folder := tmp_path_factory.mktemp("preparation") / "stock")
    stock_file = read_stock_file(folder)
    inputs = read_inputs(stock_file)
    indices = prepare_stock(stock_file.stock, inputs)
    quick = {"standardisation": {}, "life_history.ageing_error": None}
    return with_changes(stock_file.stock, quick), inputs, indices.completed(inputs)


def estimated(given, changes):
    stock, inputs, completed = given
    return build_model(prepare_stock(with_changes(stock, changes), inputs).stock, completed)


@pytest.mark.parametrize("choice", CHOICES)
def test_the_model_has_the_true_weight_and_eggs(given, choice):
    steps, drawn = CHOICES[choice]
    changes = {f"life_history.{name}": step for name, step in steps.items()}
    if "growth_curves" in steps:
        changes["spawning"] = {"growth": "females"}
    model = estimated(given, changes)
    regime, adult = evaluate_model(model).regime, slice(5, None)
    assert 1000 * regime.weight[2:] == pytest.approx(1.2e-8 * LENGTH_MM[2:] ** 3, rel=0.05)
    eggs = (1 - ndtr(-3 + 0.3 * AGES)) * LENGTH_MM**2 * np.exp(0.02) * 20
    assert regime.spawning_output[adult] == pytest.approx(eggs[adult], rel=0.2)
    assert drawn in Draws(model).in_model


def test_natural_mortality_from_the_estimated_growth(given):
    model = estimated(given, {"life_history.natural_mortality": {"method": "then_growth"}})
    assert model.stock.natural_mortality == pytest.approx(4.118 * 0.25**0.73 * 70**-0.33, rel=0.03)


def test_the_stock_files_own_draws_come_first(given):
    model = estimated(given, {"ensemble.draw": {"growth.k": {"uniform": [0.2, 0.3]}}})
    assert Draws(model).asked_at["growth.k"] == "ensemble.draw.growth.k"
    assert "growth.linf_mm" in Draws(model).paths
    assert "growth.k" not in Draws(estimated(given, {"life_history.draw": False})).paths
