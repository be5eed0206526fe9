"""Every option of the model: value against the NumPy twin, and gradient against differences."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from otolith.assess.model import build_model, evaluate_model
from otolith.schemas.inputs import COMPOSITIONS
from tests.assess.derivatives import model_gradient_error
from tests.assess.small_stock import small_inputs, small_stock
from tests.assess.twin import Twin

OPTIONS = YAML(typ="safe").load(Path(__file__).with_name("options.yaml"))


def away_from_start(model, seed=0):
    """At the start many deviations are zero, which would hide a wrong term."""
    random, start = np.random.default_rng(seed), evaluate_model(model).parameters
    values = {
        path: value + random.normal(0, 0.2, np.shape(value))
        if np.ndim(value)
        else value * random.uniform(0.97, 1.03)
        for path, value in start.items()
    }
    return evaluate_model(model, values)


def assert_matches_twin(stock, inputs, solution):
    twin = Twin(stock, inputs)
    assert solution.terms == pytest.approx(twin.terms(solution.parameters), rel=1e-9, abs=1e-9)
    assert solution.ssb == pytest.approx(list(twin.ssb.values()), rel=1e-9)


@pytest.fixture(scope="module")
def plain():
    return away_from_start(build_model(small_stock(), small_inputs()))


@pytest.mark.parametrize("option", OPTIONS)
def test_option(option, plain):
    stock, inputs = small_stock(OPTIONS[option]), small_inputs()
    solution = away_from_start(build_model(stock, inputs))
    assert solution.objective != pytest.approx(plain.objective, abs=1e-4), "the option does nothing"
    assert_matches_twin(stock, inputs, solution)
    assert model_gradient_error(solution, step=1e-4) < 1e-6


def test_ageing_error(plain):
    stock, inputs = small_stock(), small_inputs(ageing_error=True)
    solution = away_from_start(build_model(stock, inputs))
    assert solution.objective != pytest.approx(plain.objective, abs=0.1)
    assert_matches_twin(stock, inputs, solution)
    assert model_gradient_error(solution) < 1e-6


@settings(max_examples=15)
@given(seed=st.integers(0, 10_000))
def test_objective_matches_the_twin_anywhere(plain, seed):
    assert_matches_twin(small_stock(), small_inputs(), away_from_start(plain.model, seed))


@settings(max_examples=10)
@given(random=st.randoms(use_true_random=False))
def test_order_of_rows_does_not_matter(plain, random):
    inputs = small_inputs()
    shuffled = {
        name: table.take(random.sample(range(table.num_rows), table.num_rows))
        for name, table in vars(inputs).items()
        if name not in ("compositions", "records") and table.num_rows
    }
    backwards = inputs.compositions.take(list(range(inputs.compositions.num_rows))[::-1])
    model = build_model(small_stock(), replace(inputs, **shuffled, compositions=backwards))
    assert evaluate_model(model, plain.parameters).terms == pytest.approx(plain.terms, rel=1e-12)


def test_bins_without_fish_may_be_left_out(plain):
    inputs = small_inputs()
    rows = [row for row in inputs.compositions.to_pylist() if row["proportion"] > 0]
    assert len(rows) < inputs.compositions.num_rows
    model = build_model(small_stock(), replace(inputs, compositions=COMPOSITIONS.from_rows(rows)))
    assert evaluate_model(model, plain.parameters).terms == plain.terms


def test_fish_are_conserved(plain):
    """Each year's fish either survive to the next or die, in proportion to mortality."""
    population, numbers = plain.model.population, plain.numbers_at_age
    deaths = plain[population.mean_numbers] * plain[population.mortality]
    survivors = numbers[1:, 1:].sum(axis=1)
    assert survivors + deaths.sum(axis=1) == pytest.approx(numbers[:-1].sum(axis=1), rel=1e-12)
