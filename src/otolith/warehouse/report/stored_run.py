"""One run's results, as the lake holds them."""

import json
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from otolith.schemas.errors import InputError
from otolith.warehouse.lake import Lake, Reader, reading

Row = dict[str, Any]
Columns = dict[str, NDArray[Any]]

OF_BASE_FIT = "run_id = $run_id AND analysis = 'base'"
"""A condition on any table of fits."""


def kept(table: str, analysis: str) -> str:
    """A subquery: the rows of a table of fits that count in the summaries of an analysis."""
    of_analysis = f"run_id = $run_id AND analysis = '{analysis}'"
    return f"""(
        FROM results.{table} WHERE {of_analysis}
        AND member IN (SELECT member FROM results.fits WHERE {of_analysis} AND kept)
    )"""


class StoredRun:
    """Queries name the run as `$run_id`, and any other value by its keyword."""

    def __init__(self, reader: Reader, name: str) -> None:
        """`name` is `latest`, a run's id, or as much of its start as tells it from the others."""
        self.reader = reader
        self.record = _find(reader, name)
        """Its row of `results.runs`."""
        self.id: str = self.record["run_id"]

    @cached_property
    def settings(self) -> Row:
        """The stock file as it was run. It is not validated again, so an old run stays readable."""
        return dict(json.loads(self.record["settings"]))

    @cached_property
    def table_names(self) -> set[str]:
        """Those of the lake's results. Listing them takes as long as a dozen queries."""
        found = self.reader.query(
            "FROM duckdb_tables() WHERE database_name = 'lake' AND schema_name = 'results'"
        )
        return set(found["table_name"].to_pylist())

    def rows(self, sql: str, **values: object) -> list[Row]:
        return list(self.reader.query(sql, {"run_id": self.id, **values}).to_pylist())

    def table(self, name: str, order: str = "ALL") -> list[Row]:
        """The run's rows of a result table. An older lake may lack the table, and then has none."""
        if name not in self.table_names:
            return []
        return self.rows(
            f"SELECT * EXCLUDE (run_id) FROM results.{name} WHERE run_id = $run_id ORDER BY {order}"
        )

    def columns(self, sql: str, **values: object) -> Columns:
        """Null numbers become NaN."""
        table = self.reader.query(sql, {"run_id": self.id, **values})
        return {name: table[name].to_numpy() for name in table.column_names}


def split(columns: Columns, *keys: str) -> dict[tuple[Any, ...], Columns]:
    """The rows of each combination of keys, in the order in which they first appear."""
    places: dict[tuple[Any, ...], list[int]] = {}
    for place, key in enumerate(zip(*(columns[name].tolist() for name in keys), strict=True)):
        places.setdefault(key, []).append(place)
    return {
        key: {name: values[np.array(rows)] for name, values in columns.items()}
        for key, rows in places.items()
    }


def list_runs(lake: Lake) -> list[Row]:
    """Each run with its base fit's status, newest first."""
    if not lake.exists():
        return []
    with reading(lake) as reader:
        if not reader.has_table("results", "runs"):
            return []
        runs = reader.query(
            """SELECT run_id, stock, finished_at, seed, replicates, snapshot, converged,
                f_over_reference, ssb_over_msst
            FROM results.runs
            JOIN (FROM results.fits WHERE analysis = 'base') USING (run_id)
            JOIN (FROM results.reference_points WHERE analysis = 'base') USING (run_id)
            ORDER BY finished_at DESC, run_id DESC"""
        )
    return list(runs.to_pylist())


def _find(reader: Reader, name: str) -> Row:
    if not reader.has_table("results", "runs"):
        raise InputError("The lake holds no runs yet. `otolith run STOCK` makes one.")
    if name == "latest":
        found = reader.query("FROM results.runs ORDER BY finished_at DESC, run_id DESC LIMIT 1")
    else:
        found = reader.query("FROM results.runs WHERE starts_with(run_id, ?) LIMIT 2", [name])
    if found.num_rows != 1:
        problem = "Several runs begin with" if found.num_rows else "The lake has no run"
        raise InputError(f"{problem} '{name}'. `otolith runs` lists them, and `latest` names one.")
    return dict(found.to_pylist()[0])
