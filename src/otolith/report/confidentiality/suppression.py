"""A run as the public may see it.

It is a copy, in a database of its own, of only what the policies allow. No query can reach the
lake from there, so no section can show anything else by oversight.
"""

import re
import weakref
from contextlib import ExitStack

import pyarrow as pa

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.table_policy import TablePolicy, condition_values
from otolith.report.confidentiality.tables import TABLE_POLICIES
from otolith.warehouse.database import identifier, in_memory, streaming
from otolith.warehouse.lake import LakeReader
from otolith.warehouse.runs.stored_run import StoredRun


class SuppressedRun(StoredRun):
    """A run that answers the same queries as a `StoredRun`, from its public rows alone."""

    def __init__(self, whole: StoredRun) -> None:
        """Copy into memory what each table's policy allows of `whole`. `close` frees the copy."""
        confidential, resources = Confidential.of(whole), ExitStack()
        self.close = weakref.finalize(self, resources.close)
        copy = resources.enter_context(in_memory())
        copy.execute("ATTACH ':memory:' AS lake; USE lake; CREATE SCHEMA results")
        for name, columns in _columns_by_table(whole).items():
            policy = TABLE_POLICIES.get(name)
            if policy and policy.safe:
                rows = _public_rows(whole, name, columns, policy, confidential)
                with streaming(copy, rows) as stream:
                    copy.execute(f"CREATE TABLE results.{identifier(name)} AS FROM {stream}")
        copy.execute("SET enable_external_access = false; SET lock_configuration = true")
        self.reader, self.id = LakeReader(copy, whole.reader.snapshot), whole.id
        (self.record,) = self.rows("FROM results.runs WHERE run_id = $run_id")
        self.suppressed = confidential.cells
        self.has_confidential_records = bool(confidential)


def _columns_by_table(run: StoredRun) -> dict[str, list[str]]:
    found = run.reader.query(
        """SELECT table_name, list(column_name) FROM duckdb_columns()
        WHERE database_name = 'lake' AND schema_name = 'results' GROUP BY ALL ORDER BY ALL"""
    )
    return dict(zip(found[0].to_pylist(), found[1].to_pylist(), strict=True))


def _public_rows(
    whole: StoredRun, name: str, columns: list[str], policy: TablePolicy, within: Confidential
) -> pa.Table:
    sql, values = policy.query(name, columns), condition_values(within)
    rows = whole.query(
        sql, {key: values[key] for key in values.keys() & re.findall(r"\$(\w+)", sql)}
    )
    if policy.judge is None:
        return rows
    judged = [policy.judge(row, within) for row in rows.to_pylist()]
    return pa.Table.from_pylist(judged, rows.schema)
