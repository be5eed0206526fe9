"""Formats whose columns have names and types of their own: Parquet and SAS."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from otolith.warehouse.reading.dates import DAY_ZERO
from otolith.warehouse.reading.grid import Block, Grid
from otolith.warehouse.reading.layout import HeaderFinder, Layout
from otolith.warehouse.reading.problems import refusal

BLOCK_ROWS = 100_000


def read_parquet(path: Path, finder: HeaderFinder) -> Grid:
    try:
        layout = finder.layout(pq.read_schema(path).names, None)
    except (pa.ArrowException, OSError) as error:
        raise _damaged(finder, error) from None

    def batches() -> Iterator[pa.RecordBatch]:
        try:
            with pq.ParquetFile(path) as file:
                yield from file.iter_batches(BLOCK_ROWS)
        except (pa.ArrowException, OSError) as error:
            raise _damaged(finder, error) from None

    return _grid(layout, batches())


def read_sas(path: Path, finder: HeaderFinder) -> Grid:
    import pyreadstat

    def read(first_row: int, count: int) -> pa.RecordBatch:
        try:
            columns, _ = pyreadstat.read_sas7bdat(
                str(path),
                row_offset=first_row,
                row_limit=count,
                encoding=finder.options.encoding,
                output_format="dict",
            )
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
            raise _damaged(finder, error) from None
        return pa.record_batch({name: pa.array(cells) for name, cells in columns.items()})

    def batches() -> Iterator[pa.RecordBatch]:
        first_row = 0
        while True:
            batch = read(first_row, BLOCK_ROWS)
            yield batch
            if batch.num_rows < BLOCK_ROWS:
                return
            first_row += BLOCK_ROWS

    grid = _grid(finder.layout(read(0, 1).schema.names, None), batches())
    return replace(grid, day_zero=DAY_ZERO[1960])


def _grid(layout: Layout, batches: Iterable[pa.RecordBatch]) -> Grid:
    def blocks() -> Iterator[Block]:
        first_row = 1
        for batch in batches:
            yield Block(np.arange(batch.num_rows, dtype=np.int64) + first_row, batch.columns)
            first_row += batch.num_rows

    return Grid(layout, blocks(), point_is_decimal=True)


def _damaged(finder: HeaderFinder, error: Exception) -> Exception:
    return refusal(finder.file, f"It is damaged or cut short ({error}). Get a new copy.")
