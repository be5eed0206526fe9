"""The stock file's data settings as tables, so that no name or value becomes part of a query."""

from otolith.warehouse.inputs.settings import (
    checks,
    commercial,
    compositions,
    estimation,
    records,
    recreational,
    series,
)
from otolith.warehouse.inputs.settings.registry import setting_table

# Importing a module declares its tables.
_MODULES = (checks, commercial, compositions, estimation, records, recreational, series)

__all__ = ["setting_table"]
