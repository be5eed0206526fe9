"""The made-up assessment as an imported stock, and a fit as a stored run."""

from datetime import datetime

import pyarrow as pa

from otolith.assess.model import build_model
from otolith.exchange.bam import import_bam
from otolith.schemas.results import RESULT_TABLES
from otolith.schemas.results.runs import RUNS
from otolith.schemas.tables import Table, text
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from otolith.warehouse.lake import append_results
from tests.exchange.bam.made_up.files import WIRING, write_files


def imported(out, changes=None, **options):
    """BAM's files go in a folder beside `out`. `changes` are to the items of bam.dat."""
    files = write_files(out.with_name(f"{out.name}-bam"), **changes or {})
    options = {"wiring": WIRING} | options
    return import_bam(files / "bam.dat", layout=files / "bam.tpl", out=out, **options)


def model_of(out, changes=None, **options):
    stock_file = read_stock_file(imported(out, changes, **options).stock_file)
    return build_model(stock_file.stock, read_inputs(stock_file))


def store(lake, run_id, stock, tables):
    run = {
        "stock": stock.name,
        "finished_at": datetime(2026, 1, 2),
        "settings": stock.model_dump_json(),
    }
    tables = tables | {"runs": RUNS.from_rows([run])}
    with_id = {}
    for table in (RUNS, *RESULT_TABLES):
        if (rows := tables.get(table.name)) is not None:
            declared = Table(table.name, table.comment, (text("run_id", "Run"), *table.columns))
            with_id[declared] = rows.add_column(0, "run_id", pa.repeat(run_id, len(rows)))
    append_results(lake, with_id)
