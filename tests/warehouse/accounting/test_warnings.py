"""What is left out and could move the result is a warning."""

import shutil

import pytest
import yaml

from otolith.warehouse.checks.findings import findings_of, open_warnings
from tests.examples.simulated.comparison import examined
from tests.reference import CHECKOUT
from tests.warehouse.rules.support import RELEASED, lines, stock_of
from tests.warehouse.stocks import LANDINGS

CHECKS = {
    "outside_years", "unknown_landings", "unassigned", "ignored_cv", "large_cv", "mostly_removed"
}  # fmt: skip
YEARS = range(2001, 2005)


def warnings_of(folder):
    rows = examined(folder)[2]["warnings"].to_pylist()
    return [row for row in rows if row["check_name"] in CHECKS]


def found(folder):
    return {(each.check, each.subject, each.spans) for each in findings_of(warnings_of(folder))}


@pytest.fixture
def starter(tmp_path):
    return shutil.copytree(
        CHECKOUT / "src" / "otolith" / "examples" / "starter", tmp_path / "stock"
    )


def edit(folder, name, fleet, years, column, change):
    """A change of None takes the rows out."""
    path = folder / "data" / f"{name}.csv"
    _, header, *rows = (line.split(",") for line in path.read_text().splitlines())
    hit = [row for row in rows if row[0] == fleet and int(row[1]) in years]
    for row in hit if change else ():
        row[header.index(column)] = change(row[header.index(column)])
    path.write_text("#\n" + lines(",".join(header), [r for r in rows if change or r not in hit]))


def change_settings(folder, change):
    stock = yaml.safe_load((folder / "stock.yaml").read_text())
    change(stock)
    (folder / "stock.yaml").write_text(yaml.safe_dump(stock))


def test_the_starter_leaves_out_only_its_comments(starter):
    tables = examined(starter)[2]
    assert tables["warnings"].num_rows == 0
    reasons = set(tables["omissions"]["reason"].to_pylist())
    assert reasons == {"A row that starts with # is a comment."}


def test_an_index_that_lies_wholly_outside_the_years(starter):
    edit(starter, "indices", "trawl_survey", range(3000), "year", lambda year: int(year) - 100)
    assert found(starter) == {("outside_years", "trawl_survey index", "1900-1924")}


def test_an_index_without_a_value(starter):
    edit(starter, "indices", "trawl_survey", range(3000), "value", lambda _: "NA")
    assert found(starter) == {("outside_years", "trawl_survey index", "2000-2024")}


def test_years_that_are_narrower_than_the_tables_raise_one_warning_at_each_end(starter):
    change_settings(starter, lambda stock: stock.update(years=[2002, 2023]))
    before, after = "data before 2002", "data after 2023"
    assert found(starter) == {
        ("outside_years", before, "2000-2001"),
        ("outside_years", after, "2024"),
    }
    accepted = [{"check": "outside_years", "subject": before, "reason": "Poor years"}]
    change_settings(starter, lambda stock: stock.update(acknowledged=accepted))
    (left,) = open_warnings(warnings_of(starter))
    assert "commercial landings" in left and "trawl_survey index" in left


def test_the_production_model_has_a_first_year_of_its_own(tmp_path):
    stock_of(
        tmp_path,
        {"Trap": {}},
        settings={"production": {"first_year": 2002}},
        landings=LANDINGS,
        yields=lines("year,yield,unit", [(year, year, "t_whole") for year in YEARS]),
    )
    (row,) = warnings_of(tmp_path)
    assert (row["subject"], row["year"]) == ("data before 2002", 2001)
    assert "production.first_year" in row["message"]


@pytest.mark.parametrize(("last_year", "spans"), [(2005, None), (2007, "2006-2007")])
def test_records_may_begin_earlier_and_run_into_the_next_year(tmp_path, last_year, spans):
    rows = [(year, "NC", 1423, 100) for year in range(1990, last_year + 1)]
    fleets = {"boats": {"landings": {"source": "commercial", "cv": 0.1}}}
    stock_of(tmp_path, fleets, als=lines("year,state,species,pounds", rows))
    assert found(tmp_path) == ({("outside_years", "data after 2004", spans)} if spans else set())


@pytest.mark.parametrize("change", [lambda _: "confidential", None], ids=["withheld", "absent"])
def test_unknown_landings_before_a_series(starter, change):
    edit(starter, "landings", "commercial", range(2000, 2008), "value", change)
    assert found(starter) == {("unknown_landings", "commercial landings", "2000-2007")}
    filled = {"f_without_data": [{"years": [2000, 2007]}]}
    change_settings(starter, lambda stock: stock["fleets"]["commercial"].update(landings=filled))
    assert found(starter) == set()


def test_unknown_discards_and_a_series_without_rows(starter):
    edit(starter, "discards", "recreational", [2000], "value", lambda _: "")
    change_settings(starter, lambda stock: stock["fleets"].update(diving={}))
    assert found(starter) == {
        ("unknown_landings", "recreational discards", "2000"),
        ("unknown_landings", "diving landings", "2000-2024"),
    }


def test_a_blank_gear_before_a_fleet_began_is_unknown_but_a_zero_is_not(tmp_path):
    table = "year,hook,net,unit\n2001,,0,t_whole\n2002,0,0,t_whole\n2003,5,1,t_whole"
    landings = {"source": "commercial", "gears": ["hook", "net"], "cv": 0.1}
    stock_of(tmp_path, {"boats": {"landings": landings}}, landings_by_gear=table)
    assert found(tmp_path) == {("unknown_landings", "boats landings", "2001")}


@pytest.mark.parametrize(
    ("years", "cv", "spans"),
    [
        (range(3000), 5, "2000-2024"),
        (range(3000), 1, "2000-2024"),
        ([2003], 5, "2003"),
        ([2003], 1.2, None),
    ],
)
def test_cvs_that_look_like_percentages(starter, years, cv, spans):
    edit(starter, "landings", "commercial", years, "cv", lambda _: cv)
    assert found(starter) == ({("large_cv", "commercial landings", spans)} if spans else set())


@pytest.mark.parametrize(
    ("cvs", "weights", "ignored"),
    [
        ({"a": [0.1, 0.1, 2, 2]}, {}, ["a"]),
        ({"a": [0.2] * 4, "b": [""] * 4}, {}, []),
        ({"a": [0.2] * 4, "b": [0.6] * 4}, {}, ["b"]),
        ({"a": [0.2] * 4, "b": [0.6] * 4}, {"a": {"weight": 9}, "b": {}}, []),
    ],
)
def test_cvs_that_the_production_model_ignores(tmp_path, cvs, weights, ignored):
    rows = [(name, year, 1, cv) for name in cvs for year, cv in zip(YEARS, cvs[name], strict=True)]
    (tmp_path / "index.csv").write_text(lines("fleet,year,value,cv", rows))
    (tmp_path / "yields.csv").write_text(
        lines("year,yield,unit", [(y, y, "t_whole") for y in YEARS])
    )
    data = {"yields": "yields.csv", "other_indices": "index.csv"}
    stock = {
        "name": "flat",
        "years": [2001, 2004],
        "data": data,
        "production": {"indices": weights},
    }
    (tmp_path / "stock.yaml").write_text(yaml.safe_dump(stock))
    assert found(tmp_path) == {("ignored_cv", f"{name} index", "") for name in ignored}


def anglers(folder, catches, fleets=None, records=None, **tables):
    """Each catch is a sub-region, a state, a mode, and the fish landed and released."""
    landings = {"source": "recreational", "cv": 0.1, "modes": ["shore", "private", "charter"]}
    rows = [(year, 3, 7, *catch) for year in YEARS for catch in catches]
    estimates = lines("year,wave,sp_code,sub_reg,st,mode_fx,landing,estrel", rows)
    fleets = fleets or {"anglers": {"landings": landings}}
    stock_of(folder, fleets, records, mrip_estimates=estimates, **tables)


def test_private_boats_that_are_read_as_headboats(tmp_path):
    anglers(tmp_path, [(6, 37, 4, 800, 0), (6, 37, 3, 200, 0)])
    rows = warnings_of(tmp_path)
    assert {(row["check_name"], row["subject"]) for row in rows} == {
        ("mostly_removed", "mrip_estimates by headboat overlap")
    }
    assert [row["score"] for row in rows] == pytest.approx([0.8] * 4)


@pytest.mark.parametrize(("elsewhere", "is_raised"), [((7, 12), False), ((6, 45), True)])
def test_the_other_coast_is_plainly_not_the_stocks(tmp_path, elsewhere, is_raised):
    area = {"states": ["NC", "FL"], "coast": "atlantic"}
    anglers(tmp_path, [(6, 37, 7, 100, 0), (*elsewhere, 7, 900, 0)], records=area)
    warning = "mostly_removed", "mrip_estimates by area", "2001-2004"
    assert found(tmp_path) == ({warning} if is_raised else set())


def test_a_rule_that_removes_most_of_one_fleet(tmp_path):
    rows = [(2001, "NC", 610, 9000), (2001, "NC", 676, 100), (2001, "SC", 676, 400)]
    fleet = {"landings": {"source": "commercial", "cv": 0.1}}
    stock_of(
        tmp_path,
        {"handline": fleet, "longline": fleet},
        {"states": ["NC"]},
        als=lines("year,state,gear,pounds,species", [(*row, 1423) for row in rows]),
    )
    (row,) = warnings_of(tmp_path)
    assert row["score"] == pytest.approx(0.8) and "for longline" in row["message"]


def test_a_chosen_source_that_lacks_a_state(tmp_path):
    stock_of(
        tmp_path,
        {"boats": {"landings": {"source": "commercial", "cv": 0.1}}},
        {"commercial": {"source": "als"}},
        als="year,state,species,pounds\n2001,NC,1423,100",
        foss="year,state,tsn,pounds,collection\n2001,NC,7,100,commercial\n2001,SC,7,300,commercial",
    )
    (row,) = warnings_of(tmp_path)
    assert (row["subject"], row["score"]) == ("commercial by choice of source", 0.75)


def test_releases_of_a_mode_that_no_fleet_discards(tmp_path):
    series = {"source": "recreational", "cv": 0.1}
    fleets = {
        "private": {"landings": series, "discards": series | RELEASED},
        "charter": {"landings": series},
    }
    anglers(tmp_path, [(6, 37, 7, 100, 300), (6, 37, 5, 70, 100)], fleets)
    assert found(tmp_path) == {("unassigned", "recreational releases of mode charter", "2001-2004")}
    assert {row["score"] for row in warnings_of(tmp_path)} == {0.25}


def sampled(folder, fish, fleets=("Trap",), **records):
    """Each of `fish` is a gear, a length and how many fish had them."""
    stock_of(
        folder,
        {name: {} for name in fleets},
        {"compositions": {"Trap": {"lengths": {}, "gears": ["handline"]}}} | records,
        {"length_bins": {"midpoints_mm": [300, 400]}},
        landings=LANDINGS + "".join(f"{name},2001,7,klb_whole,0.1\n" for name in fleets[1:]),
        tip=lines(
            "interview,year,species,gear,length_mm,quantity", [(1, 2001, 7, *one) for one in fish]
        ),
    )


def test_fish_of_a_gear_that_no_fleet_takes(tmp_path):
    sampled(tmp_path, [(700, 300, 80), ("DEEP DROP", 400, 120)])
    (row,) = warnings_of(tmp_path)
    assert (row["check_name"], row["subject"], row["score"]) == (
        "unassigned",
        "tip gear other",
        0.6,
    )
    assert "DEEP DROP" in row["message"]


def test_fish_of_a_known_gear_that_is_no_fleets(tmp_path):
    sampled(tmp_path, [(700, 300, 80), (400, 400, 120)])
    (row,) = warnings_of(tmp_path)
    assert row["subject"] == "tip gear longline" and "takes their gear. Add" in row["message"]


def test_fish_of_a_fleet_without_compositions_are_only_listed(tmp_path):
    sampled(tmp_path, [(700, 300, 80), (400, 400, 120)], fleets=("Trap", "longline"))
    tables = examined(tmp_path)[2]
    assert not CHECKS & set(tables["warnings"]["check_name"].to_pylist())
    listed = [row for row in tables["omissions"].to_pylist() if row["source"] == "tip"]
    assert [(row["count"], row["place"]) for row in listed] == [(1, "gear longline; 2001")]


def test_a_range_of_lengths_that_removes_most_fish(tmp_path):
    sampled(tmp_path, [(700, 300, 40), (700, 400, 120)], samples={"lengths_mm": [100, 350]})
    assert found(tmp_path) == {("mostly_removed", "tip by range of lengths", "2001")}


def test_sources_that_nothing_reads(tmp_path):
    tip = "interview,year,species,length_mm\n1,2001,7,300"
    anglers(tmp_path, [(6, 37, 7, 100, 0)], {"Trap": {}}, landings=LANDINGS, tip=tip)
    assert found(tmp_path) == {("unassigned", "mrip_estimates", ""), ("unassigned", "tip", "")}
