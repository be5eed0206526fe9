"""One run's results, as the lake holds them."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from otolith.schemas.errors import InputError
from otolith.schemas.results.runs import LABELS
from otolith.warehouse.lake import Lake, LakeReader, querying

Row = dict[str, Any]
Columns = dict[str, NDArray[Any]]

LATEST = "latest"
OF_BASE_FIT = "run_id = $run_id AND analysis = 'base'"
"""A condition on any table of fits."""


def kept(table: str, analysis: str) -> str:
    """A subquery: the rows of a `table` of fits that count in the summaries of `analysis`."""
    of_analysis = f"run_id = $run_id AND analysis = '{analysis}'"
    return f"""(
        FROM results.{table} WHERE {of_analysis}
        AND member IN (SELECT member FROM results.fits WHERE {of_analysis} AND kept)
    )"""


class StoredRun:
    """One run in a lake. Its queries name it as `$run_id`, and any other value by its keyword."""

    suppressed: Sequence[Row] = ()
    """The cells that its queries leave out, as rows of `results.confidential_cells`."""
    has_confidential_records = False
    """Whether texts and settings may be withheld from it, even if no cell is."""

    def __init__(self, reader: LakeReader, name: str) -> None:
        """Find the run called `name` with `reader`, or raise `InputError`.

        `name` is an id or its start, or `latest` or a label, perhaps after `STOCK:`.
        """
        self.reader = reader
        self.record = _find(reader, name)
        """Its row of `results.runs`."""
        self.id: str = self.record["run_id"]

    @cached_property
    def settings(self) -> Row:
        """The stock file as it was run. It is not validated again, so an old run stays readable."""
        return dict(json.loads(self.record["settings"]))

    @property
    def versions(self) -> dict[str, str]:
        return dict(json.loads(self.record["versions"]))

    @property
    def labels(self) -> list[str]:
        """Those that are on it now."""
        return [row["label"] for row in self.rows("FROM results.labelled WHERE run_id = $run_id")]

    @cached_property
    def table_names(self) -> list[str]:
        """The tables that runs write."""
        return [name for name in self.reader.tables("results") if name != LABELS.name]

    def as_stored(self, name: str) -> pa.Table:
        """The run's rows of the result table `name`, without `run_id` and in no order."""
        rows = f"SELECT * EXCLUDE (run_id) FROM results.{name} WHERE run_id = ?"
        return self.reader.query(rows, [self.id])

    def query(self, sql: str, values: Row) -> pa.Table:
        """The Arrow table of `sql`, whose `$name` are `$run_id` and the keys of `values`."""
        return self.reader.query(sql, {"run_id": self.id, **values})

    def rows(self, sql: str, **values: object) -> list[Row]:
        """The rows of `sql` as dicts. `values` are its parameters besides `$run_id`."""
        return list(self.query(sql, values).to_pylist())

    def table(self, name: str, order: str = "ALL") -> list[Row]:
        """The run's rows of the result table `name`, sorted by the SQL of `order`.

        An older lake may lack the table, and then has none.
        """
        if name not in self.table_names:
            return []
        return self.rows(
            f"SELECT * EXCLUDE (run_id) FROM results.{name} WHERE run_id = $run_id ORDER BY {order}"
        )

    def columns(self, sql: str, **values: object) -> Columns:
        """The columns of `sql` as arrays, with NaN for a null number. `values` as in `rows`."""
        table = self.query(sql, values)
        return {name: table[name].to_numpy() for name in table.column_names}


def split(columns: Columns, *keys: str) -> dict[tuple[Any, ...], Columns]:
    """Cut `columns` into the rows of each combination of `keys`, in order of first appearance."""
    places: dict[tuple[Any, ...], list[int]] = {}
    for place, key in enumerate(zip(*(columns[name].tolist() for name in keys), strict=True)):
        places.setdefault(key, []).append(place)
    return {
        key: {name: values[np.array(rows)] for name, values in columns.items()}
        for key, rows in places.items()
    }


def list_runs(lake: Lake) -> list[Row]:
    """A row for each run in `lake` with its base fit's status and its labels, newest first."""
    if not lake.exists():
        return []
    with querying(lake) as reader:
        if not reader.has_table("results", "runs"):
            return []
        runs = reader.query(
            """SELECT run_id, runs.stock, runs.finished_at, seed, replicates, snapshot, converged,
                f_over_reference, ssb_over_msst, labels
            FROM results.runs JOIN results.status USING (run_id)
            ORDER BY finished_at DESC, run_id DESC"""
        )
    return list(runs.to_pylist())


def _find(reader: LakeReader, name: str) -> Row:
    if not reader.has_table("results", "runs"):
        raise InputError("The lake holds no runs yet. `otolith run STOCK` makes one.")
    stock, _, word = name.rpartition(":")
    is_id = not stock and word[:1].isdigit()
    found = reader.query(
        """SELECT run_id, stock FROM results.runs
        WHERE $stock IN ('', stock) AND (
            $word = $latest OR ($is_id AND starts_with(run_id, $word))
            OR run_id IN (SELECT run_id FROM results.labelled WHERE label = $word)
        ) ORDER BY finished_at DESC, run_id DESC""",
        {"stock": stock, "word": word, "latest": LATEST, "is_id": is_id},
    ).to_pylist()
    if not found or (is_id and found[1:]):
        problem = "Several runs begin with" if found else "The lake has no run"
        raise InputError(f"{problem} '{name}'. `otolith runs` lists them, and `latest` names one.")
    if word != LATEST and any(row["stock"] != found[0]["stock"] for row in found):
        example = f"{found[0]['stock']}:{word}"
        raise InputError(f"Several stocks have a run labelled '{word}'. Name one, as in {example}.")
    record = reader.query("FROM results.runs WHERE run_id = ?", [found[0]["run_id"]])
    return dict(record.to_pylist()[0])
