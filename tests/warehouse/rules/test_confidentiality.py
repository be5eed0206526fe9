"""Which cells rest on fewer than three dealers or vessels. Expected values are counted by hand."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.warehouse.rules.support import RELEASED, lines, stock_of, working

ALS = "year,state,gear,dealer,vessel,species,pounds"
LANDED = {"source": "commercial", "cv": 0.1}
FLEETS = {"boats": {"landings": LANDED}, "diving": {"landings": LANDED}}
AREA = {"states": ["NC", "SC"], "coast": "atlantic"}
HANDLINE, DIVING, UNKNOWN = 610, 760, 999


def cells(folder, fleets=FLEETS, rules=None, **tables):
    with working(stock_of(folder, fleets, AREA | (rules or {}), **tables)) as work:
        work.inputs()
        found = work.query("FROM rule_confidential_cells").to_pylist()
    return sorted((row["data_set"], row["year"], row["reason"]) for row in found)


def sales(year, gear, dealers, vessels=None, state="NC", pounds=10):
    """A record for each letter."""
    pairs = zip(dealers, vessels or [""] * len(dealers), strict=True)
    return [(year, state, gear, dealer, vessel, 1423, pounds) for dealer, vessel in pairs]


def ample(*years):
    return [
        row for year in years for gear in (HANDLINE, DIVING) for row in sales(year, gear, "abc")
    ]


def test_parties_are_counted_and_not_rows(tmp_path):
    rows = [
        *sales(2001, HANDLINE, "ababab"),
        *sales(2001, HANDLINE, "c", pounds=0),
        *sales(2002, HANDLINE, "abc", "xxy"),
        *sales(2003, HANDLINE, "abc", "xyz"),
        *sales(2004, HANDLINE, ["", ""]),
        *(row for year in range(2001, 2005) for row in sales(year, DIVING, "def")),
    ]
    assert cells(tmp_path, als=lines(ALS, rows)) == [
        ("landings.boats", 2001, "few"),
        ("landings.boats", 2002, "few"),
        ("landings.diving", 2001, "derived"),
        ("landings.diving", 2002, "derived"),
        ("reconciliation.commercial", 2001, "few"),
        ("reconciliation.commercial", 2002, "few"),
    ]


def test_a_rule_that_touches_one_dealer_hides_the_steps_but_not_the_series(tmp_path):
    rows = [*ample(2001, 2002, 2003), *sales(2001, HANDLINE, "v", state="VA")]
    rows += sales(2002, UNKNOWN, "uw")
    assert cells(tmp_path, als=lines(ALS, rows)) == [
        ("reconciliation.commercial", 2001, "few"),
        ("reconciliation.commercial", 2002, "few"),
    ]


def test_dealers_outside_the_area_or_of_unknown_gear_do_not_make_up_the_three(tmp_path):
    rows = [*ample(2001), *sales(2002, HANDLINE, "abc"), *sales(2002, DIVING, "a")]
    rows += [*sales(2002, DIVING, "def", state="VA"), *sales(2002, UNKNOWN, "ghi")]
    assert ("landings.diving", 2002, "few") in cells(tmp_path, als=lines(ALS, rows))


def test_years_that_are_worked_out_from_a_hidden_one_are_hidden(tmp_path):
    rows = [*ample(2002, 2005), *sales(2003, HANDLINE, "a", pounds=7), *sales(2003, DIVING, "abc")]
    rows += sales(2004, DIVING, "abc")
    cast = {"years": [2001, 2001], "from_years": [2002, 2003]}
    fleets = FLEETS | {"boats": {"landings": LANDED | {"interpolate": [2004], "back_cast": cast}}}
    assert cells(tmp_path, fleets, als=lines(ALS, rows)) == [
        ("landings.boats", 2001, "derived"),
        ("landings.boats", 2003, "few"),
        ("landings.boats", 2004, "derived"),
        ("landings.diving", 2003, "derived"),
        ("reconciliation.commercial", 2003, "few"),
    ]


def test_a_lone_hidden_fleet_takes_the_smallest_other_with_it(tmp_path):
    longline = 676
    rows = [*sales(2001, HANDLINE, "abc", pounds=90), *sales(2001, longline, "abc", pounds=20)]
    rows += sales(2001, DIVING, "a")
    fleets = {name: {"landings": LANDED} for name in ("handline", "longline", "diving")}
    found = cells(tmp_path, fleets, als=lines(ALS, rows))
    assert found[:-1] == [("landings.diving", 2001, "few"), ("landings.longline", 2001, "derived")]


def test_an_interpolated_blank_hides_the_steps(tmp_path):
    rows = [*ample(2001, 2002, 2003), *sales(2002, HANDLINE, "s", state="SC", pounds="")]
    rows += [*sales(2001, HANDLINE, "s", state="SC"), *sales(2003, HANDLINE, "s", state="SC")]
    rules = {"commercial": {"withheld": "interpolate"}}
    found = cells(tmp_path, rules=rules, als=lines(ALS, rows))
    assert found == [("reconciliation.commercial", 2002, "few")]


def test_logbook_discards_rest_on_the_vessels_that_released_fish(tmp_path):
    released = {2001: [4, 5, 0, ""], 2002: [4, 5, 1, ""]}
    trips = [
        (f"{year}{vessel}", vessel, year, "NC", 3477, "H", 1423, fish)
        for year, each in released.items()
        for vessel, fish in zip("wxyz", each, strict=True)
    ]
    logbook = lines("schedule,vessel,year,state,area,gear,species,discards", trips)
    discards = RELEASED | {"source": "logbook", "cv": 0.1}
    fleets = FLEETS | {"boats": {"landings": LANDED, "discards": discards}}
    assert cells(tmp_path, fleets, als=lines(ALS, ample(2001, 2002)), logbook=logbook) == [
        ("discards.boats", 2001, "few"),
        ("reconciliation.logbook", 2001, "few"),
    ]


def test_a_year_that_borrows_a_hidden_discard_rate_is_hidden(tmp_path):
    trips = [(f"1{vessel}", vessel, 2001, "NC", 3477, "H", 1423, "") for vessel in "xyz"]
    trips += [("2x", "x", 2002, "NC", 3477, "H", 1423, 4)]
    logbook = lines("schedule,vessel,year,state,area,gear,species,discards", trips)
    discards = RELEASED | {"source": "logbook", "cv": 0.1}
    fleets = FLEETS | {"boats": {"landings": LANDED, "discards": discards}}
    rules = {"logbook": {"borrow": [{"years": [2001, 2001], "from_years": [2002, 2002]}]}}
    assert cells(tmp_path, fleets, rules, als=lines(ALS, ample(2001, 2002)), logbook=logbook) == [
        ("discards.boats", 2001, "derived"),
        ("discards.boats", 2002, "few"),
        ("reconciliation.logbook", 2001, "few"),
        ("reconciliation.logbook", 2002, "few"),
    ]


def test_headboats_count_in_the_stock_area_and_for_what_they_did(tmp_path):
    rows = [(2001, "NC", "x", 5, 1), (2001, "NC", "y", 5, 1), (2001, "VA", "z", 5, 1)]
    rows += [(2002, "NC", "x", 5, 1), (2002, "SC", "y", 5, 1), (2002, "NC", "z", 5, 0)]
    rows += [(2003, "NC", vessel, 5, 1) for vessel in "xyz"]
    headboat = lines("year,state,vessel,landed,released,species", [(*row, 7) for row in rows])
    series = {"source": "recreational", "cv": 0.1}
    fleets = {"headboat": {"landings": series, "discards": series | RELEASED}}
    assert cells(tmp_path, fleets, headboat=headboat) == [
        ("discards.headboat", 2001, "few"),
        ("discards.headboat", 2002, "few"),
        ("landings.headboat", 2001, "few"),
        ("reconciliation.recreational", 2001, "few"),
        ("reconciliation.recreational", 2002, "few"),
    ]


@settings(max_examples=12)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([2002, 2003]),
            st.sampled_from(["NC", "SC", "VA"]),
            st.sampled_from([HANDLINE, DIVING]),
            st.sampled_from("abcde"),
        ),
        min_size=12,
        max_size=30,
    )
)
def test_a_catch_is_hidden_exactly_when_one_or_two_dealers_bought_it(tmp_path_factory, drawn):
    rows = [
        row for year, state, gear, dealer in drawn for row in sales(year, gear, dealer, None, state)
    ]
    found = cells(tmp_path_factory.mktemp("stock"), als=lines(ALS, [*ample(2001), *rows]))
    buyers = {}
    for year, state, gear, dealer in drawn:
        if state != "VA":
            fleet = "diving" if gear == DIVING else "boats"
            buyers.setdefault((f"landings.{fleet}", year), set()).add(dealer)
    hidden = {cell[:2] for cell in found if cell[0].startswith("landings") and cell[2] == "few"}
    assert hidden == {cell for cell, dealers in buyers.items() if len(dealers) < 3}
