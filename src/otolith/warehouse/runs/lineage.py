"""The way from a run's results back to its files."""

import hashlib
import json
from dataclasses import dataclass

from otolith.schemas.omissions import OMISSIONS
from otolith.schemas.provenance import VALIDATIONS
from otolith.warehouse.lake import Lake, querying
from otolith.warehouse.runs.stored_run import Row, StoredRun

_OF_THE_RUN = ("run_id", "stock", "started_at", "seed", "replicates", "snapshot", "flow_run_id")
_SERIES = """
    WITH observed AS (
        SELECT stock, 'removals' AS input, fleet, kind, year FROM inputs.removals
        UNION ALL SELECT stock, 'indices', fleet, 'index', year FROM inputs.indices
        UNION ALL SELECT stock, 'compositions', fleet,
            if(kind = 'survey', '', kind || ' ') || 'by ' || measure, year
        FROM inputs.compositions
        UNION ALL SELECT stock, 'biology', NULL, quantity, year FROM inputs.biology
        UNION ALL SELECT stock, 'ageing_error', NULL, 'ageing error', NULL FROM inputs.ageing_error
    )
    SELECT input AS "table", fleet, kind, min(year) AS first_year, max(year) AS last_year,
        count(*) AS "rows"
    FROM observed WHERE stock = ? GROUP BY ALL ORDER BY input DESC, fleet, kind"""


@dataclass(frozen=True)
class Lineage:
    """A run, its result tables, its inputs, and the rules, files and software behind them."""

    run: Row
    results: list[Row]
    inputs: list[Row]
    rules: list[Row]
    files: list[Row]
    versions: dict[str, str]
    omissions: list[Row]


def lineage_of(lake: Lake, name: str) -> Lineage:
    """Trace the run called `name` in `lake` back to its files, from what was stored.

    The inputs are those of the run's own snapshot, whatever has been loaded since.
    """
    with querying(lake) as reader:
        run = StoredRun(reader, name)
        record, results, rules, files = run.record, _results(run), _rules(run), _files(run)
        validations, unused = _validations(run), run.table(OMISSIONS.name)
    files = [file | {"validation": validations.get(file["delivery_id"])} for file in files]
    with querying(lake, record["snapshot"]) as reader:
        inputs = reader.query(_SERIES, [record["stock"]]).to_pylist()
    about = {key: record[key] for key in (*_OF_THE_RUN, "platform", "stock_file")}
    about["stock_text_sha256"] = hashlib.sha256(record["stock_text"].encode()).hexdigest()
    return Lineage(about, results, inputs, rules, files, run.versions, unused)


def _results(run: StoredRun) -> list[Row]:
    counts = [
        f'SELECT \'{name}\' AS "table", count(*) AS "rows" FROM results.{name} '
        "WHERE run_id = $run_id"
        for name in run.table_names
    ]
    return run.rows(f'FROM ({" UNION ALL ".join(counts)}) WHERE "rows" > 0 ORDER BY ALL')


def _rules(run: StoredRun) -> list[Row]:
    """A rule's totals are over all years."""
    return run.rows(
        """SELECT fleet, kind, sector, rule, unit, sum(change) AS change, sum(total) AS total
        FROM results.reconciliation WHERE run_id = $run_id
        GROUP BY fleet, kind, sector, step, rule, unit
        ORDER BY fleet NULLS FIRST, kind DESC, sector, step, unit"""
    )


def _files(run: StoredRun) -> list[Row]:
    return run.rows(
        """SELECT source, file, records - replaced_records AS records, sha256, delivery_id,
            is_ingested, options
        FROM results.deliveries WHERE run_id = $run_id ORDER BY source, file"""
    )


def _validations(run: StoredRun) -> dict[str, Row]:
    """By delivery. A file that an earlier release loaded has none."""
    if not run.reader.has_table("raw", VALIDATIONS.name):
        return {}
    rows = run.rows(
        """SELECT * REPLACE (make_timestamp(epoch_us(validated_at)) AS validated_at)
        FROM raw.validations
        WHERE delivery_id IN (SELECT delivery_id FROM results.deliveries WHERE run_id = $run_id)"""
    )
    for row in rows:
        row.update(suite=json.loads(row["suite"]), result=json.loads(row["result"]))
    return {row.pop("delivery_id"): row for row in rows}
