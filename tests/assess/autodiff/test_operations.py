"""Each operation of the engine: value against NumPy, reverse pass against differences."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.autodiff.engine.objective import Objective, evaluate
from otolith.assess.autodiff.engine.steps import Operation
from otolith.assess.autodiff.graph import Graph
from tests.assess.derivatives import gradient_error


def projected(curve, lag_years):
    def recorded(x, y):
        survival = fn.logistic(x)
        spawning = fn.where(np.arange(x.shape[1]) == 0, 0.0, y) if lag_years == 0 else y
        return fn.concatenate(
            fn.fused_years(y[0], survival, spawning, x[:, 0], y[:, 1], curve, lag_years)
        )

    def expected(x, y):
        survival, years = special.expit(x), len(x)
        spawning = np.where(np.arange(x.shape[1]) == 0, 0.0, y) if lag_years == 0 else y
        numbers = np.zeros((years + 1, x.shape[1]))
        numbers[0] = y[0]
        for year in range(years):
            numbers[year + 1, 1:] = (numbers[year] * survival[year])[:-1]
            numbers[year + 1, -1] += numbers[year, -1] * survival[year, -1]
            parent = np.clip(year + 1 - lag_years, 0, years - 1)
            s, beta = numbers[parent] @ spawning[parent], y[year, 1]
            numbers[year + 1, 0] = (
                x[year, 0] * (s / (1 + beta * s), s * np.exp(-beta * s), 1)[curve]
            )
        return np.append(numbers, (numbers[:-1] * spawning).sum(axis=1))

    return recorded, expected


def with_row_replaced(x, y):
    squares = x * x
    before = squares * y
    squares[0], squares[1, 1] = y[1], 0.5
    return before + squares


THIRD = np.array([1 / 3])


def both(formula):
    return formula, formula


# Each takes two positive matrices of one shape: first as recorded, then in NumPy.
CASES = {
    "add": both(lambda x, y: x + y - 2 + (y[0, 0] - x)),
    "multiply": both(lambda x, y: x * y * y[1, 1] * x),
    "divide": both(lambda x, y: x / y + 3 / x),
    "broadcast": both(lambda x, y: x * y[0] + y[:, :1]),
    "pick": both(lambda x, y: x[::-1, [1, 1, 0]] * y[0, 1]),
    "assign": both(with_row_replaced),
    "transpose": both(lambda x, y: x.transpose() @ y),
    "row times matrix": both(lambda x, y: x[:, 0] @ y),
    "numpy's functions": both(lambda x, y: np.exp(x) * np.log(y) + np.log1p(x)),
    "numpy on the left": both(lambda x, y: np.ones(len(x)) @ (THIRD - THIRD / x + THIRD * y)),
    "exp": (lambda x, y: fn.exp(x - y), lambda x, y: np.exp(x - y)),
    "log": (lambda x, y: fn.log(x), lambda x, y: np.log(x)),
    "power": (fn.power, np.power),
    "logistic": (lambda x, y: fn.logistic(x - y), lambda x, y: special.expit(x - y)),
    "normal": (lambda x, y: fn.normal_cdf(x - y), lambda x, y: special.ndtr(x - y)),
    "log rising": (
        lambda x, y: fn.log_rising(x, x.graph.given(np.full(x.shape, 2.5))),
        lambda x, y: special.gammaln(x + 2.5) - special.gammaln(x),
    ),
    "row sums": (lambda x, y: fn.row_sums(x), lambda x, y: x.sum(axis=1)),
    "cumulative sum": (lambda x, y: fn.cumulative_sum(x[0]), lambda x, y: x[0].cumsum()),
    "running maxima": (
        lambda x, y: fn.running_maxima(x),
        lambda x, y: np.maximum.accumulate(x, axis=1),
    ),
    "row dots": (lambda x, y: fn.row_dots(x, y[:1]), lambda x, y: x @ y[0]),
    "scaled rows": (lambda x, y: fn.weighted_sum(x[:, 0], y), lambda x, y: x[:, 0] @ y),
    "proportions": (fn.proportions, lambda x, y: x * y / (x * y).sum(axis=1, keepdims=True)),
    "matrix product": (
        lambda x, y: x @ y.reshape(*y.shape[::-1]),
        lambda x, y: x @ y.reshape(*y.shape[::-1]),
    ),
} | {f"{curve.name} {lag}": projected(curve, lag) for curve in StockRecruit for lag in (0, 1, 2)}


def record(formula, values):
    """The formula's result, and an evaluator of a fixed random combination of its elements."""
    graph = Graph()
    operands = graph.given(values, varies=True)
    result = formula(operands[0], operands[1])
    weights = np.random.default_rng(0).normal(size=result.shape)
    program, memory = graph.finish(fn.total(result * weights))
    program.run(memory)
    places, unbounded = operands.places.ravel().astype(np.uint32), np.zeros(values.size)
    objective = Objective(
        program.search_steps,
        program.tables,
        memory.copy(),
        np.zeros_like(memory),
        program.value_place,
        places,
        unbounded,
        unbounded,
    )

    def evaluator(positions):
        values, gradients = np.empty(len(positions)), np.empty_like(positions)
        evaluate(objective, positions, values, gradients)
        return values, gradients

    return memory[result.places], evaluator, program


def distinct_values(rows, columns, seed):
    """No two are near a tie, where a maximum is rounded."""
    values = np.linspace(0.3, 2.0, 2 * rows * columns)
    return np.random.default_rng(seed).permutation(values).reshape(2, rows, columns)


@pytest.mark.parametrize("case", CASES)
@settings(max_examples=8)
@given(rows=st.integers(2, 5), columns=st.integers(2, 40), seed=st.integers(0, 99))
def test_operation(case, rows, columns, seed):
    recorded, expected = CASES[case]
    values = distinct_values(rows, columns, seed)
    result, evaluator, _ = record(recorded, values)
    np.testing.assert_allclose(result, expected(*values), rtol=1e-11, atol=1e-12)
    assert gradient_error(evaluator, values.ravel(), step=1e-4) < 1e-7


def test_the_cases_reach_every_operation():
    programs = [record(recorded, distinct_values(3, 4, 0))[2] for recorded, _ in CASES.values()]
    assert {step for one in programs for step in one.steps["operation"]} == set(Operation)


def test_a_function_that_the_engine_lacks_is_refused():
    with pytest.raises(TypeError, match="sin"):
        np.sin(Graph().given(1.0))


def test_a_tie_is_rounded_to_a_smooth_maximum():
    values = np.array([[[1.0, 1.0 + 3e-6]], [[0.0, 0.0]]])
    result, evaluator, _ = record(lambda x, y: fn.row_maxima(x), values)
    assert 0 < result[0] - values.max() < fn.KINK_ROUNDING / 4
    assert gradient_error(evaluator, values.ravel(), step=1e-6) < 1e-7


def test_the_search_skips_steps_that_are_fixed_or_only_reported():
    graph = Graph()
    x, setting = graph.given(1.0, varies=True), graph.given(2.0)
    objective = fn.exp(x) * fn.log(setting)
    fn.logistic(objective)
    program, _ = graph.finish(objective)
    assert list(program.search_steps["operation"]) == [Operation.EXP, Operation.MULTIPLY]
    assert len(program.steps) == 4
