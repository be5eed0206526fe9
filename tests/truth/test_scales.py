"""The scale of an index and the unit of a catch say nothing of the stock."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.assess.inference.fit import fit_from_start
from otolith.assess.model import build_model
from tests.assess.diagnostics.support import DATA, edited
from tests.truth.operating_model import assumed_stock

KG = {"kg_whole": 1, "t_whole": 1000, "lb_whole": 0.45359237, "klb_whole": 453.59237}
exponents, units = st.floats(-40, 40), st.sampled_from(sorted(KG))


def status(data, changes):
    fit = fit_from_start(build_model(assumed_stock(changes), data))
    assert fit.converged
    return fit.status.f_over_reference, fit.status.ssb_over_msst


@settings(max_examples=30)
@given(exponents, exponents, units, units, st.sampled_from([1, 2]))
def test_no_scale_or_unit_changes_the_status(fishery, survey, landed_in, shown_in, number):
    factors = {"trawl": 10**fishery, "survey": 10**survey}
    data = edited(
        DATA, "indices", lambda row: row | {"value": row["value"] * factors[row["fleet"]]}
    )
    per_tonne = KG["t_whole"] / KG[landed_in]
    data = edited(
        data, "removals", lambda row: row | {"value": row["value"] * per_tonne, "unit": landed_in}
    )
    changed = status(data, {"format": number, "units": {"biomass": shown_in, "catch": shown_in}})
    assert changed == pytest.approx(status(DATA, {"format": number}), rel=1e-4)


@settings(max_examples=10)
@given(st.floats(-40, -2))
def test_an_offset_that_is_given_does_not_swamp_a_small_index(exponent):
    def scaled(by):
        return edited(DATA, "indices", lambda row: row | {"value": row["value"] * by})

    offset = {"likelihoods.series_offset": 0.01}
    assert status(scaled(10**exponent), offset) == pytest.approx(
        status(scaled(0.01), offset), rel=1e-4
    )


def test_a_tiny_stock_has_the_status_of_a_large_one():
    tiny = edited(DATA, "removals", lambda row: row | {"value": row["value"] * 1e-4})
    assert status(tiny, {}) == pytest.approx(status(DATA, {}), rel=1e-4)
