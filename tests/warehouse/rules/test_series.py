"""The rules that any series can have, and a survey's nominal index."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from otolith.schemas.errors import InputError
from tests.warehouse.rules.support import Built, lines

YEARS = {"years": [2001, 2007]}
BOATS = dict(enumerate([10, 20, 30, 50, 40, 90, 70], 2001))
ANGLERS = dict(enumerate([8, 40, 12, 30, 21], 2003))


def built(folder, boats=BOATS, **rules):
    rows = [
        (fleet, year, fish, "fish", 0.1)
        for fleet, series in (("boats", boats), ("anglers", ANGLERS))
        for year, fish in series.items()
    ]
    fleets = {"boats": {}, "anglers": {"landings": rules}}
    return Built(folder, fleets, None, YEARS, landings=lines("fleet,year,value,unit,cv", rows))


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ({"years": [2004]}, {2004: 10}),
        ({"years": [2004], "mean": "geometric"}, {2004: 96**0.5}),
        ({"years": [2004], "with_own_year": True}, {2004: 20}),
        ({"years": [2004, 2005], "either_side": 2}, {2004: 19, 2005: 59 / 3}),
    ],
)
def test_smoothing(tmp_path, how, expected):
    assert built(tmp_path, smooth=how).series("anglers") == approx(ANGLERS | expected)


X, Y = [BOATS[year] for year in ANGLERS], list(ANGLERS.values())
CAST = {"years": [2001, 2002], "from_years": [2003, 2007], "cv": 0.5}
LINES = {
    "ratio": (sum(Y) / sum(X), 0),
    "regression": np.polyfit(X, Y, 1),
    "robust": stats.theilslopes(Y, X, method="joint")[:2],
}


@pytest.mark.parametrize("method", LINES)
def test_a_back_cast_follows_its_line(tmp_path, method):
    made = built(tmp_path, back_cast=CAST | {"of": ["boats"], "method": method})
    cast = {year: np.polyval(LINES[method], BOATS[year]) for year in (2001, 2002)}
    assert made.series("anglers") == approx(cast | ANGLERS)
    assert made.changes("anglers", 2001) == approx({"Back-cast": cast[2001]})
    assert list(made.series("anglers", column="cv").values())[1:3] == [0.5, 0.1]


def test_a_ramp_rises_to_the_mean_level(tmp_path):
    made = built(tmp_path, back_cast=CAST | {"from_years": [2003, 2005]})
    assert made.series("anglers") == approx({2001: 20 / 3, 2002: 40 / 3} | ANGLERS)


def test_rules_without_the_years_they_need_are_refused(tmp_path):
    with pytest.raises(InputError, match="smooth: 2001 has no amount"):
        built(tmp_path, smooth={"years": [2001]})
    with pytest.raises(InputError, match="back_cast: 2001 cannot be predicted"):
        built(tmp_path, ANGLERS, back_cast=CAST | {"of": ["boats"]})


@pytest.mark.parametrize(("per", "rates"), [("set", [4, 0, 0, 9]), ("hour", [2, 0, 0])])
def test_a_nominal_index_counts_the_sets_without_the_species(tmp_path, per, rates):
    survey = """\
collection,date,gear,minutes,species,fish
1,2001-06-01,324,120,7,4
1,2001-06-01,324,120,8,50
2,2001-06-01,324,60,8,1
3,2001-06-01,324,60,,
4,2001-06-01,324,,7,9
5,2001-06-01,324,60,7,
6,2001-06-01,87,60,7,99"""
    records = {"nominal_indices": {"traps": {"gears": 324, "per": per}}}
    made = Built(tmp_path, {"boats": {}}, records, {"surveys": {"traps": {}}}, survey=survey)
    (index,) = made.inputs.indices.to_pylist()
    assert (index["value"], index["cv"]) == approx(
        (np.mean(rates), stats.sem(rates) / np.mean(rates))
    )
