"""Which messages, settings and differences the public is shown."""

import json
import warnings
from contextlib import closing

import numpy as np
import pyarrow as pa
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from otolith.assess.indices import standardise_index
from otolith.flows.reporting import report_run
from otolith.report.confidentiality.confidential import Confidential, proxy_cells
from otolith.report.confidentiality.differences import public_difference
from otolith.report.confidentiality.omissions import public_omission
from otolith.report.confidentiality.settings import public_member, public_run
from otolith.report.confidentiality.suppression import SuppressedRun
from otolith.report.confidentiality.texts import public_doubt, public_fit, public_term
from otolith.report.confidentiality.warnings import WARNING_POLICIES, public_warning
from otolith.schemas.stock import Stock
from otolith.warehouse.inputs.accounting.reasons import REASONS
from otolith.warehouse.lake import lake_at, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows.support import NO_OPTIMUM, assessed, starter
from tests.release.test_promises import VERSIONS, Release
from tests.warehouse.stocks import SETTINGS

RELEASED = {"mortality": 0.2, "selectivity": [1, 1, 1], "source": "recreational"}
INDEX = {"source": "logbook", "species": "1", "terms": ["area"]}
STOCK = yaml.safe_load(SETTINGS) | {
    "name": "gag",
    "data": {"als": "als.csv", "logbook": "logbook.csv", "indices": "indices.csv"},
    "records": {
        "species": {"als": 1},
        "recreational": {"headboat_releases": {"years": [2001, 2002], "scaled_over": [2004, 2005]}},
    },
    "fleets": {
        "longline": {"landings": {"source": "commercial"}},
        "long": {"landings": {"source": "summary"}},
        "headboat": {"landings": {"source": "recreational"}, "discards": RELEASED},
    },
    "standardisation": {"from_trips": {"long": INDEX, "longline": INDEX | {"terms": ["vessel"]}}},
}
AS_RUN = json.loads(Stock.model_validate(STOCK).model_dump_json())


def cell(data_set, year=2003, reason="few"):
    return {"data_set": data_set, "year": year, "reason": reason}


def confidential(*cells):
    return Confidential(AS_RUN, frozenset({"als", "logbook", "headboat"}), cells)


ONE_DEALER = confidential(cell("landings.longline"))


def message_of(kind, subject, run=ONE_DEALER, year=2003):
    row = {"check_name": kind, "subject": subject, "year": year, "score": 437.0, "reason": "437"}
    shown = public_warning(row | {"message": "437 lb"}, run)
    assert shown["reason"].startswith("Acknowledged") and shown["subject"] == subject
    assert (shown["score"] == 437) == ("437" in shown["message"])
    return shown["message"]


@pytest.mark.parametrize(
    "subject",
    ["longline landings", "als longline", "als NC", "headboat FL", "genrec SC", "foss NC", "new"],
)
def test_only_the_kinds_that_quote_no_records_speak_of_a_confidential_subject(subject):
    shown = {kind for kind in WARNING_POLICIES if "437" in message_of(kind, subject)}
    assert shown == {"lower_bound", "weight_units", "outside_years", "unknown_landings"}


@pytest.mark.parametrize(
    ("kind", "subject", "year", "is_shown"),
    [
        ("spike", "long landings", 2003, True),
        ("spike", "headboat landings", 2003, True),
        ("spike", "longline landings", 1990, False),
        ("unit_slip", "long landings", 2003, True),
        ("unit_slip", "long landings", None, False),
        ("copied_values", "long landings", 2003, False),
        ("one_interview", "mrip_catch landings", 2003, True),
        ("revised_history", "indices long", 2003, True),
        ("missing_year", "logbook", 2003, True),
        ("unassigned", "recreational releases of mode headboat", 2003, False),
        ("implausible_setting", "fleets.longline.landings.cv", None, True),
    ],
)
def test_a_warning_about_public_data_keeps_its_details(kind, subject, year, is_shown):
    assert ("437" in message_of(kind, subject, year=year)) == is_shown


def test_a_public_source_is_withheld_once_a_suppressed_catch_is_made_from_it():
    partners = confidential(
        *(cell(f"landings.{one}", 2003, "derived") for one in ("long", "headboat"))
    )
    assert "437" not in message_of("one_interview", "mrip_catch landings", partners)
    assert "437" not in message_of("revised_history", "landings long", partners)


@pytest.mark.parametrize(
    ("cells", "years"),
    [
        ([cell("discards.headboat", 2004)], [2001, 2002]),
        ([cell("discards.headboat", 2003)], []),
        ([cell("landings.headboat", 2002, "derived")], [2002]),
        ([cell("landings.headboat", 2002), cell("discards.headboat", 2002)], []),
    ],
)
def test_releases_by_proxy_go_with_the_cells_that_they_are_made_from(cells, years):
    expected = [cell("discards.headboat", year, "derived") for year in years]
    assert list(proxy_cells(AS_RUN, cells)) == expected


def test_an_index_keeps_the_estimators_warnings_that_name_no_trip_or_vessel():
    rng, count = np.random.default_rng(1), 400
    year, area = rng.integers(2001, 2005, count), rng.choice(["a", "b", "sure"], count)
    area[:2] = "rare", "never"
    cpue = rng.lognormal(0, 1, count) * (
        (rng.random(count) < 0.5) | (area == "sure") | (year == 2004)
    )
    cpue[:3] = 1, 0, np.nan
    trips = pa.table({"trip": np.arange(count), "year": year, "area": area, "cpue": cpue})
    with warnings.catch_warnings(action="ignore"):
        index = standardise_index(trips, ["area"])

    def shown(name):
        step = f"standardisation.from_trips.{name}"
        doubts = ({"step": step, "message": message} for message in index.warnings)
        return [one["message"][:16] for one in doubts if public_doubt(one, ONE_DEALER) == one]

    assert index.warnings[0].startswith("1 trips lack")
    assert shown("long") == [message[:16] for message in index.warnings[1:]]
    assert shown("long") == [
        "There are no pos",
        "There are fewer ",
        "'area' could not",
        "Every trip is po",
    ]
    assert shown("longline") == ["Every trip is po"]
    (problem,) = (trial.problem for trial in index.term_trials if trial.problem)
    terms = [{"fleet": name, "problem": problem} for name in ("long", "longline")]
    assert [public_term(one, ONE_DEALER) == one for one in terms] == [True, False]


def test_the_production_models_bounds_would_give_away_its_largest_yield():
    doubt = {"step": "production", "message": "MSY is on its bound of 4370"}
    assert public_doubt(doubt, confidential()) == doubt != public_doubt(doubt, ONE_DEALER)


def test_a_search_that_failed_still_says_why(tmp_path):
    results, _ = assessed(lake_at(tmp_path / "lake"), starter(tmp_path / "stock", NO_OPTIMUM))
    (fit,) = results["fits"].to_pylist()
    assert fit["reason"] and public_fit(fit, ONE_DEALER) == fit
    assert (
        "437" not in public_fit({"reason": f"{fit['reason']} It was 437 lb."}, ONE_DEALER)["reason"]
    )


STOCK_TEXT = """name: gag  # Quokka
data:
  als: [{file: a.csv, sheet: x, constants: &who {dealer: Quokka}, missing: [Quokka]}, b.csv]
  indices: {file: c.csv, constants: {fleet: trap}}
acknowledged: [{check: spike, subject: longline landings, years: [2003], reason: Quokka}]
fleets:
  longline: {landings: {<<: {log_f: {start: [-4.37]}}, cv: 0.05}, discards: null}
diagnostics:
  sensitivities:
    other: {data.als: {file: d.csv, constants: *who}, fleets.longline.landings.log_f.start: -4.37}
notes: Quokka
"""


def test_the_stock_file_is_shown_without_what_could_name_a_dealer_or_an_amount():
    written = yaml.safe_load(STOCK_TEXT)
    run = public_run({"stock_text": STOCK_TEXT, "settings": json.dumps(written)}, ONE_DEALER)
    other = {
        "data.als": {"file": "d.csv", "constants": "withheld"},
        "fleets.longline.landings.log_f.start": "withheld",
    }
    als = {"file": "a.csv", "sheet": "x", "constants": "withheld", "missing": "withheld"}
    expected = written | {
        "data": written["data"] | {"als": [als, "b.csv"]},
        "acknowledged": [written["acknowledged"][0] | {"reason": "withheld"}],
        "fleets": {"longline": {"landings": {"log_f": "withheld", "cv": 0.05}, "discards": None}},
        "diagnostics": {"sensitivities": {"other": other}},
        "notes": "withheld",
    }
    assert yaml.safe_load(run["stock_text"]) == json.loads(run["settings"]) == expected
    assert "Quokka" not in run["stock_text"]
    changes = json.dumps(written["diagnostics"]["sensitivities"]["other"])
    assert json.loads(public_member({"changes": changes}, ONE_DEALER)["changes"]) == other


@given(st.text(st.characters(min_codepoint=32, max_codepoint=0x2FF, exclude_categories=["C"])))
def test_any_description_is_shown_as_it_was_written(text):
    written = f"description: {json.dumps('x' + text)}"
    shown = public_run({"stock_text": written, "settings": "{}"}, ONE_DEALER)["stock_text"]
    assert yaml.safe_load(shown) == {"description": "x" + text}


@pytest.mark.parametrize(
    ("difference", "expected"),
    [
        (("data", "long landings", "revised in 2003, by +4.4% in all"), None),
        (("data", "longline landings", "added"), None),
        (
            ("data", "longline landings", "revised in 2 years of 2001-2003, by +4.4% in all"),
            ("longline landings", "revised in 2 years of 2001-2003 (the"),
        ),
        (("setting", "natural_mortality", "from 0.2 to 0.3"), None),
        (("setting", "data.als.sheet", 'from "a" to "b"'), None),
        (("setting", "data.als.codes.dealer.437", "added"), ("data.als.codes", "changed (the")),
        (("setting", "data.als", 'from "a" to {"codes": {"437"...'), ("data.als", "changed (the")),
        (
            ("setting", "acknowledged", 'from [] to [{"reason": "437'),
            ("acknowledged", "changed (the"),
        ),
        (("setting", "fleets", 'from 1 to {"log_f": 4.37}'), ("fleets", "changed (the")),
        (("new", "dealer 437", "437 lb"), ("withheld", "changed (the")),
    ],
)
def test_a_difference_is_withheld_if_either_run_would_withhold_it(difference, expected):
    _, name, detail = public_difference(*difference, [Confidential(AS_RUN), ONE_DEALER])
    assert (name, detail.removesuffix(" details may be confidential)")) == (
        expected or difference[1:]
    )


@pytest.mark.parametrize(
    ("source", "file", "place", "shown"),
    [
        ("indices", "a.csv", "column 'Quokka'", "column 'Quokka'"),
        ("als", "a.csv", "column 'Quokka'", "withheld"),
        ("als", "a.csv", "column 'Quokka', rows 3, 7-9", "rows 3, 7-9"),
        ("als", "a.csv", "option codes.dealer.Quokka", "withheld"),
        ("als", None, "for discards; state FL, gear trap; 2001-2003", None),
        ("tip", None, "long, longline ages; some of 2001-2003", None),
        ("als", None, "dealer Quokka; 437; 2003", "2003"),
        (None, None, "fleets.longline.landings.cv", None),
        (None, None, "acknowledged.0", None),
        (None, None, "data.als.0.codes.dealer.Quokka", "data.als.0.codes"),
    ],
)
def test_an_omission_quotes_no_confidential_file(source, file, place, shown):
    row = {"source": source, "file": file, "place": place, "reason": "It is not the stock's."}
    assert public_omission(row, ONE_DEALER) == row | {"place": shown or place}


def test_the_rules_own_reasons_are_public_and_one_that_quotes_a_cell_is_not():
    def is_shown(reason):
        row = {"source": "als", "file": None, "place": "2003", "reason": reason}
        return public_omission(row, ONE_DEALER) == row

    assert [reason for reason in REASONS.values() if not is_shown(reason)] == []
    assert not is_shown("It says 437.") and not is_shown("It says 'Quokka'.")


def test_a_stock_without_a_confidential_source_loses_nothing(tmp_path):
    acknowledged = "acknowledged: [{check: spike, subject: commercial landings, reason: It was so}]"
    changes = {
        "commercial,2000,156.6": "commercial,2000,9156.6",
        "surveys:": f"{acknowledged}\nsurveys:",
    }
    changes["trawl_survey,2000,1.723"] = "trawl_survey,2000,1723"
    lake = lake_at(tmp_path / "lake")
    results, store = assessed(lake, starter(tmp_path / "stock", changes), replicates=5)
    run = store(results)
    public, whole = (
        report_run(lake, run, is_confidential=choice)
        .report.read_text("utf-8")
        .partition("<main>")[2]
        for choice in (False, True)
    )
    assert public == whole
    assert all(text in public for text in ("It was so", "The amount in 2000, 1,723", "# A made-up"))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_run_that_a_release_stored_is_protected(version, tmp_path):
    with querying(lake_at(Release.unpacked(version, tmp_path).lake)) as reader:
        whole = StoredRun(reader, "records:latest")
        with closing(SuppressedRun(whole)) as public:
            hidden = {(one["data_set"], one["year"]) for one in whole.table("confidential_cells")}
            years = [
                {
                    (f"reconciliation.{row['sector']}", row["year"])
                    for row in run.table("reconciliation")
                }
                for run in (whole, public)
            ]
            assert years[0] & hidden and years[1] == years[0] - hidden
            assert public.record["stock_text"].startswith("# Comments and what may be confidential")
