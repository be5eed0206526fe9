import numpy as np
import pytest

from otolith.assess.biology import fit_ageing_error
from otolith.assess.statistics import EstimationWarning
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import AGEING_ERROR
from tests.assess.statistics.simulation import assert_recovers, generators

pytestmark = pytest.mark.filterwarnings("error")


def read(rng, sd_at_1=0.12, exponent=1.0, fish=400, readers=3):
    true = np.minimum(rng.negative_binomial(4, 0.4, fish), 18)
    errors = sd_at_1 * np.maximum(true, 1) ** exponent * rng.standard_normal((readers, fish))
    readings = np.maximum(np.round(true + errors), 0)
    readings[-1, ::3] = np.nan
    return true, readings


@pytest.mark.validate
@pytest.mark.parametrize(
    ("spread", "shape", "truth"),
    [
        ("cv", (0.12, 1), {"cv": 0.12}),
        ("sd", (0.6, 0), {"sd_years": 0.6}),
        ("power", (0.25, 0.6), {"sd_at_age_1": 0.25, "exponent": 0.6}),
    ],
)
def test_each_spread_recovers_the_truth(spread, shape, truth):
    fits = [fit_ageing_error(*read(rng, *shape)[1], spread=spread) for rng in generators(100)]
    assert_recovers([fit.estimates for fit in fits], truth)


def test_the_matrix_gives_the_frequencies_of_readings():
    true, readings = read(np.random.default_rng(1), fish=40_000)
    fit = fit_ageing_error(*readings)
    matrix = fit.matrix(1, 10)
    for age in (1, 4, 8, 10):
        seen = np.clip(readings[:2, true == age], 1, 10).astype(int).ravel()
        np.testing.assert_allclose(
            matrix[age - 1], np.bincount(seen - 1, minlength=10) / len(seen), atol=0.02
        )
    np.testing.assert_allclose(matrix.sum(axis=1), 1)
    table = fit.to_table(1, 10)
    assert table.schema == AGEING_ERROR.arrow_schema
    assert table.to_pylist()[32] == {"true_age": 4, "read_age": 3, "probability": matrix[3, 2]}


def test_agreement_and_average_percent_error_by_arithmetic():
    # Half the fish are read as 4 and 6 in some order, each 20% from their mean.
    fit = fit_ageing_error([4, 6, 5, 3] * 10, [6, 4, 5, 3] * 10)
    assert (fit.agreement, fit.average_percent_error) == pytest.approx((0.5, 10))


def test_a_biased_reader_is_pointed_out():
    _, readings = read(np.random.default_rng(1))
    readings[1] += 1
    with pytest.warns(EstimationWarning) as caught:
        fit_ageing_error(*readings)
    assert any("Reader 2 differs from the others by +" in str(one.message) for one in caught)


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ([[1, 2, 3] * 20], "two or more columns"),
        ([[1, 2, 3] * 20] * 2, "on its bound of zero"),
        ([[1, 2, 3] * 20, [2] + [None] * 59], "Too few fish for ageing error.*: 1 can"),
        ([[1, 2.5], [1, 2]], "whole years.*row 2"),
    ],
)
def test_readings_that_give_no_matrix_are_refused(readings, message):
    with pytest.raises(InputError, match=message):
        fit_ageing_error(*readings)
