"""The checks on providers' summary tables: real faults, planted ones and clean data."""

import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from otolith.exchange.bam import import_bam, shipped_wirings
from otolith.schemas.checks import CHECKS
from otolith.schemas.errors import InputError
from otolith.schemas.results.data import WARNINGS
from otolith.stock_file import read_stock_file
from otolith.warehouse.checks.findings import findings_of, open_warnings
from otolith.warehouse.checks.scores import over_limits
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock
from tests.bam.stocks import reference_file
from tests.examples.simulated.comparison import examined
from tests.reference import CHECKOUT, reference_path
from tests.warehouse.rules.support import gag_table, lines, stock_of


def warnings_of(folder):
    return examined(folder)[2]["warnings"].to_pylist()


def found(warnings):
    return {(each.check, each.subject, each.spans) for each in findings_of(warnings)}


@pytest.fixture
def gag(tmp_path):
    return shutil.copytree(CHECKOUT / "examples" / "gag", tmp_path / "gag")


def edit(folder, name, change):
    """`change` is given each row's cells, and returns the new ones, or nothing to drop the row."""
    path = folder / "data" / f"{name}.csv"
    rows = [line.split(",") for line in path.read_text().splitlines() if line[0] != "#"]
    changed = [change(*row) for row in rows[1:]]
    path.write_text(lines(",".join(rows[0]), filter(None, changed)))


def scaled(fleet, years, factor):
    def change(name, year, value, *rest):
        is_hit = name == fleet and int(year) in years
        return name, year, float(value) * factor if is_hit else value, *rest

    return change


@pytest.mark.parametrize("folder", sorted((CHECKOUT / "examples").iterdir()), ids=lambda f: f.name)
def test_the_examples_raise_no_warning(folder):
    assert open_warnings(warnings_of(folder)) == []


@pytest.mark.validate
def test_bams_ten_stocks_raise_only_what_their_histories_explain(tmp_path):
    raised = set()
    for name in shipped_wirings():
        dat, layout = reference_file(name, "bam.dat"), reference_file(name, "layout.json")
        import_bam(dat, layout=layout, wiring=name, out=tmp_path / name)
        raised |= {(name, *each) for each in found(warnings_of(tmp_path / name))}
    assert raised == {
        ("black-sea-bass", "missing_year", "cTW landings", "1991-2016"),
        ("red-porgy", "missing_year", "cTW landings", "1989-2017"),
        ("vermilion-snapper", "missing_year", "cTW landings", "1963-2016"),
        ("red-snapper", "unit_slip", "rGN landings", "2010"),
        ("tilefish", "spike", "rGN landings", "1981"),
    }


@pytest.mark.validate
def test_gags_real_error_is_caught(gag):
    wrong = dict(row.values() for row in gag_table("landings_mrfss_uncorrected"))
    edit(
        gag,
        "recreational_landings",
        lambda fleet, year, fish, *rest: (
            fleet,
            year,
            wrong[year] if fleet == "mrfss" else fish,
            *rest,
        ),
    )
    assert found(warnings_of(gag)) == {("releases_in_landings", "mrfss landings", "1982-2004")}


def tilefish(folder, **settings):
    table = reference_path("reports", "tilefish-2024", "tables", "landings_observed.csv")
    rows = [line.split(",") for line in table.read_text().splitlines()[1:]]
    landings = lines("year,anglers,unit", ((row[0], row[3], "thousand_fish") for row in rows))
    fleets = {"anglers": {"landings": {"cv": 0.1}}}
    stock_of(folder, fleets, None, {"years": [1972, 2022], **settings}, landings=landings)
    return warnings_of(folder)


@pytest.mark.validate
def test_tilefishs_spike_is_caught_in_the_published_series(tmp_path):
    assert found(tilefish(tmp_path)) == {
        ("spike", "anglers landings", "1981"),
        ("unknown_landings", "anglers landings", "1972-1980"),
    }


@pytest.mark.validate
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, "One trip."),
        ({"subject": "Anglers  Landings", "years": [1981]}, "One trip."),
        ({"years": [1982]}, None),
        ({"subject": "anglers"}, None),
        ({"check": "unit_slip"}, None),
    ],
)
def test_a_warning_is_shown_until_it_is_acknowledged(tmp_path, changes, reason):
    entry = {"check": "spike", "subject": "anglers landings", "reason": "One trip."} | changes
    warnings = [row for row in tilefish(tmp_path, acknowledged=[entry]) if row["year"] > 1980]
    assert [row["reason"] for row in warnings] == [reason]
    assert len(open_warnings(warnings)) == (reason is None)


def test_the_entry_that_a_warning_offers_needs_only_a_reason(gag):
    edit(gag, "recreational_landings", scaled("mrfss", [1990], 20))
    entry = findings_of(warnings_of(gag))[0].acknowledgement
    assert entry in open_warnings(warnings_of(gag))[-1]
    text = (gag / "stock.yaml").read_text() + "acknowledged:\n  - "
    (gag / "stock.yaml").write_text(text + entry)
    with pytest.raises(InputError, match="reason"):
        read_stock_file(gag)
    (gag / "stock.yaml").write_text(text + entry.replace("reason: ", "reason: A good year"))
    assert open_warnings(warnings_of(gag)) == []
    (gag / "stock.yaml").write_text(text + "{check: duplicates, subject: a, reason: b}")
    with pytest.raises(InputError, match="must be mended"):
        read_stock_file(gag)


def test_planted_gaps_and_slips_of_units(gag):
    def by_gear(year, handline, *rest):
        return year, {"1985": 0, "1970": float(handline) * 1000}.get(year, handline), *rest

    def without(*keys):
        return lambda *row: None if row[:2] in keys else row

    edit(gag, "commercial_landings_by_gear", by_gear)
    edit(gag, "recreational_landings", without(("headboat", "1990"), ("mrfss", "2004")))
    edit(gag, "recreational_landings", scaled("mrfss", [1975], 0))
    edit(gag, "releases", scaled("headboat", range(2000, 2005), 1000))
    edit(gag, "indices", without(("headboat", "1980")))
    edit(gag, "indices", scaled("mrfss", [1995], 0.001))
    assert found(warnings_of(gag)) == {
        ("missing_gear", "landings_by_gear handline", "1985"),
        ("unit_slip", "landings_by_gear handline", "1970"),
        ("unit_slip", "handline landings", "1970"),
        ("spike", "handline landings", "1970"),
        ("missing_year", "headboat landings", "1990"),
        ("missing_year", "mrfss landings", "1975, 2004"),
        ("unit_slip", "headboat discards", "2000"),
        ("missing_year", "indices headboat", "1980"),
        ("unit_slip", "mrfss index", "1995"),
    }


def test_a_whole_series_in_the_wrong_unit(gag):
    edit(gag, "recreational_landings", scaled("mrfss", range(3000), 1000))
    assert found(warnings_of(gag)) == {("unit_slip", "mrfss landings", "")}


@pytest.mark.parametrize(
    "slip", ["a: 3.7996e-8, b: 2.943, unit: g", "a: 3.3e-5, b: 2.943, unit: lb"]
)
def test_a_length_weight_relation_in_other_units(gag, slip):
    path = gag / "stock.yaml"
    path.write_text(path.read_text().replace("a: 3.7996e-8, b: 2.943, unit: lb", slip))
    assert ("weight_units", "length_weight", "") in found(warnings_of(gag))


def test_copies_totals_and_centimetres(tmp_path):
    amounts = [(2001, 3, 4.1), (2002, 5, 2.3), (2003, 8, 1.9), (2004, 2, 6.5)]
    stock_of(
        tmp_path,
        {name: {"landings": {"cv": 0.1}} for name in ("a", "b", "c", "all")},
        landings=lines(
            "year,a,b,c,all,unit",
            ((year, a, b, b, a + 2 * b, "klb_whole") for year, a, b in amounts),
        ),
        length_compositions=lines(
            "fleet,year,30,40,50,60,70",
            [("a", 2001, 1, 5, 9, 4, 2), ("a", 2002, 2, 5, 9, 4, 2), ("a", 2003, 1, 5, 9, 4, 2)],
        ),
    )
    assert found(warnings_of(tmp_path)) == {
        ("copied_values", "c landings", "2001-2004"),
        ("copied_values", "all landings", "2001-2004"),
        ("copied_values", "a landings lengths", "2003"),
        ("length_units", "a landings lengths", "2001-2003"),
    }


def test_changed_history_stays_a_warning_in_later_runs(gag, tmp_path):
    def load():
        stock_file = read_stock_file(gag)
        loaded = load_stock(lake_at(tmp_path / "lake"), stock_file, find_deliveries(stock_file))
        return loaded.data_tables["warnings"].to_pylist()

    assert load() == []
    edit(gag, "recreational_landings", scaled("headboat", [1990, 1991], 2.2046))
    edit(gag, "indices", scaled("headboat", range(3000), 1.3))
    edit(gag, "indices", scaled("headboat", [1985], 1.1))
    first = load()
    assert found(first) == {
        ("revised_history", "landings headboat", "1990-1991"),
        ("revised_history", "indices headboat", "1985"),
    }
    assert "pounds and kilograms" in open_warnings(first)[-1]
    assert load() == first


@settings(max_examples=8)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(sorted(CHECKS)[:6]), st.sampled_from([None, -1, 0, 1e-9, 1, 999])
        ),
        max_size=60,
    )
)
def test_just_the_scores_over_their_limits_fail(cases):
    scores = WARNINGS.from_rows(
        {"check_name": name, "year": year, "score": None if by is None else CHECKS[name].limit + by}
        for year, (name, by) in enumerate(cases)
    )
    expected = [year for year, (_, by) in enumerate(cases) if by and by > 0]
    assert over_limits(scores)["year"].to_pylist() == expected


def test_the_manual_has_every_check_with_its_limit():
    manual = (CHECKOUT / "docs/reference/checks.md").read_text(encoding="utf-8")
    errors, _, warnings = manual.partition("\n## Warnings\n")
    for audit in CHECKS.values():
        part = errors if audit.severity == "error" else warnings
        section = part.partition(f"# `{audit.name}`\n")[2].partition("\n#")[0]
        assert f"Limit: {audit.limit:g}." in " ".join(section.split()), audit.name
