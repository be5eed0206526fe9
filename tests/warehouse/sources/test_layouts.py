"""Extracts with the providers' own headings and codes, and codes that nobody has listed."""

import pytest
from pytest import approx

from otolith.schemas.errors import InputError
from tests.warehouse.rules.support import RELEASED, SPECIES, lines
from tests.warehouse.sources.support import SOUTH_ATLANTIC, Checked, staged
from tests.warehouse.stocks import LANDINGS

BINS = {"length_bins": {"midpoints_mm": [300, 400]}}
FISH = {
    "ID": 1, "YEAR": 2001, "STATE_LANDED": "NORTH CAROLINA", "COUNTY_LANDED": "",
    "FISHING_MODE": "COMMERCIAL", "IS_DISABLED": "N", "BIAS_TYPE": "NO BIAS KNOWN",
    "LAND_STANDARD_GEAR_NAME": "LINES HAND", "OBS_STANDARD_SPECIES_CODE": "007",
    "LENGTH1_MM": 300, "LENGTH_TYPE1": "TOTAL LENGTH", "SAMPLE_RANDOM": "YES",
    "SUB_SAMPLE_RANDOM": "", "OBS_WEIGHT_KG": 0, "CONDITION_TYPE": "ROUND (WHOLE)",
}  # fmt: skip
FLORIDA = {"STATE_LANDED": "FLORIDA"}
GEAR = "LAND_STANDARD_GEAR_NAME"


def tip(*fish):
    return lines(",".join(FISH), ([f'"{v}"' for v in (FISH | each).values()] for each in fish))


def sampled(folder, *fish, records=None, warned_of="unclear_records"):
    compositions = {"handline": {"lengths": {"min_fish": 1, "by_trip": False}}}
    records = SOUTH_ATLANTIC | {"compositions": compositions} | (records or {})
    tables = {"tip": tip(*fish), "landings": LANDINGS.replace("Trap", "handline")}
    return Checked(folder, {"handline": {}}, records, BINS, warned_of=warned_of, **tables)


def long(changes):
    return changes | {"LENGTH1_MM": 400}


def test_each_fish_that_should_count_does_and_no_other(tmp_path):
    counted = [{GEAR: gear} for gear in (700, "REEL; ELECTRIC OR HYDRAULIC", "TROLL LINE, MANUAL")]
    counted += [{"LENGTH_TYPE1": "MAX TOTAL LENGTH"}, FLORIDA | {"COUNTY_LANDED": "ST JOHNS"}]
    left_out = [
        {"IS_DISABLED": "Y"},
        {"SAMPLE_RANDOM": "NO"},
        {"SUB_SAMPLE_RANDOM": "N"},
        {"BIAS_TYPE": "SIZE BIAS"},
        {"LENGTH_TYPE1": "NO LENGTH"},
        {"FISHING_MODE": "TOURNAMENT"},
        {GEAR: "SPEARS; DIVING"},
        {GEAR: "CAST NETS"},
        FLORIDA | {"COUNTY_LANDED": "PINELLAS"},
        {"STATE_LANDED": "TEXAS", "LENGTH_TYPE1": "DISC WIDTH"},
        {"OBS_STANDARD_SPECIES_CODE": 8, "STATE_LANDED": "GUAM", "CONDITION_TYPE": "TAILS"},
    ]
    made = sampled(tmp_path, long({}), *counted, *map(long, left_out))
    assert made.proportions == approx([5 / 6, 1 / 6])
    assert made.warnings == {}


def test_each_unknown_code_of_the_stocks_own_fish_is_named(tmp_path):
    left_out = {
        "state is 'N CAR' are left out": {"STATE_LANDED": "N CAR"},
        "county is 'MONROE' are left out": FLORIDA | {"COUNTY_LANDED": "MONROE"},
        "mode is 'OBSERVER' count in no": {"FISHING_MODE": "OBSERVER"},
        "is_disabled is 'X' are left out": {"IS_DISABLED": "X"},
        "random is 'QUOTA' count as not random": {"SAMPLE_RANDOM": "QUOTA"},
        "bias_type is 'ODD' count as not random": {"BIAS_TYPE": "ODD"},
        "length_type is 'curved_fork' count as not": {"LENGTH_TYPE1": "CURVED FORK LENGTH"},
        "gear is 'BANDIT' count as the gear `other`": {GEAR: "BANDIT"},
    }
    counted = {
        "length_type is blank are taken to have": {"LENGTH_TYPE1": ""},
        "condition is 'CORE' count as not weighed": {"CONDITION_TYPE": "CORE", "OBS_WEIGHT_KG": 1},
    }
    placed = FLORIDA | {"COUNTY_LANDED": "DUVAL"}
    made = sampled(tmp_path, placed, *counted.values(), *map(long, left_out.values()))
    assert made.proportions == [1, 0]
    said = " ".join(made.warnings.values())
    assert [words for words in left_out | counted if words not in said] == []


@pytest.mark.parametrize("listed", [700, "lines hand"])
def test_a_gears_code_and_name_stand_for_each_other(tmp_path, listed):
    gears = {"gears": {"handline": {"tip": listed}}}
    fish = {}, long({GEAR: 700}), long({GEAR: "ROD AND REEL"})
    assert sampled(tmp_path, *fish, records=gears, warned_of=None).proportions == [0.5, 0.5]


@pytest.mark.parametrize(
    ("fish", "message"),
    [
        ([{}, FLORIDA], "row 3.*Florida has two coasts"),
        ([{"SAMPLE_RANDOM": "RND"}], "'RND'.*This code is not known"),
    ],
)
def test_a_doubt_that_takes_out_all_of_floridas_fish_or_all_fish_is_refused(
    tmp_path, fish, message
):
    with pytest.raises(InputError, match=message):
        sampled(tmp_path, *fish)


def test_of_tips_headings_for_one_thing_the_right_one_is_read(tmp_path):
    fish = {"SAMPLE_ID": 5, "OBS_ID": 6, "SEX": 2, "SEX_NAME": "FEMALE", "DEALER_CODE": "D1"}
    fish |= FISH | {"LAND_STANDARD_GEAR": 700, "MATURITY_STAGE": "IMMATURE", "LAND_WEIGHT": 80}
    sql = "SELECT specimen, sex, dealer, gear_code, is_mature, trip_whole_lb FROM staging.samples"
    rows = staged(tmp_path, sql, tip=lines(",".join(fish), [fish.values()]))
    assert rows == [("6", "female", "D1", "LINES HAND", False, None)]


CFLP = "SCHEDULE_NUMBER,LAND_DATE,ST_ABRV,REGION,AREA_FISHED,GEAR,NUMGEAR,EFFORT,FISHED,COMMON_NAME"
CFLP += ",CATCH_TYPE,TOTAL_WHOLE_POUNDS"


def indexed(folder, *trips):
    rows = [(n, "2001-06-03", *trip[:2], 1, "H", 1, 1, 1, "GAG", *trip[2:]) for n, trip in trips]
    records = SOUTH_ATLANTIC | {"species": SPECIES | {"logbook": "gag"}}
    index = {"from_trips": {"Trap": {"source": "logbook", "species": "gag"}}}
    tables = {"logbook": lines(CFLP, rows), "landings": LANDINGS, "warned_of": "unclear_records"}
    return Checked(folder, {"Trap": {}}, records, {"standardisation": index}, **tables)


def test_logbook_trips_go_by_their_region_and_only_catch_is_landed(tmp_path):
    trips = [("FL", "SATL", "CATCH", 1), ("FL", "GOM", "CATCH", 2), ("NC", "SATL", "BAIT", 4)]
    made = indexed(tmp_path, *enumerate([*trips, ("XX", "SATL", "CATCH", 8)]))
    assert made.inputs.records["logbook"]["catch"].to_pylist() == [1, 0]
    assert made.warnings.keys() == {"logbook catch_type", "logbook state"}
    with pytest.raises(InputError, match=r"records\.logbook\.areas"):
        indexed(tmp_path, (1, ("FL", "", "CATCH", 1)))


def test_a_logbook_without_a_column_of_catch_is_refused(tmp_path):
    with pytest.raises(InputError, match="no column 'totlbs' or 'gutted' or 'discards'"):
        staged(tmp_path, "", logbook="year,area,gear,species,LBS_LANDED\n2001,3477,H,1423,5")


ALS = "YEARLAND,ALSSTATE,NMFS_CODE,POUNDS,condition\n2001,36,1423,1,\n"
DEALERS = {"all": {"landings": {"source": "commercial", "cv": 0.1}}}


def test_an_unknown_state_matters_only_to_a_stock_that_it_could_belong_to(tmp_path):
    als = ALS + "2001,33,1423,2,\n2001,55,1423,4,\n2001,99,1416,8,fillets"
    made = Checked(tmp_path, DEALERS, SOUTH_ATLANTIC, als=als, warned_of="unclear_records")
    assert made.amounts("all") == {2001: 1}
    assert made.warnings.keys() == {"als state"}
    assert "state is '33' are left out: 1, from row 3" in made.warnings["als state"]
    everywhere = Checked(tmp_path, DEALERS, als=als, warned_of="unclear_records")
    assert (everywhere.amounts("all"), everywhere.warnings) == ({2001: 7}, {})


def test_pounds_of_an_unknown_condition_are_not_taken_as_whole(tmp_path):
    with pytest.raises(InputError, match="row 3: This condition is neither whole nor gutted"):
        Checked(tmp_path, DEALERS, als=ALS + "2001,36,1423,2,fillets")


ANGLERS = {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}}
CATCH = "year,wave,sub_reg,st,mode_fx,id_code,strat_id,psu_id,sp_code,claim,harvest,release,wp_int"


def test_mrips_repeated_rows_all_count_and_its_unknown_codes_are_kept(tmp_path):
    rows = [(6, 37, 7, 1, 7), (6, 37, 7, 1, 7), (6, 99, 7, 2, 7), (6, 37, 9, 3, 8)]
    rows = [(2001, 3, *each[:4], "A", "a", each[4], 1, 0, 0, 10) for each in rows]
    catch = {"mrip_catch": lines(CATCH, rows), "warned_of": "unclear_records"}
    made = Checked(tmp_path, ANGLERS, SOUTH_ATLANTIC, **catch)
    assert made.amounts("anglers") == {2001: 20}
    assert made.warnings.keys() == {"mrip_catch state"}
    with pytest.raises(InputError, match=r"row 5.*'9'.*not a known mode"):
        Checked(tmp_path, ANGLERS, {"species": {"mrip": 8}}, **catch)


def test_a_fish_without_a_survey_weight_stands_for_none_and_is_named(tmp_path):
    size = "year,wave,sub_reg,st,mode_fx,id_code,sp_code,lngth,wgt,wp_size\n"
    size += "2001,3,6,37,7,1,7,300,,2\n2001,3,6,37,7,2,7,400,,"
    records = {"compositions": {"Trap": {"modes": ["private"], "lengths": {"min_fish": 1}}}}
    records["samples"] = {"length_type": "fork"}
    tables = {"mrip_size": size, "landings": LANDINGS, "warned_of": "unclear_records"}
    made = Checked(tmp_path, {"Trap": {}}, records, BINS, **tables)
    assert made.proportions == [1, 0]
    assert "wp_size is blank count in no composition: 1" in made.warnings["mrip_size wp_size"]


QUERY = "Year,Common Name,State,Observed Harvest (A),Reported Harvest (B1),Released Alive (B2)\n"


def test_a_dot_in_a_query_export_is_no_fish_and_a_blank_is_unknown(tmp_path):
    fleets = {
        "anglers": ANGLERS["anglers"] | {"discards": RELEASED | ANGLERS["anglers"]["landings"]}
    }
    export = QUERY + '2001,7,NC,5,".",3\n2002,7,NC,".",6,"."\n2003,7,NC,".",".",4'
    made = Checked(tmp_path, fleets, mrip_query=export)
    assert made.amounts("anglers") == {2001: 5, 2002: 6, 2003: 0}
    assert made.amounts("anglers", "discards") == {2001: 3, 2002: 0, 2003: 4}
    with pytest.raises(InputError, match="in 2001 are unknown"):
        Checked(tmp_path, ANGLERS, mrip_query=QUERY + "2001,7,NC,5,,3")


def test_noaas_yearly_estimates_call_the_year_wave_7(tmp_path):
    table = 'year,wave,st,mode_fx,sp_code,landing,estrel\n2019,7,9,7,7,"1,508","1,861,182"'
    sql = "SELECT wave, landed_fish FROM staging.recreational_catch"
    assert staged(tmp_path, sql, mrip_estimates=table) == [(None, 1508)]


def test_the_two_nets_of_a_tow_are_one_set(tmp_path):
    nets = [(1, 1, 7, 2), (1, 2, 7, 4), (3, 3, 7, 2), (3, 4, 8, 9), (5, 5, 8, 1), (5, 6, 8, 1)]
    rows = [(f'="{tow}"', f'="{net}"', "05-31-2001", *caught) for tow, net, *caught in nets]
    catch = lines("EVENTNAME,COLLECTIONNUMBER,DATE,SPECIESCODE,NUMBERTOTAL", rows)
    fish = "COLLECTIONNUMBER,YEAR,SPECIESCODE,LENGTH_MM\n1,2001,7,300\n2,2001,7,300\n3,2001,7,400"
    records = {"nominal_indices": {"trawl": {}}}
    records["compositions"] = {"trawl": {"lengths": {"min_fish": 1}}}
    tables = {"survey": catch, "survey_samples": fish, "landings": LANDINGS}
    made = Checked(tmp_path, {"Trap": {}}, records, BINS | {"surveys": {"trawl": {}}}, **tables)
    (index,) = made.inputs.indices.to_pylist()
    # Tows of 6, 2 and 0 fish, whose variance is 28 / 3.
    assert (index["value"], index["cv"]) == approx((8 / 3, (28 / 9) ** 0.5 / (8 / 3)))
    assert made.proportions == [0.75, 0.25]
    assert set(made.inputs.compositions["sample_size"].to_pylist()) == {2}


@pytest.mark.parametrize(
    ("name", "is_doubted"),
    [
        ("BLACK SEA BASS.", True),
        ('"SEA BASS, BLACK"', True),
        ("BLACK SEABASS", True),
        ("BANK SEA BASS", False),
    ],
)
def test_a_name_that_is_nearly_the_stocks_is_left_out_with_a_warning(tmp_path, name, is_doubted):
    rows = [(2001, "NC", "Black Sea Bass", 1000), (2001, "SC", name, 500)]
    made = Checked(
        tmp_path,
        {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}},
        {"species": {"mrip": "BLACK SEA BASS"}},
        warned_of="unclear_records",
        mrip_query=lines("Year,State,Common Name,Total Harvest (A+B1)", rows),
    )
    assert made.amounts("anglers") == {2001: 1000}
    assert ("records.species.mrip" in made.warnings.get("mrip_query species", "")) is is_doubted
