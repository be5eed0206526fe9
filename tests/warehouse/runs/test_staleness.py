import pytest

from otolith.flows.assessment.record import Run
from otolith.schemas.sources import SOURCES
from otolith.stock_file import read_stock_file
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.intake.incoming import incoming
from otolith.warehouse.lake import ingest_deliveries, lake_at, load_stock
from otolith.warehouse.runs.staleness import reason_to_reassess

STOCK = """name: gag
years: [2001, 2002]
ages: [1, 5]
natural_mortality: 0.2
growth: {linf_mm: 700, k: 0.25, t0: -0.5, cv: 0.1}
length_weight: {a: 1.2e-8, b: 3.0, unit: kg}
spawning: {female_maturity: [0, 0.5, 1, 1, 1]}
data: {ingested: [als], indices: indices.csv}
records: {species: {als: ["1423"]}, states: [NC]}
fleets:
  boats: {landings: {source: commercial, unit: lb_whole, cv: 0.05}}
"""
INDICES = "fleet,year,value,cv\nboats,2001,1.5,0.2\nboats,2002,1,0.2\n"


def deliver(lake, file, gag_lb, porgy_lb):
    rows = [f"{year},NC,610,1423,{gag_lb}\n{year},NC,610,3302,{porgy_lb}" for year in (2001, 2002)]
    file.write_text("\n".join(["year,state,gear,species,pounds", *rows]))
    ingest_deliveries(lake, incoming(SOURCES["als"], [str(file)], None, None))


@pytest.fixture
def lake(tmp_path):
    """It has a run of the stock, without fits."""
    lake = lake_at(tmp_path / "lake")
    (tmp_path / "stock.yaml").write_text(STOCK)
    (tmp_path / "indices.csv").write_text(INDICES)
    stock_file = read_stock_file(tmp_path)
    assert reason_to_reassess(lake, stock_file) == "it has no run yet"
    deliver(lake, tmp_path / "als.csv", 100, 7)
    loaded = load_stock(lake, stock_file, find_deliveries(stock_file))
    assert reason_to_reassess(lake, stock_file) == "it has no run yet"
    audits = {name: rows.to_reader() for name, rows in loaded.data_tables.items()}
    Run(stock_file, None).store(lake, loaded.snapshot, audits)
    return lake


@pytest.mark.system
def test_only_a_change_to_what_the_model_gets_makes_a_run_stale(lake, tmp_path):
    def reason():
        return reason_to_reassess(lake, read_stock_file(tmp_path))

    assert reason() is None
    deliver(lake, tmp_path / "als.csv", 100, porgy_lb=9)
    (tmp_path / "indices.csv").write_text(INDICES.replace(",", ";"), newline="\r\n")
    (tmp_path / "stock.yaml").write_text(f"# Checked in May.\n{STOCK}")
    assert reason() is None
    deliver(lake, tmp_path / "als.csv", 101, 9)
    assert reason() == "its removals changed"
    (tmp_path / "indices.csv").write_text(INDICES.replace("1.5", "1.6"))
    assert reason() == "its removals and indices changed"
    (tmp_path / "stock.yaml").write_text(STOCK.replace("mortality: 0.2", "mortality: 0.3"))
    assert reason() == "its stock file changed"
