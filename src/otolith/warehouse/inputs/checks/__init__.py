"""The checks that look across a stock's records, once its inputs have been built."""

from otolith.warehouse.inputs.checks.examining import data_warnings, examine, refuse_errors

__all__ = ["data_warnings", "examine", "refuse_errors"]
