"""The lake: a DuckLake of Parquet files, with schemas raw, staging, inputs and results."""

from otolith.warehouse.lake.ingesting import ingest_deliveries
from otolith.warehouse.lake.loading import (
    LoadedStock,
    examine_stock,
    known_deliveries,
    load_stock,
    stored_inputs,
)
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import LakeSnapshot, Reader, query, reading
from otolith.warehouse.lake.results import append_results

__all__ = [
    "Lake",
    "LakeSnapshot",
    "LoadedStock",
    "Reader",
    "append_results",
    "examine_stock",
    "ingest_deliveries",
    "known_deliveries",
    "load_stock",
    "query",
    "reading",
    "stored_inputs",
]
