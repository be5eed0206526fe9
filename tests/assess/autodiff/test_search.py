"""The search, on functions whose minimum is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.engine.minimiser import Basin
from otolith.assess.autodiff.graph import Graph
from otolith.assess.inference.search import Search, preconditioner_of
from otolith.assess.model import Solution
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.parameters import UNBOUNDED, Parameter, Parameters


def search_of(formula, start, bounds=UNBOUNDED):
    graph = Graph()
    x = graph.given(start, varies=True)
    program, memory = graph.finish(fn.total(formula(x)))
    program.run(memory)
    parameters = Parameters.of(
        [Parameter(NamedArray("x", x, {"place": np.arange(x.size)}), bounds)], program
    )
    model = SimpleNamespace(program=program, parameters=parameters)
    return Search(Solution(model, memory), parameters.matters), lambda: memory[x.places]


def minimum(*problem, **options):
    search, estimates = search_of(*problem, **options)
    assert search.descend(search.position(), 1e-8).max_gradient <= 1e-8
    return estimates()


def test_rosenbrocks_valley():
    def valley(x):
        return fn.square(x[1:] - fn.square(x[:-1])) * 100 + fn.square(1 - x[:-1])

    assert minimum(valley, [-1.2, 1.0]) == pytest.approx([1, 1], abs=1e-7)


@settings(max_examples=15)
@given(st.lists(st.floats(-3, 3), min_size=1, max_size=20), st.sampled_from([-1.0, 0.3, 1.0]))
def test_the_nearest_point_of_a_box_is_found_even_from_the_wrong_bound(target, start):
    found = minimum(
        lambda x: fn.square(x - np.array(target)), [start] * len(target), bounds=(-1, 1)
    )
    assert found == pytest.approx(np.clip(target, -1, 1), abs=1e-4)


def test_an_optimum_on_a_kink_is_reached():
    """max(2x, -y) + (x - y)² + x² is least where the two arms of the maximum meet."""

    def kinked(x):
        arms = fn.concatenate([x[0] * 2, -x[1]]).reshape(1, 2)
        return fn.row_maxima(arms) + fn.square(x[0] - x[1]) + fn.square(x[0])

    # On the line y = -2x the function is 2x + 10x², which is least at x = -0.1.
    assert minimum(kinked, [1.0, 1.0]) == pytest.approx([-0.1, 0.2], abs=1e-5)


def test_the_true_curvature_solves_a_quadratic_in_one_step():
    factor = np.random.default_rng(1).normal(size=(60, 40)) * np.geomspace(3, 300, 40)
    search, _ = search_of(lambda x: fn.square(x @ factor.T), [1e-3] * 40)
    hessian = search.hessian(search.position(), central=True)
    assert hessian == pytest.approx(2 * factor.T @ factor, rel=1e-6)
    assert (
        search.minimise(search.position(), preconditioner_of(hessian), 1e-3, 100).evaluations <= 3
    )


def test_a_step_into_an_undefined_region_is_shortened():
    assert minimum(lambda x: x * 50 - fn.log(x), [0.9]) == pytest.approx([0.02])


def test_a_start_that_cannot_be_evaluated_is_not_called_converged():
    search, _ = search_of(fn.log, [-1.0])
    assert not search.descend(search.position(), 1e-3).converged


@pytest.mark.parametrize(("known_optimum", "is_cut_short"), [(1.0, True), (-1.0, False)])
def test_a_search_is_given_up_only_in_the_basin_of_a_known_optimum(known_optimum, is_cut_short):
    search, estimates = search_of(lambda x: fn.square(fn.square(x) - 1), [3.0])
    position, known = search.position(), Basin(np.array([known_optimum]), 0.5)
    outcome = search.minimise(
        position, preconditioner_of(search.hessian(position)), 1e-6, 100, known
    )
    assert outcome.converged != is_cut_short
    assert estimates() == pytest.approx([1], abs=0.5 if is_cut_short else 1e-6)
