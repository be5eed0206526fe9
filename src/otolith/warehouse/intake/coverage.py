"""What a delivery covers, and how its totals differ from those that it replaces.

Records are passed as queries. Column names come from the source's declaration, never from a file.
"""

from typing import Any

from otolith.schemas.sources import Source
from otolith.warehouse.database import Connection, identifier

_PERIODS_IN_YEAR = {"month": 12, "wave": 6}
_ROUNDING = 1e-9


def covered_by(connection: Connection, source: Source, records: str) -> str:
    """The SQL condition under which a row of `source` lies within what `records` cover.

    `records` is a query. The source's `Coverage` says which years, places and species count as
    covered. The condition reads temporary tables of `connection`, so it holds only until the next
    call.
    """
    coverage = source.coverage
    if coverage is None:
        return "true"
    cell = {f"cell_{place}": _value(source, name) for place, name in enumerate(coverage.cell)}
    kept = ", ".join(f"{value} AS {name}" for name, value in cell.items())
    subject = "NULL" if coverage.all_subjects else identifier(coverage.subject)
    connection.execute(
        f"""CREATE OR REPLACE TEMP TABLE held AS
        SELECT DISTINCT {kept}, {_value(source, "year")} AS cell_year,
            {_period(source)} AS cell_period, {subject} AS cell_subject
        FROM ({records})"""
    )
    # Period 0 is a whole year, which overlaps each of its periods.
    connection.execute(
        f"""CREATE OR REPLACE TEMP TABLE cover AS
        SELECT DISTINCT {", ".join(cell)}, period AS cell_period
        FROM (
            SELECT {", ".join(cell)}, any_value(cell_year) AS cell_year,
                min(cell_period) = 0 AS is_whole_year
            FROM held GROUP BY ALL
        ), range(13) AS periods(period)
        WHERE is_whole_year OR period = 0 OR (
            period IN (SELECT cell_period FROM held) AND (cell_year, period)
                BETWEEN (SELECT min((cell_year, cell_period)) FROM held)
                AND (SELECT max((cell_year, cell_period)) FROM held)
        )"""
    )
    same = {**cell, "cell_period": _period(source)}
    matches = " AND ".join(f"{name} IS NOT DISTINCT FROM {value}" for name, value in same.items())
    condition = f"EXISTS (FROM temp.cover WHERE {matches})"
    if not coverage.all_subjects:
        condition += (
            f" AND EXISTS (FROM temp.held WHERE cell_subject IS NOT DISTINCT FROM {subject})"
        )
    return condition


def revised_totals(
    connection: Connection, source: Source, earlier: str, later: str
) -> list[dict[str, Any]]:
    """The totals by year and subject that differ between two deliveries of `source`.

    `earlier` and `later` are queries of their records, and are run on `connection`. Returns rows of
    `raw.revisions`. What the earlier records did not cover is new, and no revision.
    """
    if source.coverage is None:
        return []
    comparable = f"FROM ({later}) WHERE {covered_by(connection, source, earlier)}"
    found = connection.execute(
        f"""
        WITH totals AS (
            SELECT *, true AS is_earlier FROM ({_totals(source, earlier)})
            UNION ALL
            SELECT *, false FROM ({_totals(source, comparable)})
        ),
        compared AS (
            SELECT year, subject, measure,
                coalesce(
                    min(file) FILTER (NOT is_earlier),
                    (SELECT min(file) FROM totals WHERE NOT is_earlier)
                ) AS file,
                coalesce(sum(total) FILTER (is_earlier), 0) AS earlier_total,
                coalesce(sum(total) FILTER (NOT is_earlier), 0) AS total
            FROM totals
            GROUP BY year, subject, measure
        )
        FROM compared WHERE abs(total - earlier_total) > {_ROUNDING} * abs(earlier_total)
        ORDER BY year, subject, measure
        """
    )
    return [row | {"source": source.name} for row in found.to_arrow_table().to_pylist()]


def _totals(source: Source, records: str) -> str:
    coverage = source.coverage
    assert coverage is not None
    weight = f"coalesce({', '.join(map(identifier, coverage.weight))})" if coverage.weight else "1"
    amounts = {name: identifier(name) for name in coverage.amounts} or {"records": "1"}
    sums = (f"sum({value} * {weight})::DOUBLE" for value in amounts.values())
    return f"""
        SELECT {_value(source, "year")} AS year, {identifier(coverage.subject)} AS subject,
            min(file) AS file, unnest({list(amounts)}) AS measure,
            unnest([{", ".join(sums)}]) AS total
        FROM ({records})
        GROUP BY 1, 2"""


def _value(source: Source, name: str) -> str:
    """A column, or for `year` and `month` what stands in for it."""
    assert source.coverage is not None
    parts = [identifier(column.name) for column in source.columns if column.name == name]
    if source.coverage.date and name in ("year", "month"):
        parts.append(f"{name}({identifier(source.coverage.date)})")
    return f"coalesce({', '.join(parts)})" if parts else "NULL::BIGINT"


def _period(source: Source) -> str:
    assert source.coverage is not None
    if not (name := source.coverage.period):
        return "0"
    period = _value(source, name)
    return f"CASE WHEN {period} <= {_PERIODS_IN_YEAR[name]} THEN {period} ELSE 0 END"
