"""The checks on NOAA's public files."""

import pytest

from otolith.warehouse.checks.findings import findings_of
from tests.examples.simulated.comparison import examined
from tests.reference import reference_path
from tests.warehouse.rules.support import stock_of

pytestmark = pytest.mark.validate

SEA_BASS, TILEFISH = "8835020301", "8835220201"


def findings(folder, species, years, settings=None, **patterns):
    real = reference_path("sources", "real")
    stock_of(
        folder,
        {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}},
        {"species": {"mrip": species}, "samples": {"length_type": "fork"}},
        {"years": years, **(settings or {})},
        **{source: sorted(real.glob(f"*/{pattern}")) for source, pattern in patterns.items()},
    )
    found = findings_of(examined(folder)[2]["warnings"].to_pylist())
    return {(each.check, each.subject, each.spans): each.message for each in found}


def test_tilefishs_spike_is_traced_to_its_interview(tmp_path):
    found = findings(tmp_path, TILEFISH, [1980, 1981], mrip_catch="catch_1981*")
    # The report has 227,080 fish in all. The row has 12.4658 fish at a weight of 18,209.
    message = found["one_interview", "mrip_catch landings", "1981"]
    assert "catch_19814.csv, row" in message
    assert "stands for 226,989 of" in message


def test_thirty_years_of_estimates_lack_only_the_wave_that_was_not_sampled(tmp_path):
    found = findings(tmp_path, SEA_BASS, [1990, 2019], mrip_estimates="BSB_*")
    assert list(found) == [("missing_wave", "mrip_estimates NC wave 1", "1990-2003")]


def test_the_rough_weights_of_1981_are_a_warning_and_no_error(tmp_path):
    relation = {"length_weight": {"a": 5.02e-5, "b": 2.77, "unit": "g"}}
    files = {"mrip_catch": "catch_19812.csv", "mrip_size": "size_19812.csv"}
    found = findings(tmp_path, SEA_BASS, [1980, 1981], relation, **files)
    assert ("length_and_weight", "mrip_size", "1981") in found
