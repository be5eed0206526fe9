"""Worked examples. The model has ages 1 to 3, and length bins at 300, 400 and 500 mm."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.schemas.errors import InputError
from otolith.warehouse.inputs.checks import examine
from tests.warehouse.rules.support import lines, stock_of, working
from tests.warehouse.stocks import LANDINGS

BINS = {"length_bins": {"midpoints_mm": [300, 400, 500]}}
ANY_SIZE = {"min_fish": 1}
TIP = "interview,year,state,gear,species,length_mm,quantity"
ALS = "year,state,gear,species,pounds\n2001,NC,610,1423,1000\n2001,FLE,610,1423,3000"
SUMMARY = {"fleets": {"handline": {}}, "landings": LANDINGS.replace("Trap", "handline")}
DEALERS = {"fleets": {"handline": {"landings": {"source": "commercial", "cv": 0.1}}}, "als": ALS}


def tip(*rows, more=""):
    """Each row is a trip, a state, a length, a number of fish and any more columns."""
    return lines(TIP + more, ((trip, 2001, state, 700, 7, *rest) for trip, state, *rest in rows))


@pytest.fixture
def make(tmp_path):
    def make(sampled, fleets, samples=None, settings=BINS, name="handline", **tables):
        records = {"compositions": {name: sampled}, "samples": samples or {}}
        stock_file = stock_of(tmp_path, fleets, records, settings, **tables)
        with stock_file.locating_errors(), working(stock_file) as work:
            rows = work.inputs().compositions.to_pylist()
            sizes = work.query("FROM rule_sample_sizes ORDER BY measure, year").to_pylist()
        made = {"rows": rows, "sizes": sizes, "stock_file": stock_file}
        for row in rows:
            made.setdefault(row["measure"], []).append(row["proportion"])
        return made

    return make


def shares(*amounts):
    return pytest.approx([amount / sum(amounts) for amount in amounts])


def test_lengths_are_converted_then_rounded_with_halves_going_up(make):
    # 1.25 * 272 + 5 = 345, which rounds to 350, the lower edge of the second bin.
    fish = tip(
        (1, "NC", 272, 1, "fork"),
        (1, "NC", 344.9, 2, "total"),
        (1, "NC", 445, 4, ""),
        more=",length_type",
    )
    samples = {"length_from": {"fork": {"slope": 1.25, "intercept_mm": 5}}}
    rounded = make(
        {"lengths": ANY_SIZE}, samples=samples | {"round_to_mm": 10}, tip=fish, **SUMMARY
    )
    assert rounded["length"] == shares(2, 1, 4)
    assert make({"lengths": ANY_SIZE}, samples=samples, tip=fish, **SUMMARY)["length"] == shares(
        3, 4, 0
    )


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ({}, (1 + 2, 0, 4 + 8)),
        ({"tails": "drop"}, (2, 0, 4)),
        ({"lengths_mm": [250, 600]}, (2, 0, 4 + 8)),
    ],
)
def test_tails_are_pooled_or_dropped(make, samples, expected):
    fish = tip((1, "NC", 249, 1), (1, "NC", 250, 2), (1, "NC", 549, 4), (1, "NC", 550, 8))
    made = make({"lengths": ANY_SIZE}, samples=samples, tip=fish, **SUMMARY)
    assert made["length"] == shares(*expected)
    assert made["rows"][0]["fish"] == sum(expected)


@pytest.mark.parametrize(("by_trip", "expected"), [(True, (100, 60, 20)), (False, (4, 5, 2))])
def test_a_trip_is_raised_to_its_catch(make, by_trip, expected):
    # 100 kg of 1 kg fish, 40 kg of 2 kg fish, and a trip that is taken to have their mean, 60.
    pounds = 1 / 0.45359237
    fish = tip(
        (1, "NC", 300, 4, 1, 100 * pounds),
        (2, "NC", 400, 5, 1, ""),
        (3, "NC", 500, 2, 2, 40 * pounds),
        more=",weight_kg,trip_pounds",
    )
    made = make({"lengths": ANY_SIZE | {"by_trip": by_trip}}, tip=fish, **SUMMARY)
    assert made["length"] == shares(*expected)


@pytest.mark.parametrize(
    ("by_landings", "regions", "expected"),
    [
        (None, {}, (1000 * 0.75, 1000 * 0.25, 3000)),
        # The states' fish weigh 1.25 and 5 kg, so they land 800 and 600 fish for each 2.2 lb.
        ("numbers", {}, (800 * 0.75, 800 * 0.25, 600)),
        ("none", {}, (6, 2, 1)),
        (None, {"all": ["NC", "FL"]}, (6, 2, 1)),
    ],
)
def test_a_state_is_raised_to_its_landings(make, by_landings, regions, expected):
    rows = [(1, "NC", 300, 6, 1), (1, "NC", 400, 2, 2), (2, "FLE", 500, 1, 5)]
    lengths = ANY_SIZE | {"by_landings": by_landings}
    fish = tip(*rows, more=",weight_kg")
    made = make({"lengths": lengths}, samples={"regions": regions}, tip=fish, **DEALERS)
    assert made["length"] == shares(*expected)


def test_a_state_without_landings_or_without_samples_drops_out(make):
    made = make({"lengths": ANY_SIZE}, tip=tip((1, "NC", 300, 6), (2, "SC", 500, 9)), **DEALERS)
    assert made["length"] == shares(1, 0, 0)
    assert [(row["fish"], row["trips"], row["sampled_share"]) for row in made["sizes"]] == [
        (6, 1, pytest.approx(0.25))
    ]
    with working(made["stock_file"]) as work:
        warnings = examine(work)["warnings"].to_pylist()
    assert [
        (row["subject"], row["score"]) for row in warnings if "sampled" in row["check_name"]
    ] == [("handline landings lengths", pytest.approx(0.75))]


AGED = tip(
    (1, "NC", 300, 76, "", ""),
    (1, "NC", 300, 3, 1, ""),
    (1, "NC", 300, 1, 2, ""),
    (1, "NC", 400, 10, "", ""),
    (2, "NC", 500, 2, 2, ""),
    (2, "NC", 500, 8, 7, ""),
    (3, "NC", 500, 10, 2, "no"),
    (4, "NC", "", 5, 1, ""),
    more=",age,random",
)


@pytest.mark.parametrize(
    ("lengths", "ages", "expected", "fish", "trips"),
    [
        # 80% of fish are in the first bin and 10% in the last. The middle one has no aged fish.
        (ANY_SIZE, {}, (80 * 3 / 4, 80 * 1 / 4 + 10 * 12 / 20, 10 * 8 / 20), 24, 3),
        (None, {}, (60, 26, 4), 24, 3),
        (ANY_SIZE, {"oldest_age": 2}, (60, 30), 24, 3),
        (ANY_SIZE, {"by_length": False}, (3 + 5, 1 + 2, 8), 19, 3),
    ],
)
def test_ages_are_reweighted_to_the_lengths(make, lengths, ages, expected, fish, trips):
    made = make({"lengths": lengths, "ages": ANY_SIZE | ages}, tip=AGED, **SUMMARY)
    assert made["age"] == shares(*expected)
    assert (made["rows"][0]["fish"], made["rows"][0]["sample_size"]) == (fish, trips)
    assert made.get("length") == (shares(80, 10, 10) if lengths else None)


def test_ages_stay_unweighted_in_a_year_whose_lengths_are_too_few(make):
    later = "\n5,2002,NC,700,7,300,200,,"
    made = make({"lengths": {"min_fish": 101}, "ages": ANY_SIZE}, tip=AGED + later, **SUMMARY)
    assert made["age"] == shares(8, 3, 8)


@pytest.mark.parametrize(
    ("lengths", "sizes"),
    [
        ({}, {2001: 1, 2002: 2}),
        ({"min_trips": 2}, {2002: 2}),
        ({"min_fish": 31, "sample_size": "fish"}, {2002: 31}),
        ({"years": [2001, 2001]}, {2001: 1}),
    ],
)
def test_cut_offs_and_sample_sizes(make, lengths, sizes):
    counts = [(1, 2001, 30), (2, 2002, 30), (3, 2002, 1), (4, 2003, 29), (5, 2009, 99)]
    fish = lines(TIP, ((trip, year, "NC", 700, 7, 300, n) for trip, year, n in counts))
    made = make({"lengths": lengths}, tip=fish, **SUMMARY)
    assert {row["year"]: row["sample_size"] for row in made["rows"]} == sizes
    assert [row["year"] for row in made["sizes"] if row["is_kept"]] == list(sizes)


ANGLERS = {
    "name": "anglers",
    "fleets": {"anglers": {"landings": {"source": "recreational", "cv": 0.1}}},
    "samples": {"length_type": "fork"},
    "mrip_estimates": lines(
        "year,wave,sub_reg,st,mode_fx,sp_code,landing,estrel",
        [(2001, 1, 6, 37, 7, 7, 100, 0), (2001, 3, 6, 37, 7, 7, 300, 0)],
    ),
    "mrip_size": lines(
        "year,wave,sub_reg,st,mode_fx,id_code,sp_code,lngth,wgt,lngth_imp,wp_size",
        [
            (2001, 1, 6, 37, 7, 1, 7, 300, "", 0, 30),
            (2001, 1, 6, 37, 7, 2, 7, 400, "", 0, 10),
            (2001, 1, 6, 37, 7, 2, 7, 500, "", 1, 60),
            (2001, 3, 6, 37, 7, 3, 7, 500, "", 0, 10),
            (2001, 3, 6, 37, 7, 3, 8, 300, "", 0, 10),
        ],
    ),
}


@pytest.mark.parametrize(
    ("strata", "expected"),
    [(["state"], (30, 10, 10)), (["wave"], (75, 25, 300)), (["season", "mode"], (75, 25, 300))],
)
def test_mrip_fish_carry_their_survey_weights_and_imputed_ones_do_not_count(make, strata, expected):
    assert make({"lengths": ANY_SIZE | {"strata": strata}}, **ANGLERS)["length"] == shares(
        *expected
    )


def test_headboats_and_other_anglers_are_pooled_by_their_landings(make):
    made = make(
        {"lengths": ANY_SIZE},
        headboat="year,state,species,landed,released\n2001,NC,7,1600,0",
        headboat_samples=lines(
            "collection,year,state,species,length_mm,trip_fish",
            [(1, 2001, "NC", 7, 400, 30), (2, 2001, "NC", 7, 500, 10)],
        ),
        **ANGLERS,
    )
    assert made["length"] == shares(400 * 0.6, 400 * 0.2 + 1200, 400 * 0.2 + 400)


def test_a_survey_set_is_raised_to_its_catch(make):
    made = make(
        {"lengths": ANY_SIZE, "projects": "traps"},
        name="traps",
        settings=BINS | {"surveys": {"traps": {}}},
        survey="project,collection,date,species,fish\ntraps,1,2001-05-01,7,9\ntraps,2,2001-05-01,7,2",
        survey_samples=lines(
            "project,collection,year,species,length_mm",
            [("traps", 1, 2001, 7, 300), ("traps", 2, 2001, 7, 400), ("trawl", 1, 2001, 7, 500)],
        ),
        **SUMMARY,
    )
    assert made["length"] == shares(9, 2, 0)
    assert made["rows"][0]["kind"] == "survey"


def test_a_provider_may_give_other_years_but_not_the_same(make):
    given = "fleet,year,length_mm,count\nhandline,{},400,50".format
    tables = {"tip": tip((1, "NC", 300, 30)), **SUMMARY}
    made = make({"lengths": {}}, length_compositions=given(2002), **tables)
    assert made["length"] == [1, 0, 0, 0, 1, 0]
    with pytest.raises(InputError, match=r"tip.csv.*length_compositions.csv has the same"):
        make({"lengths": {}}, length_compositions=given(2001), **tables)


@pytest.mark.parametrize(
    ("sampled", "changes", "message"),
    [
        (
            {"lengths": {}},
            {},
            r"line \d+: records.compositions.handline.lengths: .*most are 5 and 1",
        ),
        ({"ages": {}}, {}, "No sampled fish of this fleet has a usable age in 2001-2004"),
        ({"lengths": {}}, {"name": "handlin"}, "Did you mean 'handline'"),
        ({"lengths": {}, "gears": ["divng"]}, {}, "Did you mean 'diving'"),
        ({"lengths": {}, "gears": ["diving"], "modes": ["shore"]}, {}, "Give one of"),
        ({}, {}, "or both"),
        ({"ages": {}}, {"settings": {}}, "midpoints_mm, or set `by_length: false`"),
        ({"ages": {"oldest_age": 4}}, {}, "from 2 to the model's 3"),
        ({"lengths": {"strata": ["wave"]}}, {}, "by state alone"),
        ({"lengths": {"by_landings": "weight"}}, {}, "No records give these landings"),
        ({"lengths": {}}, {"samples": {"length_type": "fork"}}, "Row 2 of tip.csv has a total"),
        ({"lengths": {}}, {"samples": {"regions": {"a": ["NC"], "b": ["NC"]}}}, "also in a"),
    ],
)
def test_mistakes_name_the_setting(make, sampled, changes, message):
    fish = tip((1, "NC", 300, 5, "total"), more=",length_type")
    with pytest.raises(InputError, match=message):
        make(sampled, tip=fish, **SUMMARY, **changes)


@settings(max_examples=5)
@given(
    st.lists(
        st.tuples(st.sampled_from(["NC", "FLE"]), st.integers(0, 2), st.integers(1, 3)),
        min_size=1,
        max_size=30,
    )
)
def test_reweighting_follows_the_published_formula(tmp_path_factory, fish):
    """An aged fish weighs its bin's share of the lengths over its bin's share of the aged."""
    lengths = [0.0] * 3
    for state, place, _ in fish:
        lengths[place] += {"NC": 1, "FLE": 3}[state] / sum(each[0] == state for each in fish)
    aged, ages = fish[::2], [0.0] * 3
    for _, place, age in aged:
        ages[age - 1] += lengths[place] / sum(each[1] == place for each in aged)
    rows = [
        (trip, state, 300 + 100 * place, 1, "" if trip % 2 else age)
        for trip, (state, place, age) in enumerate(fish)
    ]
    sampled = {"lengths": ANY_SIZE, "ages": ANY_SIZE | {"by_landings": "none"}}
    stock_file = stock_of(
        tmp_path_factory.mktemp("fish"),
        records={"compositions": {"handline": sampled}},
        settings=BINS,
        tip=tip(*rows, more=",age"),
        **DEALERS,
    )
    with working(stock_file) as work:
        made = work.query("FROM rule_sampled_compositions ORDER BY measure, bin")["proportion"]
    assert (made.to_pylist()[:3], made.to_pylist()[3:]) == (shares(*ages), shares(*lengths))
