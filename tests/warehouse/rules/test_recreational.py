"""MRIP and the headboat survey, against SEDAR 10's tables and by hand."""

import pytest
from pytest import approx

from otolith.schemas.errors import InputError
from tests.warehouse.rules.support import RELEASED, Built, gag_table, lines, stock_of, working

CATCH = (
    "year,wave,sub_reg,st,mode_fx,id_code,strat_id,psu_id,sp_code,claim,harvest,release,wp_int\n"
)
TRIPS = "year,wave,sub_reg,st,mode_fx,id_code,cnty,mode_f,wp_int\n"
ESTIMATES = "year,wave,sub_reg,st,mode_fx,sp_code,landing,estrel,land_var\n"
HEADBOAT = "year,state,species,landed,released\n"
QUERY = "Year,Common Name,Geographic Area,Fishing Mode,Cumulative Through,Total Harvest (A+B1)\n"
FROM_RECORDS = {"source": "recreational"}
WITH_CV = FROM_RECORDS | {"cv": 0.1}
ANGLERS = {"anglers": {"landings": WITH_CV}}
BOTH = ANGLERS | {"headboat": {"landings": WITH_CV, "discards": RELEASED | WITH_CV}}
SOUTH_ATLANTIC = {"states": ["NC", "SC", "GA", "FL"], "coast": "atlantic"}
GAG_YEARS = {"years": [1981, 2004]}


def built(folder, rules=None, fleets=ANGLERS, settings=None, **tables):
    headers = {"mrip_catch": CATCH, "mrip_trip": TRIPS, "mrip_estimates": ESTIMATES}
    for source, header in (headers | {"headboat": HEADBOAT}).items():
        if tables.get(source, "").strip()[:1].isdigit():
            tables[source] = header + "\n".join(tables[source].split())
    return Built(folder, fleets, SOUTH_ATLANTIC | {"recreational": rules or {}}, settings, **tables)


def test_the_cv_counts_every_sampling_unit_and_joins_a_fleets_modes(tmp_path):
    rows = """
        2001,3,6,37,7,1,A,a,7,1,1,0,10 2001,3,6,37,5,2,A,a,7,1,0,0,10 2001,3,6,37,7,3,A,b,7,0,6,0,10
        2001,3,6,37,7,4,A,c,,0,0,0,10 2001,3,6,37,7,5,B,a,7,1,0,0,10"""
    made = built(tmp_path, fleets={"anglers": {"landings": FROM_RECORDS}}, mrip_catch=rows)
    # Units of 30, 60 and 0 in one stratum, and a lone one of 10.
    assert made.series("anglers") == {2001: 100}
    assert made.series("anglers", column="cv") == approx({2001: (1.5 * 1800) ** 0.5 / 100})


KEYS = (
    "2001,1,6,12,7,1,A,a,7,1,0,0,10 2001,1,7,12,7,2,B,a,7,2,0,0,10 2001,1,7,12,7,3,B,b,7,4,0,0,10"
)
KEYS_TRIPS = "2001,1,7,12,7,2,087,8,10 2001,1,7,12,7,3,103,8,10"


def test_monroe_county_moves_to_the_atlantic(tmp_path):
    made = built(tmp_path, {"monroe": "atlantic"}, mrip_catch=KEYS, mrip_trip=KEYS_TRIPS)
    assert made.changes("anglers", 2001) == {
        "Total in mrip_catch": 70,
        "Stock area": -60,
        "Monroe County": 20,
    }


def test_mrip_headboats_go_where_the_survey_counts_them(tmp_path):
    rows = "2001,3,6,37,4,7,50,5,1 2002,3,6,37,4,7,60,6,1 2001,3,6,37,7,7,9,0,1"
    made = built(tmp_path, fleets=BOTH, mrip_estimates=rows, headboat="2001,NC,7,40,4")
    assert made.series("headboat") == {2001: 40, 2002: 60}
    assert made.series("headboat", "discards") == {2001: 4, 2002: 6}


def test_black_grouper_north_of_florida_are_gag(tmp_path):
    rows = "2001,3,6,37,7,7,10,0,1 2001,3,6,37,7,8,4,0,1 2001,3,6,12,7,8,100,0,1"
    rules = {"misidentified": [{"species": 8, "states": ["NC", "SC", "GA"], "share": 0.5}]}
    assert built(tmp_path, rules, mrip_estimates=rows).series("anglers") == {2001: 12}


@pytest.mark.validate
def test_gag_intercepts_give_the_printed_charter_share(tmp_path):
    shares = [
        {"charter_share": float(row["proportion_charter"]), "intercepts": int(row["n_intercepts"])}
        for row in gag_table("mrfss_headboat_share_1981_1985")
    ]
    rows = "1985,3,6,37,6,7,1,0,1 1986,3,6,37,6,7,1,0,1"
    made = built(
        tmp_path, {"for_hire": {"shares": shares}}, ANGLERS, GAG_YEARS, mrip_estimates=rows
    )
    assert made.series("anglers") == approx({1985: 0.4138, 1986: 1}, abs=5e-5)


def test_the_charter_share_can_come_from_the_interviews(tmp_path):
    catch = [(1983, 3, 6, 37, 6, n, "A", n, 7 if n < 58 else 8, 1, 0, 0, 1) for n in range(70)]
    trips = [(1983, 3, 6, 37, 6, n, 1, 7 if n < 24 else 6, 1) for n in range(70)]
    tables = {"mrip_catch": lines("", catch), "mrip_trip": lines("", trips)}
    made = built(tmp_path, {"for_hire": {}}, ANGLERS, GAG_YEARS, **tables)
    assert made.series("anglers") == approx({1983: 24})


@pytest.mark.validate
def test_gag_charter_catch_gives_the_printed_release_ratios(tmp_path):
    charter = gag_table("mrfss_charter_releases")
    printed = {int(row["year"]): row for row in gag_table("recreational_catch")[-24:]}
    landed = {year: float(row["headboat_landed_thousand_fish"]) for year, row in printed.items()}
    made = built(
        tmp_path,
        {"headboat_releases": {"years": [1981, 2004], "periods": [1981, 1985, 1992, 1999]}},
        BOTH,
        GAG_YEARS,
        mrip_estimates=lines(
            "", [(r["year"], "", 6, 37, 5, 7, r["ab1_fish"], r["b2_fish"], 1) for r in charter]
        ),
        headboat=lines("", [(year, "NC", 7, fish, "") for year, fish in landed.items()]),
    )
    released = made.series("headboat", "discards")
    ratios = [released[year] / landed[year] for year in (1981, 1985, 1992, 1999)]
    assert ratios == approx([0.002, 0.233, 0.555, 0.901], abs=5e-4)
    for year, row in printed.items():
        caught = float(row["headboat_landed_plus_released_thousand_fish"])
        assert landed[year] + released[year] == approx(caught, abs=0.015)


def test_a_yearly_proxy_is_scaled_to_what_headboats_recorded(tmp_path):
    made = built(
        tmp_path,
        {"headboat_releases": {"years": [2001, 2001], "scaled_over": [2002, 2003]}},
        BOTH,
        mrip_estimates="2001,3,6,37,5,7,10,30,1 2002,3,6,37,5,7,10,10,1 2003,3,6,37,5,7,10,30,1",
        headboat="2001,NC,7,100,1 2002,NC,7,100,40 2003,NC,7,200,120",
    )
    assert made.series("headboat", "discards") == approx(
        {2001: 100 * 3 * 0.5 / 2, 2002: 40, 2003: 120}
    )


WAVES = """
    2001,2,6,12,7,7,300,0,900 2002,1,6,12,7,7,10,0,1 2002,2,6,12,7,7,40,0,1 2003,1,6,12,7,7,30,0,1
    2003,5,6,12,7,7,160,0,1 2001,2,6,37,7,7,100,0,700"""
FIRST_WAVE = {"year": 2001, "wave": 1, "from_years": [2002, 2003], "states": ["FL"]}


@pytest.mark.parametrize(("method", "added"), [("ratio", 300 * 40 / 200), ("mean", 20)])
def test_a_missing_wave_is_filled_and_keeps_the_years_cv(tmp_path, method, added):
    rules = {"missing_waves": [FIRST_WAVE | {"method": method}]}
    made = built(tmp_path, rules, {"anglers": {"landings": FROM_RECORDS}}, mrip_estimates=WAVES)
    assert made.series("anglers") == approx({2001: 400 + added, 2002: 50, 2003: 190})
    assert made.series("anglers", column="cv")[2001] == approx(40 / 400)


def test_mean_weights_come_from_the_finest_cell_with_enough_fish(tmp_path):
    weighed = [(2001, 3, 37, 7, kg, 0) for kg in (1, 3)] + [(2001, 3, 37, 7, 50, 1)]
    weighed += [(2001, 4, 37, 7, 8, 0), (2001, 3, 45, 7, 12, 0)]
    sizes = lines(
        "year,wave,st,mode_fx,wgt,wgt_imp,sub_reg,id_code,sp_code,lngth,wp_size",
        [(*fish, 6, 1, 7, "", 1) for fish in weighed],
    )
    rows = "2001,3,6,37,7,7,10,0,1 2001,4,6,37,7,7,100,0,1 2002,3,6,37,7,7,1000,0,90000"
    fleets = {"anglers": {"landings": FROM_RECORDS | {"unit": "kg_whole"}}}
    rules = {"mean_weights": {"min_fish": 2}}
    made = built(tmp_path, rules, fleets, mrip_estimates=rows, mrip_size=sizes)
    assert made.series("anglers") == approx({2001: 10 * 2 + 100 * 4, 2002: 1000 * 6})
    # Four fish of 1, 3, 8 and 12 kg have a mean of 6, whose variance is 74 / 3 / 4.
    variance = 6**2 * 90000 + 1000**2 * 74 / 12 - 90000 * 74 / 12
    assert made.series("anglers", column="cv")[2002] == approx(variance**0.5 / 6000)


TWO_CALIBRATIONS = ESTIMATES.replace("\n", ",calibration\n") + (
    "2001,3,6,37,7,7,10,0,1,CHTS\n2002,3,6,37,7,7,30,0,1,"
)


def test_one_calibration_is_chosen(tmp_path):
    made = built(tmp_path, {"calibration": "chts"}, mrip_estimates=TWO_CALIBRATIONS)
    assert made.series("anglers") == {2001: 10}


NC = "2001,3,6,37,7,7,10,0,1"
BY_REGION = {"query_regions": "South Atlantic"}
ALL_MODES = QUERY + "2001,7,SOUTH ATLANTIC,ALL MODES COMBINED,ANNUAL,9\n"
REFUSED = {
    "CHTS and FES, which are never mixed": {"mrip_estimates": TWO_CALIBRATIONS},
    "They have FES": {"mrip_estimates": NC, "rules": {"calibration": "CHTS"}},
    "Both mrip_catch and mrip_estimates hold 2001": {
        "mrip_estimates": NC,
        "mrip_catch": "2001,3,6,37,7,1,A,a,7,1,0,0,10",
    },
    "row 3: Row 2 of mrip_estimates.csv holds the same": {
        "mrip_estimates": f"{NC} 2001,,6,37,7,7,10,0,1"
    },
    "row 3: Row 2 of mrip_query.csv holds the same": {
        "mrip_query": ALL_MODES + "2001,7,SOUTH ATLANTIC,SHORE,ANNUAL,2",
        "rules": BY_REGION,
    },
    "only part of 2001": {"mrip_query": ALL_MODES.replace("ANNUAL", "AUGUST"), "rules": BY_REGION},
    "row 4: mrip_trip lacks this interview": {
        "mrip_catch": KEYS,
        "mrip_trip": KEYS_TRIPS.split()[0],
        "rules": {"monroe": "atlantic"},
    },
    "do not set Monroe County apart": {
        "mrip_estimates": "2001,3,6,12,7,7,10,0,1",
        "rules": {"monroe": "atlantic"},
    },
    "No fleet takes the mode private": {
        "mrip_estimates": NC,
        "fleets": {"shore": ANGLERS["anglers"]},
    },
    "headboat in 2001 are unknown.*headboat_releases": {
        "mrip_estimates": NC,
        "headboat": "2001,NC,7,40, 2002,NC,7,40,4",
        "fleets": BOTH,
    },
    "Set records.recreational.headboat_areas": {"headboat": "2001,FL,7,40,4"},
    "FL has catch in this wave": {
        "mrip_estimates": f"{WAVES} 2001,1,6,12,7,7,1,0,1",
        "rules": {"missing_waves": [FIRST_WAVE]},
    },
    "Too few fish were weighed": {
        "mrip_estimates": NC,
        "fleets": {"anglers": {"landings": WITH_CV | {"unit": "lb_whole"}}},
    },
}


@pytest.mark.parametrize("message", REFUSED)
def test_catch_that_would_be_mixed_doubled_or_lost_is_refused(tmp_path, message):
    with pytest.raises(InputError, match=message):
        built(tmp_path, **REFUSED[message])


def test_sampled_fish_are_placed_and_converted(tmp_path):
    tip = """\
id,year,state,county,area,gear,species,length_mm,length_type,weight_kg,condition
1,2001,NC,,,700,7,500,FORK LENGTH,2,GUTTED - HEAD ON
2,2001,NC,,,000,7,600,,0,
3,2001,FL,Monroe,,700,7,600,,,
4,2001,FL,Monroe,2,700,7,600,,,
5,2001,FL,Monroe,1,661,7,700,,,
6,2001,NC,,,700,7,2000,,,
7,2001,VA,,,700,7,600,,,"""
    samples = {"length_from": {"fork": {"slope": 1.0341}}, "lengths_mm": [300, 1500]}
    records = SOUTH_ATLANTIC | {"samples": samples | {"tip_areas": 1, "border_counties": "Monroe"}}
    with working(stock_of(tmp_path, ANGLERS, records, {"whole_per_gutted": 1.5}, tip=tip)) as work:
        fish = work.query("SELECT gear, model_length_mm, whole_kg FROM rule_samples ORDER BY trip")
    assert fish.to_pydict() == {
        "gear": ["handline", "handline", "diving"],
        "model_length_mm": approx([517.05, 600, 700]),
        "whole_kg": [3, None, None],
    }
