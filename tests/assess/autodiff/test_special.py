"""The branch-free special functions, as compiled, against SciPy."""

import numpy as np
from scipy import special

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Graph


def compute(function, *operands):
    graph = Graph()
    result = function(*(graph.given(operand) for operand in operands))
    program, memory = graph.finish(fn.total(result))
    program.run(memory)
    return memory[result.places]


def test_exp():
    x = np.linspace(-690, 690, 10_001)
    np.testing.assert_allclose(compute(fn.exp, x), np.exp(x), rtol=1e-15)


def test_log():
    x = np.concatenate((np.geomspace(1e-300, 1e300, 5001), np.linspace(0.5, 2, 5001)))
    np.testing.assert_allclose(compute(fn.log, x), np.log(x), rtol=1e-15)


def test_normal_tail_keeps_its_relative_precision():
    z = np.linspace(-36, 9, 10_001)
    np.testing.assert_allclose(compute(fn.normal_cdf, z), special.ndtr(z), rtol=1e-11)


def test_log_rising_from_tiny_to_huge():
    x, count = (
        grid.ravel() for grid in np.meshgrid(np.geomspace(1e-25, 1e9, 200), [0, 0.01, 3, 900])
    )
    low, high = special.gammaln(x), special.gammaln(x + count)
    assert (abs(compute(fn.log_rising, x, count) - (high - low)) < 1e-12 + 1e-15 * abs(high)).all()


def test_values_outside_a_domain_are_not_disguised():
    np.testing.assert_equal(
        compute(fn.log, [-1.0, 0.0, np.inf, np.nan]), [np.nan, -np.inf, np.inf, np.nan]
    )
    for function in (fn.exp, fn.logistic, fn.normal_cdf):
        assert np.isnan(compute(function, [np.nan, np.nan])).all()
