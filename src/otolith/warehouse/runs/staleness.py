"""Whether a stock's last run still stands for its files, its settings and the lake's records."""

from otolith.schemas.inputs import INPUT_TABLES, Inputs
from otolith.schemas.stock.formats import with_format_defaults
from otolith.schemas.words import listed
from otolith.stock_file import StockFile
from otolith.warehouse.inputs import build_inputs, read_inputs
from otolith.warehouse.inputs.raw import ingested_entries
from otolith.warehouse.intake.deliveries import find_deliveries
from otolith.warehouse.lake import Lake, LakeSnapshot, querying
from otolith.warehouse.lake.queries import NoLakeError
from otolith.warehouse.runs.recall import recall
from otolith.warehouse.runs.stored_run import Row, StoredRun
from otolith.warehouse.runs.table_differences import first_difference

# Sums of the same records in another order differ by less.
_ROUNDING = 1e-11
_NEVER_RUN = "it has no run yet"


def reason_to_reassess(lake: Lake, stock_file: StockFile) -> str | None:
    """Why the stock of `stock_file` needs a new run, such as `its removals changed`, or None.

    It is held against its last run in `lake`: first the settings, then which files it reads, and
    only if those differ the inputs that are built from them.
    """
    try:
        with querying(lake) as reader:
            if not reader.has_table("results", "runs"):
                return _NEVER_RUN
            # Someone's trial in another folder does not stand for this one.
            last = reader.query(
                "SELECT run_id FROM results.runs WHERE stock = ? "
                "ORDER BY stock_file = ? DESC, finished_at DESC LIMIT 1",
                [stock_file.stock.name, str(stock_file.path.resolve())],
            )[0].to_pylist()
            return _changes(lake, stock_file, StoredRun(reader, last[0])) if last else _NEVER_RUN
    except NoLakeError:
        return _NEVER_RUN


def _changes(lake: Lake, stock_file: StockFile, run: StoredRun) -> str | None:
    stock, now = stock_file.stock, LakeSnapshot(lake)
    # The text counts too, since the run may have been given another seed or number of replicates.
    settings = with_format_defaults(stock).model_dump(mode="json")
    if run.record["stock_text"] != stock_file.text and run.settings != settings:
        return "its stock file changed"
    with now.attached() as connection:
        entries = ingested_entries(connection, stock)
    own = {(delivery.id, 0) for delivery in find_deliveries(stock_file)}
    if own | _states(entries) == _states(run.table("deliveries")):
        return None
    # A provider's file holds many species, so a new one need not touch this stock.
    then = recall(lake, run)
    before = build_inputs(then.stock, then.deliveries, then.lake)
    changed = _changed_tables(before, read_inputs(stock_file, now))
    return f"its {listed(changed)} changed" if changed else None


def _states(entries: list[Row]) -> set[tuple[str, int]]:
    return {(entry["delivery_id"], entry["replaced_records"]) for entry in entries}


def _changed_tables(before: Inputs, after: Inputs) -> list[str]:
    old, new = (
        {table.name: getattr(inputs, table.name) for table in INPUT_TABLES} | dict(inputs.records)
        for inputs in (before, after)
    )
    return [
        name.replace("_", " ")
        for name in old | new
        if name not in old or name not in new or first_difference(old[name], new[name], _ROUNDING)
    ]
