"""The model's inputs, which DuckDB builds from the files in `sql`."""

from otolith.warehouse.inputs.memory import build_inputs, read_inputs

__all__ = ["build_inputs", "read_inputs"]
