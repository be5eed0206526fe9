"""Adding a run's results to the lake."""

from collections.abc import Mapping

import pyarrow as pa

from otolith.schemas.tables import Table
from otolith.warehouse.database import identifier, streaming
from otolith.warehouse.lake.catalog import ensure_tables, ensure_views, writing
from otolith.warehouse.lake.location import Lake


def append_results(
    lake: Lake, tables: Mapping[Table, pa.Table | pa.RecordBatchReader], with_views: bool = False
) -> int:
    """Append the rows of `tables` to `results` in `lake`, all or none, and return the snapshot.

    Tables and columns that the lake lacks are added. Columns that the rows lack are null.
    `with_views` makes the views over them too, which needs a whole run's tables.
    """
    typed = {table: _as_declared(table, rows) for table, rows in tables.items()}
    with writing(lake, "Add results") as transaction:
        connection = transaction.connection
        ensure_tables(connection, "results", typed)
        if with_views:
            ensure_views(connection, "results")
        for table, rows in typed.items():
            with streaming(connection, rows) as stream:
                name = identifier(table.name)
                connection.execute(f"INSERT INTO results.{name} BY NAME FROM {stream}")
    return transaction.snapshot


def _as_declared(
    table: Table, rows: pa.Table | pa.RecordBatchReader
) -> pa.Table | pa.RecordBatchReader:
    declared = table.arrow_schema
    if undeclared := set(rows.schema.names) - set(declared.names):
        raise ValueError(f"results.{table.name} declares no column {min(undeclared)!r}")
    return rows.cast(pa.schema([declared.field(name) for name in rows.schema.names]))
