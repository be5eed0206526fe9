import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from otolith.assess.diagnostics.hindcast import mase
from tests.assess.diagnostics.support import DATA, column, edited, fitted, only
from tests.truth import operating_model as truth

SURVEY = {"data_set": "index.survey"}


def test_mase_of_a_worked_example():
    # The index runs 1, 2, 8, 4. In doublings, its last value misses by 1, 2 and 1, and forecasts
    # of 4, 8 and 8 miss by 1, 0 and 1.
    assert mase([2, 8, 4], predicted=[4, 8, 8], naive=[1, 2, 8]) == pytest.approx(2 / 4)


def test_a_year_without_a_forecast_counts_for_neither():
    assert mase([2, 8, 4], [4, np.nan, 16], [1, 2, 8]) == pytest.approx(3 / 2)


def test_an_index_that_never_moves_has_no_mase():
    assert np.isnan(mase([2, 2], [1, 3], [2, 2]))


@given(st.floats(1e-6, 1e6))
def test_mase_does_not_depend_on_the_scale_of_the_index(scale):
    series = np.array([[2, 8, 4], [3, 7, 9], [1, 2, 8]])
    assert mase(*(series * scale)) == pytest.approx(mase(*series))


def test_a_gap_is_not_forecast_and_the_naive_forecast_reaches_back_over_it():
    def without_gap(row):
        return None if row["fleet"] == "survey" and row["year"] in (2017, 2018) else row

    data = edited(DATA, "indices", without_gap)
    index = {row["year"]: row["value"] for row in data.indices.to_pylist()[30:]}
    _, tables, figures = only(data, hindcast=True)

    assert list(column(tables, "hindcasts", "year", **SURVEY)) == [2020, 2019, 2016]
    observed = np.array([index[2020], index[2019], index[2016]])
    naive = np.array([index[2019], index[2016], index[2015]])
    errors = abs(np.log(observed / column(tables, "hindcasts", "predicted", **SURVEY)))
    expected = errors.mean() / abs(np.log(observed / naive)).mean()
    assert figures["mase"]["index.survey"] == pytest.approx(expected)
    assert figures["mase_forecasts"]["all indices"] == 3 + 5


def test_an_index_is_not_forecast_by_a_peel_that_never_saw_it():
    data = edited(
        DATA, "indices", lambda row: row if row["fleet"] == "trawl" or row["year"] > 2018 else None
    )
    _, tables, _ = only(data, hindcast={"peels": 3})
    assert list(column(tables, "hindcasts", "year", **SURVEY)) == [2020]


@pytest.mark.parametrize("later_block", [False, True])
def test_a_forecast_is_the_peel_carried_forward_under_the_observed_catch(later_block):
    blocks = {year: {"form": "logistic"} for year in (1991, 2020)[: 1 + later_block]}
    changes = {"fleets.trawl.selectivity": blocks}
    _, tables, _ = only(changes=changes, hindcast={"peels": 1})
    peel = fitted(changes | {"years": [1991, 2019]})

    def selectivity(path):
        return 1 / (1 + np.exp(peel[f"{path}.slope"] * (peel[f"{path}.a50"] - truth.AGES)))

    numbers, fished = peel.numbers_at_age[-1], selectivity("fleets.trawl.selectivity.1991")

    def tonnes_landed(f):
        z = truth.NATURAL_MORTALITY + f * fished
        return (numbers * f * fished / z * (1 - np.exp(-z))) @ truth.TONNES

    f = brentq(lambda f: tonnes_landed(f) - DATA.removals["value"][-1].as_py(), 0, 3)
    at_midyear = numbers * np.exp(-(truth.NATURAL_MORTALITY + f * fished) / 2)
    q = np.exp(peel["surveys.survey.index.log_q"])
    expected = q * at_midyear @ selectivity("surveys.survey.selectivity")
    assert column(tables, "hindcasts", "predicted", **SURVEY) == pytest.approx([expected], rel=1e-5)


def test_a_forecast_owes_nothing_to_the_later_indices():
    def tripled_late(row):
        return row | {"value": row["value"] * 3} if row["year"] > 2018 else row

    walking = {"surveys.survey.index.random_walk": {"sd": 0.05}}
    settings = {"peels": 1, "years_ahead": 2}
    first, second = (
        only(data, walking, hindcast=settings)[1]
        for data in (DATA, edited(DATA, "indices", tripled_late))
    )
    assert list(column(first, "hindcasts", "years_off")) == [2] * 4
    expected = column(first, "hindcasts", "predicted")
    assert column(second, "hindcasts", "predicted") == pytest.approx(expected, rel=1e-5)
