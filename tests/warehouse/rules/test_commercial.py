"""Dealers' records. Expected values are worked out by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from otolith.schemas.errors import InputError
from tests.warehouse.rules.support import Built, lines

ALS = "year,state,water_body,gear,species,pounds\n"
FOSS = "Year,State,Tsn,Pounds,Confidentiality,Collection\n"
LANDED = {"source": "commercial", "cv": 0.1}
ONE_FLEET = {"boats": {"landings": LANDED}}
TWO_FLEETS = ONE_FLEET | {"diving": {"landings": LANDED}}
SOUTH_ATLANTIC = {"states": ["NC", "SC", "GA", "FL"], "coast": "atlantic"}


def built(folder, rows, fleets=ONE_FLEET, settings=None, tables=None, **rules):
    records = SOUTH_ATLANTIC | {"commercial": rules, "logbook": {"areas": "2400-3699"}}
    return Built(
        folder, fleets, records, settings, als=ALS + "\n".join(rows.split()), **tables or {}
    )


def test_the_stock_area_goes_by_coast_then_water_body_then_logbooks(tmp_path):
    rows = """
        2001,36,,610,1423,100 2001,49,,610,1423,7 2001,10,,610,1423,20 2001,11,,610,1423,500
        2002,11,0019,610,1423,30 2002,10,5000,610,1423,9 2002,10,9999,610,1423,4
        2002,11,0,610,1423,8
        2003,10,,610,1423,100 2003,11,,610,1423,300 2004,12,,610,1423,50 2004,36,,610,1422,99"""
    logbook = "year,state,area,gear,species,totlbs\n2003,FL,2480,H,1423,10\n2003,FL,5,H,1423,30"
    area = [
        {"states": ["FL"], "years": [2002, 2002], "water_bodies": ["0019", "7200-7510"]},
        {"states": ["FL"], "years": [2003, 2003], "share_from": "logbook"},
        {"states": ["FL"], "years": [2002, 2004], "share": 0.2},
    ]
    made = built(tmp_path, rows, area=area, tables={"logbook": logbook})
    assert made.series("boats") == approx({2001: 120, 2002: 34, 2003: 100, 2004: 10})
    assert made.changes("boats", 2001) == {"Total in als": 627, "Stock area": -507}


def test_a_logbook_row_counts_for_each_of_its_trips(tmp_path):
    logbook = """year,state,area,gear,species,totlbs,trips
2003,FL,2480,H,1423,10,9
2003,FL,5,H,1423,30,1"""
    area = [{"states": ["FL"], "share_from": "logbook"}]
    made = built(tmp_path, "2003,11,,610,1423,400", area=area, tables={"logbook": logbook})
    assert made.series("boats") == approx({2003: 400 * 90 / 120})


GEARS = "2001,NC,,610,1423,90 2001,NC,,760,1423,10 2001,SC,,943,1423,100 2001,NC,,999,1423,50"


@pytest.mark.parametrize(
    ("rules", "diving"),
    [
        ({}, 110 + 50 * 110 / 200),
        ({"unknown_gear": "by_state"}, 115),
        ({"unknown_gear": "keep"}, 110),
        ({"gear_shares": [{"states": ["NC"], "shares": {"Diving": 80, "trawl": 20}}]}, 150),
    ],
)
def test_unknown_gear_is_spread(tmp_path, rules, diving):
    made = built(tmp_path, GEARS, TWO_FLEETS, **rules)
    assert made.series("diving") == approx({2001: diving})
    assert made.series("boats") == approx({2001: 250 - diving})


def test_each_state_is_gutted_by_its_own_factor(tmp_path):
    rows = "2001,NC,,610,1423,125 2001,SC,,610,1423,222 2001,GA,,610,1423,1058.5"
    fleets = {"boats": {"landings": LANDED | {"unit": "lb_gutted"}}}
    factors = {"NC": 1.25, "SC": 1.11}
    made = built(tmp_path, rows, fleets, {"whole_per_gutted": 1.0585}, whole_per_gutted=factors)
    assert made.series("boats") == approx({2001: 100 + 200 + 1000})


UNCLASSIFIED = {"species": 1410, "classified": "1410-1430", "reference_years": [2002, 2003]}
GROUPERS = """
    2001,NC,,610,1410,1000
    2002,NC,,610,1423,20 2002,NC,,610,1416,70 2002,NC,,610,1422,10 2002,NC,,610,1410,100
    2003,NC,,610,1423,50 2003,NC,,610,1416,40 2003,NC,,610,1422,10 2003,NC,,610,1850,900
    2004,NC,,610,1423,90 2004,SC,,610,1423,10 2004,SC,,610,1416,30 2004,SC,,610,1410,8"""


@pytest.mark.parametrize(("deviations", "share"), [(0, 0.4), (2, 0.4 + 0.2 * 2**0.5), (-3, 0)])
def test_misidentified_and_unclassified_groupers(tmp_path, deviations, share):
    made = built(
        tmp_path,
        GROUPERS,
        misidentified=[{"species": 1422, "states": ["NC"], "years": [2002, 2002]}],
        unclassified=UNCLASSIFIED | {"standard_deviations": deviations},
    )
    expected = {2001: 1000 * share, 2002: 60, 2003: 50, 2004: 102}
    assert made.series("boats") == approx({year: lb for year, lb in expected.items() if lb})
    assert made.changes("boats", 2002) == approx(
        {"Total in als": 20, "Misidentified species": 10, "Unclassified species": 30}
    )


WITHHELD = FOSS + "\n".join(
    [
        "2001,GEORGIA,7,10,Public,Commercial",
        "2002,GEORGIA,7,,Confidential,Commercial",
        "2004,GEORGIA,7,40,Public,Commercial",
        '2002,FLORIDA-EAST,7,"1,000",Public,Commercial',
        "2002,FLORIDA-EAST,7,555,Public,Recreational",
        "2002,FLORIDA-WEST,7,,Confidential,Commercial",
    ]
)


@pytest.mark.parametrize(("withheld", "pounds"), [("interpolate", 1020), ("leave_out", 1000)])
def test_a_withheld_amount_is_filled_only_as_asked(tmp_path, withheld, pounds):
    records = SOUTH_ATLANTIC | {"commercial": {"withheld": withheld}}
    made = Built(tmp_path, ONE_FLEET, records, foss=WITHHELD)
    assert made.series("boats") == approx({2001: 10, 2002: pounds, 2004: 40})


@pytest.mark.parametrize("without", ["nothing", "2001,GEORGIA,7,10,Public,Commercial"])
def test_a_withheld_amount_is_never_zero_even_in_the_first_year(tmp_path, without):
    with pytest.raises(InputError, match=r"foss.csv, row 3: .*boats in 2002 are unknown.*withheld"):
        Built(tmp_path, ONE_FLEET, SOUTH_ATLANTIC, foss=WITHHELD.replace(without, ""))


def test_each_year_can_have_its_own_source(tmp_path):
    tables = {"foss": FOSS + "2001,GA,7,11,Public,Commercial\n2002,GA,7,22,Public,Commercial"}
    rows = "2001,GA,,610,1423,10 2002,GA,,610,1423,20"
    made = built(tmp_path, rows, tables=tables, source={2001: "als", 2002: "foss"})
    assert made.series("boats") == {2001: 10, 2002: 22}
    with pytest.raises(InputError, match="Both als and foss hold GA in 2001"):
        built(tmp_path, rows, tables=tables)


def test_pounds_become_numbers_by_the_nearest_mean_weight(tmp_path):
    pound = 0.45359237
    fish = [(2001, "NC", 2), (2003, "NC", 6), (2004, "NC", 7), (2001, "SC", 15)]
    tip = lines(
        "id,year,state,gear,species,length_mm,weight_kg,quantity",
        [(place, *each[:2], 700, 7, "", each[2] * pound, 15) for place, each in enumerate(fish)]
        + [(9, 2002, "NC", 700, 7, "", 99, 1)],
    )
    rows = """
        2001,NC,,610,1423,100 2002,NC,,610,1423,100 2003,NC,,610,1423,60 2004,SC,,610,1423,30
        2001,GA,,610,1423,85"""
    fleets = {"boats": {"landings": LANDED | {"unit": "fish"}}}
    made = built(tmp_path, rows, fleets, tables={"tip": tip})
    assert made.series("boats") == approx({2001: 50 + 10, 2002: 25, 2003: 10, 2004: 2})


RECORD = st.tuples(
    st.sampled_from([2001, 2002]),
    st.sampled_from(["NC", "SC"]),
    st.just(""),
    st.sampled_from([610, 760, 999, 5, ""]),
    st.just(1423),
    st.integers(1, 10**6),
)


@settings(max_examples=6)
@given(st.lists(RECORD, max_size=12), st.sampled_from(["by_year", "by_state"]))
def test_spreading_gear_loses_no_pound(tmp_path_factory, rows, how):
    rows = [*rows, (2001, "GA", "", 610, 1423, 1), (2001, "GA", "", 760, 1423, 1)]
    made = built(tmp_path_factory.mktemp("gear"), lines("", rows), TWO_FLEETS, unknown_gear=how)
    assert sum(made.inputs.removals["value"].to_pylist()) == approx(sum(row[-1] for row in rows))


def test_no_name_or_code_changes_a_query(tmp_path):
    odd = "x'); DROP TABLE raw.als; --"
    records = {"species": {"als": odd}, "gears": {odd: {"als": odd}}}
    fleets = {"boats": {"landings": LANDED | {"gears": [odd]}}}
    als = ALS + f"2001,NC,{odd},{odd},{odd},5"
    assert Built(tmp_path, fleets, records, {"name": odd}, als=als).series("boats") == {2001: 5}


NC = "2001,NC,,610,1423,5"
REFUSED = {
    "row 2: Florida has two coasts": {"rows": "2001,FL,,610,1423,5"},
    "whole_per_gutted: Gutted landings": {"rows": NC, "whole_per_gutted": {"NC": 1.25}},
    "'handline': No fleet takes": {"rows": NC, "fleets": {"diving": {"landings": LANDED}}},
    "boats.landings.source: No records": {"rows": "2001,NC,,610,1,5"},
    "Nothing is classified": {"rows": "2001,NC,,610,1410,5", "unclassified": UNCLASSIFIED},
    "Too few of the stock's fish": {
        "rows": NC,
        "fleets": {"boats": {"landings": LANDED | {"unit": "fish"}}},
    },
    "No logbook trip landed the species in NC in 2001": {
        "rows": NC,
        "area": [{"share_from": "logbook"}],
        "tables": {"logbook": "year,state,area,gear,species,totlbs\n2002,NC,3477,H,1423,10"},
    },
    "'divng' is not a group.*diving": {"rows": NC, "gear_shares": [{"shares": {"divng": 1}}]},
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_the_stock_file_leaves_open_is_refused(tmp_path, message):
    with pytest.raises(InputError, match=message):
        built(tmp_path, **REFUSED[message])
