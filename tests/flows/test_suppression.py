"""The report of a stock in which a few cells rest on one or two dealers or vessels."""

import csv
from types import SimpleNamespace

import pyarrow as pa
import pytest
from openpyxl import load_workbook

from otolith.assess.diagnostics.suite import DiagnosticSuite
from otolith.assess.inference import fit_model, fit_tables
from otolith.assess.results import combine
from otolith.examples.simulated import TINY, write_simulated
from otolith.flows.assessment.record import Run
from otolith.flows.modelling import set_up_stock
from otolith.flows.reporting import report_run
from otolith.report.confidentiality.confidential import confidential_cells
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import lake_at, load_stock, querying
from otolith.warehouse.runs.stored_run import StoredRun
from tests.flows.estimating import rows_of

pytestmark = pytest.mark.system

MORE_SETTINGS = """
standardisation:
  from_trips:
    handline: {source: logbook, species: 9901, gears: [H], terms: [area], select_by: keep_all}
retrospective: {peels: 0}
diagnostics:
  {jitter: false, self_test: false, profiles: false, hindcast: false, leave_one_out: false,
   reweighting: false, missing_catch: false, age_structured_production: false, sensitivities: {}}
"""
# By file: the rows that change, and what they get.
THINNED = {
    "als": ({"YEARLAND": "2016", "NMFSGEAR": "676"}, {"DEALER": "1001"}),
    "tip": ({"YEAR": "2018", "LAND_STANDARD_GEAR_NAME": "HAND LINE"}, {"VESSEL_ID": "5001"}),
    "logbook": ({"landed": "2020"}, {"vessel": "5001"}),
}


def rewrite(path, starts, values):
    rows = rows_of(path)
    for row in rows:
        if all(row[column].startswith(start) for column, start in starts.items()):
            row.update(values)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])


@pytest.fixture(scope="module")
def thin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("thin")
    write_simulated(folder, TINY)
    for source, change in THINNED.items():
        rewrite(folder / "data" / f"{source}.csv", *change)
    rewrite(folder / "data" / "als.csv", {"YEARLAND": "2019", "ALSSTATE": "13"}, {"VALUE": "1e6"})
    with (folder / "stock.yaml").open("a") as stock:
        stock.write(MORE_SETTINGS)
    lake, stock_file = lake_at(folder / "lake"), read_stock_file(folder)
    loaded = load_stock(lake, stock_file, find_deliveries(stock_file))
    models = set_up_stock(stock_file.stock, loaded.inputs)
    fit = fit_model(models.catch_age)
    suite = DiagnosticSuite(fit, models.inputs, 1, None)
    diagnostics = suite.conclude([suite.run(job) for job in range(len(suite.jobs))])
    results = combine([loaded.data_tables, models.prepared.tables, fit_tables(fit), diagnostics])

    def store(tables):
        run = Run(stock_file, flow_run_id=None)
        run.store(lake, loaded.snapshot, {name: rows.to_reader() for name, rows in tables.items()})
        return run.id

    return SimpleNamespace(lake=lake, results=results, store=store, id=store(results))


def test_each_thin_cell_is_found_and_an_index_loses_a_second_year(thin):
    with querying(thin.lake) as reader:
        cells = confidential_cells(StoredRun(reader, thin.id))
    few = {(row["data_set"], row["year"]) for row in cells if row["reason"] == "few"}
    assert {cell for cell in few if not cell[0].startswith("reconciliation")} == {
        ("landings.longline", 2016),
        ("age_composition.handline", 2018),
        ("length_composition.handline", 2018),
        ("discards.handline", 2020),
        ("index.handline", 2020),
    }
    derived = [row["data_set"] for row in cells if row["reason"] == "derived"]
    assert derived == ["landings.handline", "index.handline"]


def is_confidential(row):
    whose = row.get("fleet") or row.get("data_set") or row.get("path") or ""
    what = f"{row.get('kind')} {whose}", row.get("year") or row.get("year_or_age")
    if "longline" in whose and "measure" not in row and "composition" not in whose:
        return what[1] == 2016
    if "handline" in whose and ("measure" in row or "composition" in whose):
        return what[1] == 2018
    is_from_logbook = "discards" in what[0] or "index" in what[0] or "nominal" in row
    return "handline" in whose and is_from_logbook and what[1] == 2020


def altered(table):
    """With other amounts in every row that is about a confidential cell."""
    amounts = {"observed", "predicted", "residual", "value", "nominal", "total", "estimate"}
    rows = [
        row | {name: 1.5 * row[name] for name in amounts & row.keys() if row[name]}
        if is_confidential(row)
        else row
        for row in table.to_pylist()
    ]
    return pa.Table.from_pylist(rows, table.schema)


def test_the_page_does_not_depend_on_the_confidential_amounts(thin, tmp_path):
    other = thin.store({name: altered(table) for name, table in thin.results.items()})

    def between_header_and_provenance(run, **options):
        page = report_run(thin.lake, run, tmp_path / "page.html", **options).report.read_text(
            "utf-8"
        )
        return page[page.index("<main>") : page.index('<section id="provenance">')].splitlines()

    assert between_header_and_provenance(other) == between_header_and_provenance(thin.id)
    whole = [between_header_and_provenance(run, is_confidential=True) for run in (other, thin.id)]
    assert whole[0] != whole[1]


def test_totals_leave_the_cells_out_and_only_the_terminal_quotes_a_states_price(thin, tmp_path):
    done = report_run(thin.lake, thin.id, workbook=tmp_path / "tables.xlsx")
    sheets = [list(sheet.values) for sheet in load_workbook(tmp_path / "tables.xlsx")]
    (listed,) = (rows for rows in sheets if rows[1][0] == "Data set" and "Reason" in rows[1])
    assert ("landings.longline", "2016", "Fewer than three dealers or vessels") in listed
    place = next(n for n, rows in enumerate(sheets) if rows[0][0].startswith("handline landings"))
    (summed,) = (rows for rows in sheets[place:] if rows[0][0].startswith("longline landings"))
    steps = thin.results["confidential_cells"].to_pylist()
    hidden = {row["year"] for row in steps if row["data_set"] == "reconciliation.commercial"}
    shown = [
        row["observed"]
        for row in thin.results["series_fits"].to_pylist()
        if (row["fleet"], row["kind"]) == ("longline", "landings") and row["year"] not in hidden
    ]
    assert 2016 in hidden and summed[-1][-1] == pytest.approx(sum(shown), rel=5e-3)

    page = done.report.read_text("utf-8")
    assert "price_jump" in page and "The price a pound in 2019" not in page
    assert any("The price a pound in 2019" in caution for caution in done.cautions)
