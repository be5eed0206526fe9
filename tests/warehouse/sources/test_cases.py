"""Made-up extracts in the providers' layouts, taken through the commands."""

import shutil

import pytest
from pytest import approx
from typer.testing import CliRunner

import otolith
from otolith.flows.cli.app import app
from tests.reference import reference_path

pytestmark = pytest.mark.validate


@pytest.fixture
def case(tmp_path, monkeypatch):
    def enter(name):
        for path in reference_path("cases", name).rglob("*.*"):
            copy = tmp_path / path.relative_to(reference_path("cases", name))
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, copy)
        monkeypatch.chdir(tmp_path)
        monkeypatch.delenv("OTOLITH_LAKE", raising=False)
        return tmp_path

    return enter


def run(command):
    done = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


def rows(sql):
    return [tuple(row.values()) for row in otolith.query(sql).to_pylist()]


def mean_lengths():
    means = dict.fromkeys((2015, 2016), 0)
    for row in otolith.fit(".")["composition_fits"].to_pylist():
        if (row["fleet"], row["measure"]) == ("commercial", "length"):
            means[row["year"]] += row["bin"] * row["observed"]
    return list(means.values())


def landed_in_2010(fitted):
    (landed,) = (
        row["observed"]
        for row in fitted["series_fits"].to_pylist()
        if (row["fleet"], row["kind"], row["year"]) == ("recreational", "landings", 2010)
    )
    return landed


def test_tips_gears_count_by_name(case):
    case("tip-gear-names")
    assert "is valid" in run("check .")
    assert mean_lengths() == approx([465.5, 465.0], abs=0.05)


def test_fish_from_floridas_other_coast_are_left_out(case):
    case("tip-florida-coast")
    assert "is valid" in run("check .")
    assert mean_lengths() == approx([515.0, 508.3], abs=0.05)


def test_party_and_charter_boats_are_not_headboats(case):
    case("tip-party-charter")
    run("ingest tip tip.csv")
    modes = rows("select trip, mode from staging.samples order by trip")
    assert modes == [("1", "headboat"), ("2", "charter")]


def test_every_type_of_length_loads(case):
    case("tip-length-types")
    run("ingest tip tip.csv")
    assert rows("select length_mm, length_type from staging.samples order by file_row") == [
        (600, "fork"),
        (None, None),
        (640, "total"),
        (900, "curved_fork"),
        (90, "carapace"),
    ]


def test_the_coastal_logbook_loads_with_or_without_a_mapping(case):
    case("cflp-headings")
    for options in ("", "--options options.yaml"):
        run(f"ingest logbook cflp.csv {options}")
        trips = rows("select state, days, whole_lb from staging.logbook_catch order by trip")
        assert trips == [("NC", 3, 410.5), ("SC", 3, 120), ("FL", 1, 69.5)]


def test_als_has_florida_out_of_state_and_puerto_rico(case):
    case("als-state-00")
    run("ingest als als.csv")
    landings = rows("select state, coast, pounds from staging.dealer_landings order by file_row")
    assert landings == [("FL", "atlantic", 1000), ("FL", None, 250), ("PR", None, 40)]


def test_a_dot_leaves_the_other_types_of_catch(case):
    case("mrip-query-dot")
    assert landed_in_2010(otolith.fit(".")) == approx(109.5)
    run("ingest mrip-query data/query.csv")
    sql = "select landed_fish from staging.recreational_catch where year = 2010"
    assert rows(sql) == [(109_500,)]


def test_the_centres_regions_of_one_state_add_up(case):
    case("genrec-subregions")
    run("ingest mrip-estimates genrec.csv --options options.yaml")
    run("ingest genrec genrec.csv")
    sql = "select source, count(*), sum(landed_fish) from staging.recreational_catch group by all"
    assert sorted(rows(sql)) == [("genrec", 4, 1750), ("mrip_estimates", 4, 1750)]


@pytest.mark.filterwarnings("ignore:unclear_records")
@pytest.mark.parametrize("source", ["mrip_estimates", "genrec"])
def test_the_centres_modes_keep_their_meaning_under_either_source(case, source):
    path = case("genrec-mode-hint") / "stock.yaml"
    if source == "genrec":
        text = path.read_text("utf-8").replace("columns: {st: NEW_STA, mode_fx: NEW_MODE}", "")
        path.write_text(text.replace("mrip_estimates", source), "utf-8")
    fitted = otolith.fit(".")
    assert landed_in_2010(fitted) == approx(109.5)
    assert fitted["reference_points"].to_pylist()[0]["msy"] == approx(454.5, abs=0.05)
    assert ("List the file under `genrec`" in run("check .")) == (source != "genrec")
