"""The warnings about a run's data."""

from otolith.warehouse.report.stored_run import Row, StoredRun


def stored_warnings(run: StoredRun) -> list[Row]:
    if not run.reader.has_table("results", "warnings"):
        return []
    return run.rows("FROM results.warnings WHERE run_id = $run_id")
