"""Parts of a year, a fishery or a table that are absent or counted twice."""

import pytest

from otolith.warehouse.checks.findings import findings_of
from tests.examples.simulated.comparison import examined
from tests.warehouse.rules.support import lines, stock_of
from tests.warehouse.sources.support import Checked
from tests.warehouse.stocks import LANDINGS

YEARS, MONTHS = range(2001, 2007), range(1, 13)
SETTINGS = {"years": [2001, 2006]}
DEALERS = {"handline": {"landings": {"source": "commercial", "cv": 0.1}}}
ANGLERS = {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}}
GENREC = "CALIBRATION,DS,YEAR,NEW_STA,NEW_MODEN,SP_CODE,NEW_COM,AB1"


def found(check, folder, *arguments, **tables):
    stock_of(folder, *arguments, **tables)
    rows = [
        row for row in examined(folder)[2]["warnings"].to_pylist() if row["check_name"] == check
    ]
    return {each.subject: each.spans for each in findings_of(rows)}


def als(*rows):
    return lines("state,gear,year,month,species,dealer,pounds", [("NC", 610, *row) for row in rows])


def monthly(is_absent=lambda year, month: False, dealers=1):
    held = [(year, month) for year in YEARS for month in MONTHS if not is_absent(year, month)]
    return [(*when, 1423, 1 + dealer, 100) for when in held for dealer in range(dealers)]


@pytest.mark.parametrize(
    ("is_absent", "dealers", "expected"),
    [
        (lambda year, month: year == 2006 and month > 4, 1, {"als": "2006"}),
        (lambda year, month: year == 2003 and month > 10, 5, {"als": "2003"}),
        (lambda year, month: year == 2003 and month > 10, 1, {}),  # Two records can be chance.
        (lambda year, month: year == 2003 and month > 11, 10, {}),  # A twelfth is under the limit.
        (lambda year, month: year >= 2004 and month <= 4, 5, {}),  # A closed season.
    ],
)
def test_months_that_one_year_lacks(tmp_path, is_absent, dealers, expected):
    table = als(*monthly(is_absent, dealers))
    assert found("missing_month", tmp_path, DEALERS, None, SETTINGS, als=table) == expected


@pytest.mark.parametrize(
    "others", [[(2006, m, 8, 1, 50) for m in MONTHS], [(2006, 13, 1423, 1, 9)]]
)
def test_other_species_or_a_record_of_the_whole_year_show_that_none_is_lost(tmp_path, others):
    table = als(*monthly(lambda year, month: year == 2006 and month > 4), *others)
    assert found("missing_month", tmp_path, DEALERS, None, SETTINGS, als=table) == {}


@pytest.mark.parametrize(
    ("dealer", "pounds", "expected"),
    [(1, 1200, {"als whole years": "2003"}), (2, 1200, {}), (1, 300, {})],
)
def test_a_dealers_year_beside_its_months(tmp_path, dealer, pounds, expected):
    table = als(*monthly(), (2003, 13, 1423, dealer, pounds))
    assert found("repeated_records", tmp_path, DEALERS, None, SETTINGS, als=table) == expected


def estimates(modes_of):
    rows = [("FES", "MRIP", y, "NC", mode, 7, "gag", 100) for y in YEARS for mode in modes_of(y)]
    return lines(GENREC, rows)


@pytest.mark.parametrize(
    ("modes_of", "expected"),
    [
        (lambda year: ["Cbt", "Priv"][: 1 + (year < 2005)], {"genrec private": "2005-2006"}),
        (lambda year: ["Cbt", "Priv"][: 1 + (year > 2002)], {}),
        (lambda year: ["Priv", "Cbt" if year > 2003 else "Cbt/Hbt"], {}),
    ],
)
def test_a_mode_that_stops(tmp_path, modes_of, expected):
    table = estimates(modes_of)
    assert found("missing_mode", tmp_path, ANGLERS, None, SETTINGS, genrec=table) == expected


@pytest.mark.parametrize("calibrations", [["none"], ["FES", "CHTS"]])
def test_the_headboat_survey_counts_once_whatever_its_calibration(tmp_path, calibrations):
    rows = [("FES", "MRIP", 2001, "NC", "Priv", 7, "gag", 100)]
    rows += [(each, "SRHS", 2001, "NC", "Hbt", 7, "gag", 20) for each in calibrations]
    records = {"recreational": {"calibration": "FES"}}
    made = Checked(tmp_path, ANGLERS, records, genrec=lines(GENREC, rows))
    assert made.amounts("anglers") == {2001: 120}


@pytest.mark.parametrize(("mode", "expected"), [("Priv", []), ("Shore", ["genrec by calibration"])])
def test_catch_that_only_another_calibration_has(tmp_path, mode, expected):
    table = estimates(lambda year: ["Priv"]) + f"\nCHTS,MRIP,2002,NC,{mode},7,gag,40"
    records = {"recreational": {"calibration": "FES"}}
    assert [
        *found("mostly_removed", tmp_path, ANGLERS, records, SETTINGS, genrec=table)
    ] == expected


@pytest.mark.parametrize(("name", "is_doubted"), [("gag", True), ("", True), ("scamp", False)])
def test_catch_without_a_species_code(tmp_path, name, is_doubted):
    table = estimates(lambda year: ["Priv"]) + f"\nFES,SRHS,2002,NC,Hbt,,{name},40"
    doubts = found("unclear_records", tmp_path, ANGLERS, None, SETTINGS, genrec=table)
    assert doubts == ({"genrec sp_code": "2002"} if is_doubted else {})


def test_no_rule_matters_in_a_source_that_is_passed_over(tmp_path):
    rows = [(year, state, 7, 1200, "commercial") for year in YEARS for state in ("NC", "SC", "GA")]
    tables = {"als": als(*monthly()), "foss": lines("year,state,tsn,pounds,collection", rows)}
    records = {"states": ["NC"], "commercial": {"source": "als"}}
    assert found("mostly_removed", tmp_path, DEALERS, records, SETTINGS, **tables) == {}


@pytest.mark.parametrize(("code", "is_unused"), [(1410, False), (1401, True)])
def test_a_rules_species_that_no_record_has(tmp_path, code, is_unused):
    records = {"commercial": {"misidentified": [{"species": code, "share": 0.5}]}}
    table = als(*monthly(), (2002, 1, 1410, 1, 50))
    unused = found("unused_setting", tmp_path, DEALERS, records, SETTINGS, als=table)
    assert ("records.commercial.misidentified.0.species" in unused) is is_unused


@pytest.mark.parametrize(
    ("source", "bins", "counts", "expected"),
    [
        ("age_compositions", "1,3", "30,20", ["Trap landings ages"]),
        ("age_compositions", "1,3", "30,2", []),  # Too few for an empty age to be odd.
        ("age_compositions", "1,2,3", "30,0,20", []),
        ("length_compositions", "300,500", "30,20", ["Trap landings lengths"]),
        ("length_compositions", "300,400", "30,20", []),
    ],
)
def test_a_bin_that_no_year_has(tmp_path, source, bins, counts, expected):
    settings = {"length_bins": {"midpoints_mm": [300, 400, 500]}}
    tables = {"landings": LANDINGS, source: f"fleet,year,{bins}\nTrap,2001,{counts}"}
    assert [*found("missing_bin", tmp_path, {"Trap": {}}, None, settings, **tables)] == expected


@pytest.mark.parametrize(("trips", "expected"), [(5, {"Trap landings ages": "2002"}), (50, {})])
def test_a_year_weighed_by_its_fish_among_years_weighed_by_trips(tmp_path, trips, expected):
    ages = f"fleet,year,trips,1,2\nTrap,2001,{trips},30,20\nTrap,2002,,25,25"
    tables = {"landings": LANDINGS, "age_compositions": ages}
    assert found("unclear_records", tmp_path, {"Trap": {}}, **tables) == expected


def test_first_years_in_which_no_fleet_has_a_row(tmp_path):
    settings = {"years": [1998, 2004]}
    gaps = found("unknown_landings", tmp_path, {"Trap": {}}, None, settings, landings=LANDINGS)
    assert gaps == {"all fleets": "1998-2000"}


@pytest.mark.parametrize(("last_species", "expected"), [(7, ["survey zeros"]), (8, [])])
def test_a_survey_without_a_set_that_missed_the_stock(tmp_path, last_species, expected):
    sets = [("traps", place, "2001-06-01", 324, 7, 1 + place % 3) for place in range(100)]
    sets.append(("traps", 100, "2001-06-01", 324, last_species, 1))
    survey = lines("project,collection,date,gear,species,fish", sets)
    records, tables = {"nominal_indices": {"Trap": {}}}, {"landings": LANDINGS, "survey": survey}
    assert [*found("unclear_records", tmp_path, {"Trap": {}}, records, **tables)] == expected
