"""No public output holds an amount that was planted in a suppressed cell, in any form."""

from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from otolith.assess.advice.projections.advice import advice_tables
from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.results import combine
from otolith.flows.assessment import artifacts
from otolith.flows.assessment.record import Run
from otolith.flows.history.diffing import read_pair
from otolith.flows.modelling import set_up_stock
from otolith.flows.reporting import confidential_in, report_run
from otolith.report.comparison.bridge import Bridge
from otolith.report.comparison.bridge_page import write_bridge_page
from otolith.schemas.checks import CHECKS
from otolith.schemas.results import FITS
from otolith.schemas.units import kg_per_unit
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import check_stock, lake_at, load_stock
from tests.flows import planting
from tests.flows.estimating import edit
from tests.flows.planting import DEALER, LONGLINE_LB, TRIP, VESSEL
from tests.flows.searching import Output, Secret, page_output, watching_figures, workbook_output

pytestmark = pytest.mark.system

EARLIER_LB = 23_456.78
# By hand, from what is planted. The report suppresses more, which would give these away.
THIN = {
    ("landings.longline", 2016),
    ("landings.longline", 2023),
    ("landings.headboat", 2017),
    ("discards.headboat", 2017),
    ("discards.handline", 2020),
    ("index.handline", 2020),
    ("age_composition.handline", 2018),
    ("length_composition.handline", 2018),
}
PUBLIC_OUTPUTS = ["page", "svg", "png", "pdf", "captions", "workbook", "artifacts", "diff"]


def load(lake, folder):
    stock_file = read_stock_file(folder)
    return stock_file, load_stock(lake, stock_file, find_deliveries(stock_file))


def audits_of(lake, folder):
    stock_file = read_stock_file(folder)
    audits = check_stock(lake, stock_file, find_deliveries(stock_file)).data_tables
    return {name: rows for name, rows in audits.items() if name in ("warnings", "omissions")}


def store(lake, stock_file, loaded, results):
    run = Run(stock_file, flow_run_id=None)
    run.store(lake, loaded.snapshot, {name: rows.to_reader() for name, rows in results.items()})
    return run.id


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """A run with the warnings of faulty copies too, and one before a dealer's revision."""
    folder = tmp_path_factory.mktemp("planted")
    lake, stock = lake_at(folder / "lake"), planting.planted_stock(folder / "stock")
    planting.one_sale(stock, 2023, EARLIER_LB)
    edit(stock, "did buy only", "bought")
    earlier = load(lake, stock)
    planting.one_sale(stock, 2023, LONGLINE_LB[2023])
    edit(stock, "bought", "did buy only")
    stock_file, loaded = load(lake, stock)

    models = set_up_stock(stock_file.stock, loaded.inputs)
    fit = fit_model(models.catch_age)
    assert fit.converged
    suite = DiagnosticSuite(fit, models.inputs, 1, None)
    failed = {"analysis": "retrospective", "member": 1, "converged": False, "kept": False}
    reason = f"The longline's catch of 2016, {LONGLINE_LB[2016]} lb, cannot be fitted."
    fitted = [
        models.prepared.tables,
        fit_tables(fit),
        advice_tables(fit, None, 1),
        suite.conclude([suite.run(job) for job in range(len(suite.jobs))]),
        {"fits": FITS.from_rows([failed | {"reason": reason}])},
    ]
    faulty = (
        planting.with_faults(stock, folder / "faulty"),
        planting.with_faulty_summaries(folder / "summaries"),
    )
    results = combine([loaded.data_tables, *fitted, *(audits_of(lake, one) for one in faulty)])
    runs = [
        store(lake, *earlier, combine([earlier[1].data_tables, *fitted])),
        store(lake, stock_file, loaded, results),
    ]
    return SimpleNamespace(
        folder=folder,
        lake=lake,
        runs=runs,
        results=results,
        removals=[one.inputs.removals.to_pylist() for one in (earlier[1], loaded)],
        cells=confidential_in(lake, runs)[1].cells,
    )


def in_all_units(amount, unit):
    if unit.endswith("fish"):
        return amount, amount * 1000
    kg = amount * kg_per_unit(unit)
    units = ("lb_whole", "klb_whole", "kg_whole", "t_whole")
    return tuple(kg / kg_per_unit(one) / gutting for one in units for gutting in (1, 1.1))


def ratios_to(amount, others):
    return tuple(form for one in others if one for form in (amount / one, one / amount))


def catch_secrets(planted, kind, fleet, year):
    earlier, now = (
        {row["year"]: row for row in rows if (row["fleet"], row["kind"]) == (fleet, kind)}
        for rows in planted.removals
    )
    amount, unit = now[year]["value"], now[year]["unit"]
    (fit,) = rows_of(planted, "series_fits", fleet=fleet, kind=kind, year=year)
    near = [row["value"] for other, row in now.items() if 0 < abs(other - year) <= 3]
    before, total = (sum(row["value"] for row in rows.values()) for rows in (earlier, now))
    return Secret(
        f"{kind}.{fleet} {year}",
        (fleet,),
        year,
        (*in_all_units(amount, unit), fit["observed"], fit["predicted"]),
        (*ratios_to(amount, near), abs(total / before - 1)),
    )


def rows_of(planted, table, **equal):
    rows = planted.results[table].to_pylist()
    return [row for row in rows if equal.items() <= row.items()]


@pytest.fixture(scope="module")
def secrets(planted):
    found = []
    for cell in planted.cells:
        (kind, fleet), year = cell["data_set"].split("."), cell["year"]
        name = f"{cell['data_set']} {year}"
        if kind in ("landings", "discards"):
            found.append(catch_secrets(planted, kind, fleet, year))
        elif kind == "index":
            (row,) = rows_of(planted, "standardised_indices", fleet=fleet, year=year)
            found.append(Secret(name, ("Nominal",), year, (row["value"], row["nominal"])))
        elif kind.endswith("_composition"):
            measure = kind.removesuffix("_composition")
            bins = rows_of(planted, "composition_fits", fleet=fleet, measure=measure, year=year)
            shape = [row["observed"] for row in bins]
            mean = sum(row["bin"] * row["observed"] for row in bins)
            found.append(Secret(name, (f"{fleet} landings {measure}",), year, (mean,), (), shape))
    return found


def outputs_of(planted, name, is_confidential, forms):
    folder = planted.folder / name
    figures, book = {form: folder / form for form in forms}, folder / "tables.xlsx"
    with watching_figures() as drawn:
        done = report_run(
            planted.lake, planted.runs[1], folder / "page.html", figures, book, is_confidential
        )
    return done, drawn | {"page": page_output(done.report), "workbook": workbook_output(book)}


@pytest.fixture(scope="module")
def pair(planted):
    return read_pair(planted.lake, planted.runs, None)


@pytest.fixture(scope="module")
def public(planted, pair):
    done, outputs = outputs_of(planted, "public", False, ["png", "pdf"])
    captions = [file.read_text("utf-8") for file in planted.folder.glob("public/*/captions.txt")]
    with patch.object(artifacts, "create_table_artifact") as create:
        artifacts.publish(done)
    bridge = Bridge.between(pair.run_ids, pair.stored, pair.stored[0], [], pair.differences)
    page = planted.folder / "diff.html"
    write_bridge_page(bridge, pair.stock_names, page, confidential_in(planted.lake, pair.run_ids))
    return outputs | {
        "captions": Output("".join(captions).splitlines()),
        "artifacts": Output([str(row) for call in create.call_args_list for row in call.args[0]]),
        "diff": page_output(page),
        "terminal": Output(done.cautions),
    }


@pytest.fixture(scope="module")
def whole(planted):
    return outputs_of(planted, "whole", True, [])[1]


def test_the_planted_cells_are_suppressed_and_hold_what_was_planted(planted, secrets):
    few = {(cell["data_set"], cell["year"]) for cell in planted.cells if cell["reason"] == "few"}
    assert {cell for cell in few if not cell[0].startswith("reconciliation")} == THIN
    amounts = {secret.name: secret.amounts for secret in secrets}
    for name, amount in {
        "landings.longline 2016": LONGLINE_LB[2016],
        "landings.longline 2023": LONGLINE_LB[2023],
        "landings.headboat 2017": planting.HEADBOAT_LANDED,
        "discards.headboat 2017": planting.HEADBOAT_RELEASED,
    }.items():
        assert pytest.approx(amount) in amounts[name]


def test_every_kind_of_warning_is_raised_and_named_on_the_public_page(planted, public):
    kinds = {name for name, audit in CHECKS.items() if audit.severity == "warning"}
    raised = set(planted.results["warnings"]["check_name"].to_pylist())
    assert kinds - raised == set(), "Raise each in tests/flows/planting.py."
    assert [kind for kind in kinds if not public["page"].has_text(f"{kind}: ")] == []


@pytest.mark.parametrize("name", PUBLIC_OUTPUTS)
def test_no_public_output_has_a_planted_amount_or_name(public, secrets, name):
    output = public[name]
    assert len(output.passages) > 5
    assert {one.name: seen for one in secrets if (seen := output.sightings(one))} == {}
    assert [text for text in (DEALER, VESSEL, TRIP) if output.has_text(text)] == []


def test_the_same_search_finds_every_secret_in_the_confidential_report(whole, secrets):
    assert [one.name for one in secrets if not whole["svg"].sightings(one)] == []
    numbers = [one for one in secrets if not one.shape]
    for name in ("page", "workbook"):
        assert [one.name for one in numbers if not whole[name].sightings(one)] == []
    (slip,) = (one for one in secrets if one.name == "landings.longline 2016")
    assert whole["page"].sightings(replace(slip, amounts=()))  # As a ratio alone.
    assert all(map(whole["page"].has_text, (DEALER, VESSEL, TRIP)))
    assert whole["workbook"].has_text("Confidential, not for publication")


def test_the_terminal_withholds_nothing(public, pair, secrets):
    slip, revised = (one for one in secrets if one.name.startswith("landings.longline"))
    assert public["terminal"].sightings(slip)
    assert Output([" ".join(one) for one in pair.differences]).sightings(revised)
    assert public["diff"].has_text("revised in 2023 (the details may be confidential)")


def test_a_slip_in_one_dealers_year_is_still_on_the_first_screen(public):
    said = "unit_slip in 'als longline', 2016: An amount may be in the wrong unit."
    assert public["page"].has_text(said) and public["artifacts"].has_text(said)


@pytest.mark.parametrize(
    ("passage", "is_found"),
    [
        ("It was 61873.41.", True),
        ("It was 61,873 lb", True),
        ("28,065 kg", True),
        ("6.1873e+04", True),
        ("longline, 2023: 61.9", True),
        ("longline, 2023: about 61,900 lb", True),
        ("longline, 2023: 61.9k", True),
        ("longline, 2023: 61.9% of the total", True),
        ("longline, 2023: 61.8, or 61,874.1", False),
        ("handline, 2023: 61.9", False),
    ],
)
def test_the_search_knows_each_form(passage, is_found):
    secret = Secret("", ("longline",), 2023, in_all_units(61_873.41, "lb_whole"), (0.6187341,))
    assert bool(Output([passage]).sightings(secret)) == is_found
