"""Writing records as CSV files that say they are simulated."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

Columns = dict[str, Any]
"""By heading, an array or one value for all rows. NaN is written as a blank."""

_OPTIONS = csv.WriteOptions(include_header=False, quoting_style="none")


def labels(names: Sequence[str | None], places: Any) -> pa.Array:
    """The name at each place."""
    return pa.array(names, pa.string()).take(np.asarray(places, dtype=np.int64))


def blank_unless(is_known: Any, values: Any) -> pa.Array:
    return pa.array(values, mask=~np.broadcast_to(is_known, len(values)))


class Files:
    """The files of one folder, which grow a year at a time."""

    def __init__(self, folder: Path, seed: int) -> None:
        self.records: dict[str, int] = {}
        self._folder = folder
        self._label = f"# Simulated by Otolith with seed {seed}. These are not real records.\n"

    def append(self, name: str, columns: Columns, titles: str = "") -> None:
        count = max(len(each) for each in columns.values() if _is_array(each))
        table = pa.table({name: _column(values, count) for name, values in columns.items()})
        is_new = name not in self.records
        self._folder.mkdir(parents=True, exist_ok=True)
        with (self._folder / f"{name}.csv").open("wb" if is_new else "ab") as file:
            if is_new:
                file.write(f"{self._label}{titles}{','.join(columns)}\n".encode())
            csv.write_csv(table, file, _OPTIONS)
        self.records[name] = self.records.get(name, 0) + count


def _is_array(values: object) -> bool:
    return isinstance(values, np.ndarray | pa.Array | list)


def _column(values: Any, count: int) -> pa.Array:
    if isinstance(values, pa.Array):
        return values
    return pa.array(values, from_pandas=True) if _is_array(values) else pa.repeat(values, count)
