"""Logbook discards, against SEDAR 10's tables and by hand."""

from datetime import date

import pytest
from pytest import approx

from otolith.schemas.errors import InputError
from tests.warehouse.rules.support import RELEASED, Built, gag_table, lines

FLEETS = {"handline": {"landings": None, "discards": RELEASED | {"source": "logbook", "cv": 0.1}}}
STRATA = {"area_breaks": [2300, 2600, 3200, 3300, 3400], "crew_breaks": [1, 2, 3]}


@pytest.mark.validate
def test_gag_strata_give_the_printed_discards(tmp_path):
    """The report prints each stratum's trips and mean. Here a tenth of the trips report."""
    rows = []
    for row in gag_table("logbook_discard_strata"):
        cell = row["year"], int(row["area"]) * 100 + 77, "H", row["crew_class"], 1423
        trips, mean = int(row["handline_trips"]), row["mean_discards_fish_per_trip"]
        rows += [("reporting", *cell, trips * 0.1, mean), ("others", *cell, trips * 0.9, "")]
    logbook = lines("schedule,year,area,gear,crew,species,trips,discards", rows)
    made = Built(tmp_path, FLEETS, {"logbook": STRATA}, {"years": [1999, 2004]}, logbook=logbook)
    printed = {int(r["year"]): int(r["discards_fish"]) for r in gag_table("logbook_discard_totals")}
    # The printed totals are sums of 15 rounded strata.
    assert made.series("handline", "discards") == approx(printed, abs=2)


TRIPS = """\
schedule,landed,area,gear,crew,away,species,discards
1,2001-02-28,3477,H,1,1,1423,
2,2001-03-01,3477,H,1,1,1423,
3,2002-05-01,3477,H,1,1,1423,6
3,2002-05-01,3477,H,1,1,1416,50
4,2002-05-01,3477,E,1,1,1416,0
5,2002-05-01,3477,H,1,1,1416,
6,2002-05-01,3477,H,2,1,1423,12
7,2002-05-01,3477,H,4,1,1423,
8,2002-05-01,2480,H,1,1,1423,2
9,2002-05-01,3279,H,1,1,1423,
10,2002-05-01,3477,H,1,9,1423,100
11,2002-05-01,5,H,1,1,1423,1000
12,2002-05-01,3477,L,1,1,1423,77
13,2003-05-01,3477,H,1,1,1423,9
"""
RULES = STRATA | {"areas": "2300-3699", "since": date(2001, 3, 1), "at_most": {"days": 8}}


def test_trips_are_filtered_stratified_and_raised(tmp_path):
    borrow = [{"years": [2001, 2001], "from_years": [2002, 2003]}]
    made = Built(tmp_path, FLEETS, {"logbook": RULES | {"borrow": borrow}}, logbook=TRIPS)
    own_means, of_its_area, of_its_year = 3 * 3 + 12 + 2, 18 / 3, 20 / 4
    expected = {2001: 15 / 3, 2002: own_means + of_its_area + of_its_year, 2003: 9}
    assert made.series("handline", "discards") == approx(expected)
    assert made.changes("handline", 2002, "discards") == approx(
        {
            "Total in logbook": 1120,
            "Stock area": -1000,
            "Trip limits": -100,
            "Raising to all trips": 14,
        }
    )


def test_a_year_in_which_no_trip_reported_is_not_zero(tmp_path):
    with pytest.raises(InputError, match=r"row 3: .* 2001 are unknown.*records.logbook.borrow"):
        Built(tmp_path, FLEETS, {"logbook": RULES}, logbook=TRIPS)


def test_trips_that_cannot_be_placed_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"Set records\.logbook\.areas"):
        Built(tmp_path, FLEETS, {"coast": "atlantic"}, logbook=TRIPS)
