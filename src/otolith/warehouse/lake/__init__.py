"""The lake: a DuckLake of Parquet files, with schemas raw, staging, inputs and results."""

from otolith.warehouse.lake.address import lake_at
from otolith.warehouse.lake.ingesting import ingest_deliveries
from otolith.warehouse.lake.loading import (
    LoadedStock,
    check_stock,
    known_deliveries,
    load_stock,
    stored_inputs,
)
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.queries import LakeReader, LakeSnapshot, query, querying
from otolith.warehouse.lake.results import append_results

__all__ = [
    "Lake",
    "LakeReader",
    "LakeSnapshot",
    "LoadedStock",
    "append_results",
    "check_stock",
    "ingest_deliveries",
    "known_deliveries",
    "lake_at",
    "load_stock",
    "query",
    "querying",
    "stored_inputs",
]
