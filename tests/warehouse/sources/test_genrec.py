"""The Southeast centre's general recreational estimates, by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from otolith.schemas.errors import InputError
from otolith.schemas.sources import SOURCES
from otolith.warehouse.intake.incoming import incoming
from otolith.warehouse.lake import ingest_deliveries, lake_at, query
from tests.warehouse.rules.support import RELEASED, SPECIES, Built, lines
from tests.warehouse.sources.support import SOUTH_ATLANTIC, Checked, staged

HEADER = "DS,YEAR,WAVE,NEW_STA,FL_REG,NC_REG,NEW_MODEN,SP_CODE,AB1,B2,VAR_AB1,lbsest_SECwwt"
WITH_CV = {"source": "recreational", "cv": 0.1}
ANGLERS = {"anglers": {"landings": WITH_CV}}
BOTH = ANGLERS | {"headboat": {"landings": WITH_CV}}
GULF = {"coast": "gulf"}
ESTIMATES = "year,wave,sub_reg,st,mode_fx,sp_code,landing,estrel\n"


def row(state, fish, mode="Priv", ds="MRIP", year=2001, wave=3, fl="", nc="", **more):
    rest = {"species": 7, "b2": 0, "variance": "", "lb": ""} | more
    return ds, year, wave, state, fl, nc, mode, rest["species"], fish, *[*rest.values()][1:]


def built(folder, rows, rules=None, fleets=ANGLERS, area=SOUTH_ATLANTIC, how=Built, **more):
    records = area | {"recreational": rules or {}}
    return how(folder, fleets, records, more.pop("years", None), genrec=lines(HEADER, rows), **more)


def test_modes_by_number_are_the_centres_and_not_mrips(tmp_path):
    rows = [("MRIP", 2001, "NC", mode, 7, mode) for mode in range(1, 7)]
    table = lines("DS,INT_YEAR,NEW_STA,NEW_MODE,SP_CODE,AB1", rows)
    sql = "SELECT mode FROM staging.recreational_catch ORDER BY landed_fish"
    modes = "shore", "headboat", "charter", "private", "for_hire", "private"
    assert staged(tmp_path, sql, genrec=table) == [(mode,) for mode in modes]


@settings(max_examples=5)
@given(st.lists(st.tuples(st.sampled_from(["NC", "FLE", "FLW"]), st.integers(1, 3)), max_size=8))
def test_every_row_counts_however_many_share_a_cell(tmp_path_factory, cells):
    rows = [row(state, fish) for state, fish in [("NC", 1), *cells]]
    made = built(tmp_path_factory.mktemp("rows"), rows, how=Checked)
    assert made.amounts("anglers") == {2001: 1 + sum(n for state, n in cells if state != "FLW")}


def test_the_keys_move_by_their_region(tmp_path):
    rows = [row("FLE", 1, fl=4), row("FLW", 2, fl=3), row("FLW", 4, fl=2), row("NC", 8, species=9)]
    made = built(tmp_path, rows, {"monroe": "atlantic"})
    changes = {"Total in genrec": 7, "Stock area": -6, "Monroe County": 2}
    assert made.changes("anglers", 2001) == changes
    assert built(tmp_path, rows, {"monroe": "atlantic"}, area=GULF).series("anglers") == {2001: 4}


def test_a_stock_can_end_at_hatteras_and_within_florida(tmp_path):
    rows = [row("NC", 1, nc="S"), row("NC", 2, nc="N"), row("NC", 4), row("FLW", 8, fl=3)]
    rows += [row("FLE", 16, fl=4), row("FLE", 32, fl=5), row("FLE", 64)]
    rules = {"genrec": {"hatteras": "south", "florida_regions": "3-4"}}
    made = built(tmp_path, rows, rules, how=Checked, warned_of="unclear_records")
    assert made.amounts("anglers") == {2001: 1 + 4 + 8 + 16 + 64}
    assert made.warnings.keys() == {"genrec nc_reg", "genrec fl_reg"}


HEADBOATS = [row("NC", 1), row("NC", 2, "Hbt"), row("NC", 4, "Hbt", "SRHS")]
HEADBOATS += [row("FLE/GA", 8, "Hbt", "SRHS")]


def test_headboats_count_once_whichever_sources_hold_them(tmp_path):
    assert built(tmp_path, HEADBOATS, fleets=BOTH).changes("headboat", 2001) == {
        "Total in genrec": 14,
        "Overlap with the headboat survey": -2,
    }
    own = "year,state,species,landed\n2001,GA,7,100"
    assert built(tmp_path, HEADBOATS, fleets=BOTH, headboat=own).series("headboat") == {2001: 104}
    made = built(tmp_path, HEADBOATS, {"genrec": {"surveys": "mrip"}})
    assert made.series("anglers") == {2001: 3}


def test_mrips_headboats_in_the_keys_go_in_all_years(tmp_path):
    rows = [row("FLW", fish, "Hbt", year=1984, fl=fish) for fish in (2, 3)]
    rows += [row("FLW", 1, year=1984, fl=2), row("FLE", 9, "Hbt", "SRHS", 1984)]
    made = built(tmp_path, rows, fleets=BOTH, area=GULF, years={"years": [1984, 1986]})
    assert made.series("headboat") == {1984: 2}


def test_texas_and_louisiana_stay_when_mrips_catch_comes_from_elsewhere(tmp_path):
    rows = [row("TX", 1, ds="TPWD", year=2014), row("AL", 1000, year=2014)]
    rows += [row("LA", 2, "Priv/Shore", "LA Creel", year) for year in (2013, 2014)]
    rows += [row("LA", 4, year=year) for year in (2013, 2014)]
    more = {"area": GULF, "years": {"years": [2013, 2016]}}
    assert built(tmp_path, rows, **more).series("anglers") == {2013: 4, 2014: 1003}
    more["mrip_estimates"] = ESTIMATES + "2013,3,7,22,7,7,8,0\n2014,3,7,1,7,7,16,0"
    made = built(tmp_path, rows, {"source": "mrip_estimates"}, **more)
    assert made.series("anglers") == {2013: 8, 2014: 19}


def test_the_centres_pounds_and_variances_give_the_series_and_its_cv(tmp_path):
    rows = [row("NC", 100, variance=900, lb=200), row("SC", 100, variance=400, lb=800, wave=0)]
    fleets = {"anglers": {"landings": {"source": "recreational"}}}
    assert built(tmp_path, rows, fleets=fleets).series("anglers", column="cv") == approx(
        {2001: 1300**0.5 / 200}
    )
    fleets["anglers"]["landings"]["unit"] = "lb_whole"
    made = built(tmp_path, rows, fleets=fleets)
    assert made.series("anglers") == approx({2001: 1000})
    assert made.series("anglers", column="cv") == approx({2001: (60**2 + 160**2) ** 0.5 / 1000})


def test_headboat_releases_by_proxy_and_misidentified_fish(tmp_path):
    rows = [row("NC", 10, "Cbt", b2=10), row("NC", 20, "Cbt", species=8, b2=100)]
    rows += [row("NC", 4, "Hbt", "SRHS", b2="")]
    fleets = ANGLERS | {"headboat": {"landings": WITH_CV, "discards": RELEASED | WITH_CV}}
    rules = {"headboat_releases": {"years": [2001, 2001]}}
    rules["misidentified"] = [{"species": 8, "share": 0.5}]
    assert built(tmp_path, rows, rules, fleets).series("headboat", "discards") == {2001: 12}


def test_the_species_can_have_a_code_of_its_own(tmp_path):
    area = {"species": SPECIES | {"genrec": 9}}
    made = built(tmp_path, [row("NC", 1), row("NC", 2, species=9)], area=area)
    assert made.series("anglers") == {2001: 2}


def test_the_estimates_weight_the_states_of_a_composition(tmp_path):
    fish = "collection,year,state,species,length_mm\n1,2001,NC,7,300\n2,2001,GA,7,400"
    area = SOUTH_ATLANTIC | {
        "compositions": {"headboat": {"lengths": {"min_fish": 1}}},
        "samples": {"regions": {"south": ["GA", "FL"]}},
    }
    bins = {"length_bins": {"midpoints_mm": [300, 400]}}
    made = built(tmp_path, HEADBOATS, {}, BOTH, area, Checked, years=bins, headboat_samples=fish)
    assert made.proportions == approx([4 / 12, 8 / 12])


def test_releases_that_a_survey_does_not_estimate_are_no_silent_zero(tmp_path):
    fleets = {"anglers": {"landings": WITH_CV, "discards": RELEASED | WITH_CV}}
    rows = [row("AL", 5, b2=9), row("TX", 5, ds="TPWD")]
    made = built(tmp_path, rows, {}, fleets, GULF, Checked, warned_of="unclear_records")
    assert "TPWD may not have estimated them" in made.warnings["genrec b2"]
    rows[1] = row("TX", 5, ds="TPWD", b2="")
    with pytest.raises(InputError, match=r"Fill in B2.*A part of them is known"):
        built(tmp_path, rows, {}, fleets, GULF)


def test_a_file_that_was_appended_to_itself_is_warned_of(tmp_path):
    rows = [row("NC", 3), row("SC", 5)] * 2
    made = built(tmp_path, rows, how=Checked, warned_of="repeated_records")
    assert "50% of the catch of 2001 is in copied rows. Row 4" in made.warnings["genrec"]


REFUSED = {
    "Both .* hold 2001": ([row("NC", 1)], {"mrip_estimates": ESTIMATES + "2001,3,6,37,7,7,1,0"}),
    "'SRFS'.*survey is not known": ([row("FLE", 1, ds="SRFS")], {}),
    "'Pier'.*not a known mode": ([row("NC", 1, "Pier")], {}),
    "two states together": (HEADBOATS, {"area": {"states": ["NC", "GA"]}, "fleets": BOTH}),
    "do not set Monroe County apart": ([row("FLW", 1)], {"rules": {"monroe": "atlantic"}}),
    "No row of genrec is of MRPI": ([row("NC", 1)], {"rules": {"genrec": {"surveys": "MRPI"}}}),
    "regions are 1": ([row("NC", 1)], {"rules": {"genrec": {"florida_regions": 6}}}),
    "list the other surveys": (HEADBOATS, {"fleets": {"private": {"landings": WITH_CV}}}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_catch_that_would_be_doubled_or_lost_is_refused(tmp_path, message):
    rows, more = REFUSED[message]
    with pytest.raises(InputError, match=message):
        built(tmp_path, rows, **more)


def test_a_revision_replaces_its_own_survey_year_and_state(tmp_path):
    lake = lake_at(tmp_path / "lake")
    first = [row("NC", 1), row("NC", 2, "Cbt"), row("NC", 4, "Hbt", "SRHS"), row("SC", 8)]
    for name, rows in (("first.csv", first), ("second.csv", [row("NC", 16)])):
        (tmp_path / name).write_text(lines(HEADER, rows), encoding="utf-8")
        ingest_deliveries(lake, incoming(SOURCES["genrec"], [str(tmp_path / name)], None, None))
    held = query(lake, "SELECT landed_fish FROM staging.recreational_catch ORDER BY 1")
    assert held[0].to_pylist() == [4, 8, 16]
