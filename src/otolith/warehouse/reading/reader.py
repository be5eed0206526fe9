"""Reading a file of any format as the records of a source."""

import tempfile
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import numpy as np
import pyarrow as pa

from otolith.schemas.sources import Source, WideForm
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.problems import MOST_SHOWN, DataError, Problem, refusal, with_sheet
from otolith.warehouse.reading.archives import first_bytes, unpack
from otolith.warehouse.reading.cells import CellReader, Cells
from otolith.warehouse.reading.delimited import read_delimited
from otolith.warehouse.reading.grid import Block, Grid
from otolith.warehouse.reading.layout import HeaderFinder, Layout, plain
from otolith.warehouse.reading.numbers import NumberReader
from otolith.warehouse.reading.records import Records

LARGE_FILE_BYTES = 8 * 10**6
"""The records of a larger file go straight to a temporary one, so any thread may read it."""
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LONGEST_STUB_BYTES = 100
_SAS_START = bytes(12) + b"\xc2\xea\x81\x60"


def read_records(path: Path, source: Source, options: FileOptions, name: str) -> Records:
    """The file's records. Messages call the file `name`."""
    with tempfile.TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True) as scratch:
        table_file = unpack(path, name, options.sheet, Path(scratch))
        if _is_stub(table_file, source):
            return Records(source.record_schema, [], Layout((), {}, None, {}), is_stub=True)
        grid = _open_grid(table_file, HeaderFinder(source, options, name), Path(scratch))
        numbers = NumberReader(options.decimal, grid.point_is_decimal)
        reader = CellReader(with_sheet(name, grid.layout.found_sheet), options, numbers)
        with closing(_batches(grid, source, reader)) as batches:
            is_large = path.stat().st_size > LARGE_FILE_BYTES
            return Records(source.record_schema, batches, grid.layout, is_large=is_large)


def _is_stub(path: Path, source: Source) -> bool:
    if not source.stub or path.stat().st_size > _LONGEST_STUB_BYTES:
        return False
    return plain(path.read_bytes().decode("ascii", "ignore")) == plain(source.stub)


def _open_grid(path: Path, finder: HeaderFinder, scratch: Path) -> Grid:
    """The first bytes tell the format, since files are often renamed."""
    start = first_bytes(path)
    if start.startswith(_WORKBOOK_STARTS):
        from otolith.warehouse.reading.workbooks import read_workbook

        return read_workbook(path, finder)
    if start.startswith((b"PAR1", _SAS_START)):
        from otolith.warehouse.reading.typed_files import read_parquet, read_sas

        return (read_parquet if start.startswith(b"PAR1") else read_sas)(path, finder)
    return read_delimited(path, finder, scratch)


def _batches(
    grid: Grid, source: Source, reader: CellReader
) -> Generator[pa.RecordBatch, None, None]:
    for block in grid.blocks:
        if len(block.rows):
            try:
                yield _typed(block, grid.layout, source, reader)
            except pa.ArrowException as error:
                remedy = f"A column cannot be read as text or numbers ({error}). Save it as CSV."
                raise refusal(reader.file, remedy) from None
        if len(reader.problems) > MOST_SHOWN:
            break
    if reader.problems:
        raise DataError(sorted(reader.problems, key=lambda problem: problem.row or 0))


def _typed(block: Block, layout: Layout, source: Source, reader: CellReader) -> pa.RecordBatch:
    places = list(layout.positions.items())
    if layout.wide:
        places += [(layout.wide.cells, place) for place in layout.spread]
    arrays = reader.read(
        [
            Cells(source.column(name), layout.headings[place], block.columns[place], block.rows)
            for name, place in places
        ]
    )
    columns = {
        "file_row": pa.array(block.rows),
        **dict(zip(layout.positions, arrays, strict=False)),
    }
    if layout.wide:
        stated = _stated(list(layout.spread.values()), layout.wide.headings, source, reader)
        columns = _lengthened(columns, arrays[len(layout.positions) :], stated, layout.wide)
    count = len(columns["file_row"])
    for name, value in (layout.titles | reader.options.constants).items():
        columns[name] = pa.repeat(_stated([value], name, source, reader)[0], count)
    for each in source.columns:
        if each.default:
            columns[each.name] = columns.get(each.name, pa.nulls(count, pa.string())).fill_null(
                each.default
            )
    schema = source.record_schema
    filled = [columns[f.name] if f.name in columns else pa.nulls(count, f.type) for f in schema]
    return pa.record_batch(filled, schema=schema)


def _stated(values: list[str], name: str, source: Source, reader: CellReader) -> pa.Array:
    """Values that stand in headings or the stock file, where the decimal mark is a point."""
    own = CellReader(reader.file, reader.options, NumberReader(".", point_is_decimal=True))
    cells = Cells(source.column(name), name, pa.array(values), np.zeros(len(values), np.int64))
    (typed,) = own.read([cells])
    if own.problems:
        raise DataError(Problem(p.file, p.remedy, None, p.column, p.value) for p in own.problems)
    return typed


def _lengthened(
    columns: dict[str, pa.Array], spread: list[pa.Array], headings: pa.Array, form: WideForm
) -> dict[str, pa.Array]:
    """One record for each cell of the wide columns, row by row."""
    count = len(columns["file_row"])
    row, column = np.divmod(np.arange(count * len(spread)), len(spread))
    return {
        **{name: values.take(row) for name, values in columns.items()},
        form.headings: headings.take(column),
        form.cells: pa.concat_arrays(spread).take(column * count + row),
    }
