"""Every record that is read is used, or counted under the first reason that leaves it out."""

import re
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from otolith.examples.simulated import TINY, write_simulated
from otolith.schemas.sources import SOURCES
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs.accounting import accounts, left_out
from otolith.warehouse.inputs.accounting.reasons import REASONS
from otolith.warehouse.inputs.models import models
from otolith.warehouse.inputs.settings.purposes import possible_purposes
from tests.warehouse.rules.support import RELEASED, lines, stock_of, working
from tests.warehouse.stocks import LANDINGS, write_stock

TRAP = {"Trap": {}}
SOUTH_ATLANTIC = {"states": ["NC", "FL"], "coast": "atlantic"}


def fates(stock_file):
    """By source, and by aim where it has two, the records of each fate."""
    found = {}
    with working(stock_file) as work:
        work.inputs()
        for account in accounts(work):
            counts = {tally.fate: account.count(tally.fate) for tally in account.tallies}
            assert sum(counts.values()) == account.read
            name = f"{account.source} {account.aim}".strip()
            found[name] = {fate: count for fate, count in counts.items() if count}
    return found


def listing(stock_file):
    with working(stock_file) as work:
        work.inputs()
        return left_out(work).to_pylist()


def test_every_source_has_an_account(tmp_path):
    possible = list(possible_purposes(write_stock(tmp_path).stock))
    assert {source for source, *_ in possible} == set(SOURCES)
    assert {purpose.query for _, purpose, _ in possible} == set(models("omissions/records"))


def test_every_fate_has_its_reason():
    queries = [*models("omissions").values(), *models("rules/fates").values()]
    sql = " ".join(query.sql for query in queries)
    given = set(re.findall(r"(?:THEN|ELSE) '(\w+)'(?! \|\| | ELSE given)|'(\w+)' AS fate", sql))
    assert {name for pair in given for name in pair} - {"", "used"} <= set(REASONS)


def test_the_simulated_records_are_all_accounted_for(tmp_path):
    written = write_simulated(tmp_path, TINY)
    stock_file = read_stock_file(tmp_path)
    found = fates(stock_file)
    assert {source: sum(found[source].values()) for source in written} == written
    assert not [source for source, counts in found.items() if "unexplained" in counts]
    unused = {source for source, counts in found.items() if "used" not in counts}
    assert unused == {"foss", "mrip_estimates", "mrip_query", "genrec"}


def test_a_remainder_that_no_reason_explains_is_reported(tmp_path, monkeypatch):
    summaries = models("omissions/records")["summaries"]
    forgetful = replace(summaries, template="FROM rule_summary_fates WHERE year > 2001")
    monkeypatch.setitem(models("omissions/records"), "summaries", forgetful)
    (row,) = listing(write_stock(tmp_path))
    assert (row["source"], row["count"], row["reason"]) == ("landings", 1, REASONS["unexplained"])


def test_summary_tables(tmp_path):
    fleets = {
        "Trap": {
            "landings": {"interpolate": [2001, 2003], "cv": 0.2},
            "age_composition": {"min_sample_size": 10},
            "length_composition": {"weight": 0},
        }
    }
    stock_file = stock_of(
        tmp_path,
        fleets,
        landings=lines(
            "fleet,year,value,unit,cv",
            [
                ("Trap", year, value, "klb_whole", 0.1)
                for year, value in enumerate(["", 5, "", 3, 9, 4, 2, 2], start=1999)
            ],
        ),
        indices="fleet,year,value,cv\nTrap,1999,1,0.2\nTrap,2001,,\nTrap,2002,1,0.2",
        age_compositions="fleet,year,sample_size,1,2\nTrap,2002,9,4,5\nTrap,2003,10,4,6",
        length_compositions="fleet,year,300,400,500\nTrap,2002,4,5,6",
        biology=lines(
            "quantity,year,1,2,3,4",
            [("Maturity", year, 0, 1, 1, 1) for year in (1990, 2000, 2003, 2005)]
            + [("Fecundity", "", 1, 2, 3, 4)],
        ),
        ageing_error=lines("true_age,read_age,probability", [(age, age, 1) for age in range(5)]),
        yields="year,yield,unit\n2001,5,t_whole",
        other_indices="fleet,year,value\nold,2001,5",
        specimens="age,total_length_mm\n1,200\n2,300",
    )
    assert fates(stock_file) == {
        "landings": {"earlier_year": 2, "blank": 1, "replaced": 1, "used": 2, "later_year": 2},
        "indices": {"earlier_year": 1, "blank": 1, "used": 1},
        "age_compositions": {"small_sample": 2, "used": 2},
        "length_compositions": {"unweighted": 3},
        "biology": {
            "unnamed_quantity": 4, "other_age": 4, "earlier_year": 3, "later_year": 3, "used": 6
        },
        "ageing_error": {"other_age": 2, "used": 3},
        "yields": {"unread": 1},
        "other_indices": {"unnamed_index": 1},
        "specimens": {"unread": 2},
    }  # fmt: skip
    rows = [(row["part"], row["count"], row["place"], row["reason"]) for row in listing(stock_file)]
    assert ("record", 2, "Trap landings; 2005-2006", REASONS["later_year"]) in rows
    assert ("value", 2, "Trap landings; 2002, 2004", REASONS["replaced_cv"]) in rows


def test_the_production_model_reaches_further_back(tmp_path):
    years = range(1997, 2005)
    stock_file = stock_of(
        tmp_path,
        TRAP,
        settings={"production": {"first_year": 1998, "indices": {"a": {}, "Trap": {}}}},
        landings=lines("fleet,year,value,unit,cv", [("Trap", y, 5, "t_whole", 0.1) for y in years]),
        indices=lines("fleet,year,value,cv", [("Trap", year, 1, 0.2) for year in years]),
        other_indices=lines("year,a,b", [(year, 1, 2) for year in years]),
    )
    assert fates(stock_file) == {
        "landings": {"earlier_year": 1, "used": 7},
        "indices": {"earlier_year": 1, "used": 7},
        "other_indices": {"earlier_year": 1, "used": 7, "unnamed_index": 8},
    }


def first_of(*reasons):
    return next((fate for fate, holds in reasons if holds), "used")


def place_and_time(species, state, year):
    return (
        ("other_species", species != 7),
        ("other_coast", state == "FLW"),
        ("other_area", state == "SC"),
        ("earlier_year", year < 2001),
        ("later_year", year > 2004),
    )


def rarely(usual, *others):
    return st.sampled_from([*usual * 3, *others])


_WHERE = rarely([7], 8), rarely(["NC", "FLE"], "FLW", "SC"), rarely([2001, 2002], 2000, 2005)
_DEALERS = st.tuples(*_WHERE, st.integers(1, 99))
_FISH = st.tuples(
    *_WHERE, rarely([700], 400, 999), rarely([300, 400], 900, ""), rarely(["yes"], "no")
)
_ANGLERS = st.tuples(*_WHERE, rarely([7, 5], 4), st.integers(1, 99))
_MRIP_PLACES = {"NC": (6, 37), "SC": (6, 45), "FLE": (6, 12), "FLW": (7, 12)}


def mixed_stock(folder, dealers, fish, anglers):
    records = SOUTH_ATLANTIC | {
        "species": {"als": 7, "tip": 7, "mrip": 7},
        "samples": {"tails": "drop"},
        "compositions": {"boats": {"lengths": {"min_fish": 3}, "gears": ["handline"]}},
    }
    fleets = {
        "boats": {"landings": {"source": "commercial", "cv": 0.1}},
        "anglers": {
            "landings": {"source": "recreational", "cv": 0.1, "modes": ["private", "charter"]}
        },
    }
    records["compositions"]["boats"]["lengths"]["by_landings"] = "none"
    return stock_of(
        folder,
        fleets,
        records,
        {"length_bins": {"midpoints_mm": [300, 400]}},
        als=lines("species,state,year,pounds,gear", [(*row, 610) for row in dealers]),
        tip=lines("species,state,year,gear,length_mm,random,interview", [(*f, 1) for f in fish]),
        mrip_estimates=lines(
            "sp_code,sub_reg,st,year,mode_fx,landing,estrel,wave",
            [(row[0], *_MRIP_PLACES[row[1]], *row[2:], 0, 3) for row in anglers],
        ),
    )


def fitted(stock_file):
    with working(stock_file) as work:
        inputs = work.inputs()
    rows = inputs.removals.to_pylist() + inputs.compositions.to_pylist()
    return [row for row in rows if 2001 <= row["year"] <= 2004]


@pytest.mark.validate
@settings(max_examples=4, phases=[Phase.generate])  # Shrinking would take minutes.
@given(
    st.lists(_DEALERS, min_size=20, max_size=40),
    st.lists(_FISH, min_size=40, max_size=60),
    st.lists(_ANGLERS, min_size=8, max_size=30, unique_by=lambda row: row[:4]),
)
def test_what_is_counted_as_left_out_can_be_deleted(tmp_path_factory, dealers, fish, anglers):
    dealers = [*dealers, (7, "NC", 2003, 50)]
    fish = [*fish, *[(7, "NC", 2003, 700, 300, "yes")] * 3, (7, "NC", 2004, 700, 300, "yes")]
    anglers = [*anglers, (7, "NC", 2003, 7, 50)]
    usable = [
        first_of(
            *place_and_time(species, state, year),
            ("no_composition", gear == 400),
            ("unassigned", gear == 999),
            ("not_random", random == "no"),
            ("no_length", length == ""),
            ("outside_bins", length == 900),
        )
        for species, state, year, gear, length, random in fish
    ]
    sampled = Counter(row[2] for row, fate in zip(fish, usable, strict=True) if fate == "used")
    expected = {
        "als": [first_of(*place_and_time(*row[:3])) for row in dealers],
        "tip": [
            "cut_off" if fate == "used" and sampled[row[2]] < 3 else fate
            for row, fate in zip(fish, usable, strict=True)
        ],
        "mrip_estimates": [
            first_of(*place_and_time(*row[:3]), ("headboat_overlap", row[3] == 4))
            for row in anglers
        ],
    }
    whole = mixed_stock(tmp_path_factory.mktemp("whole"), dealers, fish, anglers)
    assert fates(whole) == {source: Counter(each) for source, each in expected.items()}
    kept = (
        [row for row, fate in zip(rows, each, strict=True) if fate == "used"]
        for rows, each in zip((dealers, fish, anglers), expected.values(), strict=True)
    )
    assert fitted(mixed_stock(tmp_path_factory.mktemp("kept"), *kept)) == fitted(whole)


def test_dealers_records_of_relatives_and_other_sources(tmp_path):
    commercial = {
        "source": "als",
        "withheld": "leave_out",
        "misidentified": [{"species": 5, "years": [2001, 2001]}],
        "area": [{"states": ["FL"], "share_from": "logbook"}],
    }
    stock_file = stock_of(
        tmp_path,
        {"boats": {"landings": {"source": "commercial", "cv": 0.1}}},
        SOUTH_ATLANTIC | {"commercial": commercial, "logbook": {"areas": [2480]}},
        als="species,state,year,pounds\n1423,NC,2001,9\n1423,NC,2002,\n1423,NC,2002,4\n"
        "5,NC,2001,3\n5,NC,2002,3\n6,NC,2001,3\n1423,FLW,2001,8",
        foss="tsn,state,year,pounds,collection\n7,NC,2001,9,commercial\n7,NC,2001,9,recreational",
        logbook="schedule,year,state,area,gear,species,totlbs\n1,2001,FL,2480,H,1423,5\n"
        "2,2001,FL,,H,1423,5\n3,2001,NC,3477,H,1423,5\n4,2001,FL,2480,H,9,5",
    )
    assert fates(stock_file) == {
        "als": {"used": 4, "withheld": 1, "other_species": 2},
        "foss": {"other_source": 1, "not_commercial": 1},
        "logbook": {"used": 1, "no_area_or_weight": 1, "no_area_rule": 1, "other_species": 1},
    }


def test_a_logbook_has_an_account_for_each_aim(tmp_path):
    index = {"source": "logbook", "species": 1423, "gears": ["H"], "years": [2002, 2004]}
    trips = [
        (1, 2002, "NC", "H", 2, 1423, 3), (1, 2002, "NC", "H", 2, 9, ""),
        (2, 2002, "NC", "H", 9, 1423, 1), (3, 2002, "NC", "L", 2, 1423, 1),
        (4, 2002, "SC", "H", 2, 1423, 1), (5, 2001, "NC", "H", 2, 1423, 1),
        (6, 2003, "NC", "H", "", 1423, 1),
    ]  # fmt: skip
    stock_file = stock_of(
        tmp_path,
        TRAP
        | {"handline": {"landings": None, "discards": RELEASED | {"source": "logbook", "cv": 0.1}}},
        SOUTH_ATLANTIC | {"logbook": {"since": "2002-01-01", "at_most": {"lines": 5}}},
        {"standardisation": {"from_trips": {"handline": index}}},
        landings=LANDINGS,
        logbook=lines(
            "schedule,year,state,gear,numgear,species,discards,area,effort,fished",
            [(*trip, 3477, 2, 8) for trip in trips],
        ),
    )
    found = fates(stock_file)
    assert found["logbook discards"] == {
        "used": 3, "trip_limits": 1, "untaken_gear": 1, "other_area": 1, "before_discards": 1
    }  # fmt: skip
    assert found["logbook standardised indices"] == {
        "used": 3, "index_gears": 1, "no_single_trip": 1, "index_years": 1, "no_effort": 1
    }  # fmt: skip


def test_a_surveys_sets_and_aged_fish(tmp_path):
    ages = {"min_fish": 2, "by_trip": False}
    records = {
        "nominal_indices": {"reef": {"projects": ["A"]}},
        "samples": {"lengths_mm": [100, 1000]},
        "compositions": {"reef": {"ages": ages, "projects": ["A"]}},
    }
    sets = [("A", 2001, 2), ("A", 2001, 4), ("A", 2001, ""), ("A", 2002, 3), ("B", 2001, 1)]
    fish = [
        ("A", 2001, 300, 1, "yes", 1), ("A", 2001, 300, 2, "no", 1), ("A", 2001, 300, "", "yes", 1),
        ("A", 2001, 400, 3, "no", 1), ("A", 2001, 30, 1, "yes", 1), ("A", 2001, 300, 1, "yes", 0),
        ("A", 2002, 300, 1, "yes", 1), ("B", 2001, 300, 1, "yes", 1), ("A", 2001, "", "", "yes", 1),
    ]  # fmt: skip
    stock_file = stock_of(
        tmp_path,
        TRAP,
        records,
        {"surveys": {"reef": {}}, "length_bins": {"midpoints_mm": [300, 400]}},
        landings=LANDINGS,
        survey=lines(
            "project,collection,date,species,fish",
            [(one[0], place, f"{one[1]}-06-01", 7, one[2]) for place, one in enumerate(sets)],
        ),
        survey_samples=lines(
            "project,year,length_mm,age,random,quantity,collection,species",
            [(*one, 0, 7) for one in fish],
        ),
    )
    found = fates(stock_file)
    assert found["survey"] == {"used": 2, "no_catch_rate": 1, "no_spread": 1, "no_index": 1}
    assert found["survey_samples"] == {
        "used": 3, "unmatched_age": 1, "length_range": 1, "no_fish": 1, "cut_off": 1,
        "no_composition": 1, "no_length": 1,
    }  # fmt: skip


def test_what_the_estimation_steps_take(tmp_path):
    steps = {
        "life_history": {
            "conversions": [
                {"given": "fork_length_mm", "wanted": "total_length_mm", "years": [2001, 2001]}
            ],
            "growth_curves": {"females": {"sex": "female", "fleets": ["Trap"]}},
            "ageing_error": {"years": [2001, 2002]},
        },
        "standardisation": {"from_trips": {"Trap": {"species": "gag"}}},
    }
    stock_file = stock_of(
        tmp_path,
        TRAP,
        settings=steps,
        landings=LANDINGS,
        specimens="fleet,year,sex,age,fork_length_mm,total_length_mm\ntrap,2002,f,3,400,\n"
        "Trap,2002,f,,400,\nTrap,2002,m,3,400,420\nother,2001,m,,400,420",
        age_readings="specimen,year,A,B\n1,2001,3,4\n2,2001,3,\n3,2003,5,5",
        trips="fleet,trip,year,species,catch,effort\nTrap,1,2001,gag,2,1\nTrap,2,2001,gag,2,\n"
        "Pot,1,2001,gag,2,1",
    )
    found = fates(stock_file)
    assert found["specimens"] == {"used": 2, "unmeasured": 1, "unchosen": 1}
    assert found["age_readings"] == {"used": 2, "read_once": 1, "blank": 1, "unchosen": 2}
    assert found["trips"] == {"used": 1, "no_effort": 1, "unnamed_trips": 1}


@pytest.mark.parametrize(("unit", "expected"), [("fish", "unread"), ("kg_whole", "used")])
def test_weighed_fish_are_used_only_by_landings_in_weight(tmp_path, unit, expected):
    stock_file = stock_of(
        tmp_path,
        {"headboat": {"landings": {"source": "recreational", "cv": 0.1, "unit": unit}}},
        {"recreational": {"mean_weights": {"min_fish": 1}}},
        headboat="year,month,state,species,landed,released\n2001,1,NC,7,50,9\n2001,2,NC,7,40,9",
        headboat_samples="collection,year,state,species,length_mm,weight_kg\n1,2001,NC,7,400,2",
    )
    assert fates(stock_file) == {"headboat": {"used": 2}, "headboat_samples": {expected: 1}}


def test_the_centres_estimates_are_counted_in_their_own_table(tmp_path):
    rows = [
        ("MRIP", "NC", "Priv", 7), ("MRIP", "NC", "Hbt", 7), ("SRHS", "NC", "Hbt", 7),
        ("SRHS", "FLE", "Hbt", 7), ("TPWD", "TX", "Priv", 7), ("MRIP", "NC", "Priv", 8),
    ]  # fmt: skip
    stock_file = stock_of(
        tmp_path,
        {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}},
        SOUTH_ATLANTIC,
        genrec=lines("DS,NEW_STA,NEW_MODEN,SP_CODE,YEAR,AB1", [(*row, 2001, 50) for row in rows]),
        headboat="year,state,species,landed\n2001,NC,7,50",
    )
    assert fates(stock_file) == {
        "genrec": {
            "used": 2, "headboat_overlap": 1, "other_survey": 1, "other_coast": 1,
            "other_species": 1,
        },
        "headboat": {"used": 1},
    }  # fmt: skip


def test_disabled_fish_and_those_of_the_other_coast_by_county(tmp_path):
    fish = [("NC", "", "N"), ("NC", "", "Y"), ("FL", "PINELLAS", "N"), ("FL", "DUVAL", "N")]
    asked = {"Trap": {"lengths": {"min_fish": 1}, "gears": ["handline"]}}
    stock_file = stock_of(
        tmp_path,
        TRAP,
        SOUTH_ATLANTIC | {"compositions": asked},
        {"length_bins": {"midpoints_mm": [300, 400]}},
        landings=LANDINGS,
        tip=lines(
            "state,county,is_disabled,interview,year,species,gear,length_mm",
            [(*one, 1, 2001, 7, 700, 300) for one in fish],
        ),
    )
    assert fates(stock_file)["tip"] == {"used": 2, "disabled": 1, "other_coast": 1}


def test_values_of_used_records_that_no_fleet_reads(tmp_path):
    stock_file = stock_of(
        tmp_path,
        {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}},
        mrip_estimates="year,wave,sp_code,st,mode_fx,landing,land_var,estrel\n"
        "2001,3,7,37,7,10,4,5\n2002,3,7,37,7,10,,6\n2003,3,7,37,7,10,,0",
    )
    assert [(row["count"], row["place"], row["reason"]) for row in listing(stock_file)] == [
        (1, "mode private; 2001", REASONS["replaced_variance"]),
        (2, "mode private; 2001-2002", REASONS["untaken_discards"]),
    ]


def test_the_ages_of_a_thin_year_are_listed_though_its_lengths_count(tmp_path):
    fish = [(2001, 1), (2001, 2), (2002, 1), (2002, "")]
    asked = {"lengths": {"min_fish": 2}, "ages": {"min_fish": 2}, "gears": ["handline"]}
    stock_file = stock_of(
        tmp_path,
        TRAP,
        {"compositions": {"Trap": asked}},
        {"length_bins": {"midpoints_mm": [300, 400]}},
        landings=LANDINGS,
        tip=lines(
            "year,age,interview,species,gear,length_mm", [(*f, 1, 7, 700, 300) for f in fish]
        ),
    )
    (row,) = listing(stock_file)
    assert (row["part"], row["count"], row["place"]) == ("value", 1, "Trap ages; 2002")
