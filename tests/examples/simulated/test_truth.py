"""The simulated example against its truth. benchmarks/simulated_stock.py does this over seeds."""

import shutil

import numpy as np
import pytest

from otolith.examples.folders import create_stock_folder
from otolith.examples.simulated import TINY, write_simulated
from tests.examples.simulated.comparison import Comparison

pytestmark = pytest.mark.validate


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return Comparison(create_stock_folder(tmp_path_factory.mktemp("example"), "simulated").parent)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


def test_a_seed_gives_the_same_files_and_each_says_that_it_is_simulated(tiny, tmp_path):
    write_simulated(tmp_path / "same", TINY)
    write_simulated(tmp_path / "other", TINY, seed=2)
    assert contents(tmp_path / "same") == contents(tiny) != contents(tmp_path / "other")
    assert all(b"simulated" in text.splitlines()[0].lower() for text in contents(tiny).values())


def test_the_example_raises_no_warning(example):
    assert example.data_tables["warnings"].to_pylist() == []


def test_dealers_records_give_the_true_landings(example):
    (handline, true, _), (longline, also_true, _) = (
        example.series()[fleet, "landings"] for fleet in ("handline", "longline")
    )
    assert handline + longline == pytest.approx(true + also_true, rel=1e-4)


def test_every_series_is_within_its_cv_of_the_truth(example):
    assert len(example.series()) == 8
    for name, (found, true, cv) in example.series().items():
        errors = np.log(found / true) / cv
        assert errors.size == 24
        # Both limits are three standard errors, for 24 standard normal values.
        assert abs(errors.mean()) < 0.61, name
        assert np.sqrt(np.mean(errors**2)) < 1.43, name


def test_compositions_are_off_by_less_than_a_years_sampling_error(example):
    assert len(example.composition_errors()) == 9
    for name, errors in example.composition_errors().items():
        assert abs(errors.mean()) < errors.std(ddof=1), name


def test_without_weighting_they_are_off_by_more(tiny, tmp_path):
    file = shutil.copytree(tiny, tmp_path / "stock") / "stock.yaml"
    unweighted = "ages: {by_landings: none, by_length: false}"
    file.write_text(file.read_text().replace("ages: {by_landings: numbers}", unweighted))
    errors = Comparison(file.parent).composition_errors()["handline", "age"]
    assert errors.mean() > errors.std(ddof=1)


def test_the_fit_finds_the_population(example):
    assert example.fit.converged
    found, true, standard_error = example.spawners()
    assert standard_error.max() < 0.1
    assert (abs(np.log(found / true)) < 3 * standard_error).all()
    # Status is a ratio to the last year's estimates, so it is no more certain than they are.
    for name, error in example.benchmark_errors().items():
        assert abs(np.log1p(error)) < 3 * standard_error[-1], name
