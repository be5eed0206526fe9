"""Reading a file of any format as the records of a source."""

import re
import tempfile
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from otolith.schemas.sources import Source, WideForm
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.words import MOST_SHOWN
from otolith.warehouse.reading.archives import Unpacker, first_bytes
from otolith.warehouse.reading.cells import CellReader, Cells
from otolith.warehouse.reading.delimited import read_delimited
from otolith.warehouse.reading.grid import Block, Grid
from otolith.warehouse.reading.headings import plain
from otolith.warehouse.reading.layout import HeaderFinder, Layout
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.numbers import NumberReader
from otolith.warehouse.reading.options import NOT_NEEDED, account_for_options
from otolith.warehouse.reading.problems import DataError, refusal, with_sheet
from otolith.warehouse.reading.recoding import Recoder
from otolith.warehouse.reading.records import Records
from otolith.warehouse.reading.sieve import RecordSieve
from otolith.warehouse.reading.spare_columns import SpareColumns
from otolith.warehouse.reading.totals import ColumnSums

LARGE_FILE_BYTES = 8 * 10**6
"""The records of a larger file go straight to a temporary one, so any thread may read it."""
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LONGEST_STUB_BYTES = 1_000
_SAS_START = bytes(12) + b"\xc2\xea\x81\x60"
_STUB = Reason("The file is the way in which the provider says that there are no records.")
_NO_SUCH_FILE = Reason(
    "The archive has no file of this name, and its only table is read instead. Check that this "
    "is the one meant, and correct the option.",
    matters=True,
)


def read_records(path: Path, source: Source, options: FileOptions, name: str) -> Records:
    """Read the file at `path`, of any format, as the typed records of `source`.

    It is unpacked, its header is found, and its cells are converted, as far as `options` do not say
    how. The result also lists all in the file that is not a record. What cannot be read raises
    `DataError`, whose messages call the file `name`.
    """
    ledger = Ledger()
    with tempfile.TemporaryDirectory(prefix="otolith-", ignore_cleanup_errors=True) as scratch:
        unpacker = Unpacker(name, options.sheet, ledger)
        table_file = unpacker.unpack(path, Path(scratch))
        finder = HeaderFinder(source, options.model_copy(update={"sheet": unpacker.sheet}), name)
        if _is_stub(table_file, finder):
            ledger.rows([1], _STUB)
            records = Records(source.record_schema, [], Layout((), {}, None, {}), is_stub=True)
        else:
            grid = _open_grid(table_file, finder, unpacker, Path(scratch))
            records = _records(grid, finder, ledger, path.stat().st_size > LARGE_FILE_BYTES)
    records.omissions = ledger.omissions()
    return records


def _is_stub(path: Path, finder: HeaderFinder) -> bool:
    """One line that ends in the stub's heading. A whole header alone is a file cut short."""
    source = finder.source
    if not source.stub or path.stat().st_size > _LONGEST_STUB_BYTES:
        return False
    lines = [
        line for line in path.read_bytes().decode("ascii", "ignore").splitlines() if plain(line)
    ]
    headings = re.split(r"[,;\t|]", lines[0]) if len(lines) == 1 else []
    if [plain(each) for each in headings if plain(each)][-1:] != [plain(source.stub)]:
        return False
    try:
        finder.layout(headings, 1)
    except DataError:
        return True
    return False


def _open_grid(path: Path, finder: HeaderFinder, unpacker: Unpacker, scratch: Path) -> Grid:
    """The first bytes tell the format, since files are often renamed."""
    start, ledger = first_bytes(path), unpacker.ledger
    if finder.options.encoding and start.startswith((*_WORKBOOK_STARTS, b"PAR1")):
        ledger.options(["encoding"], NOT_NEEDED)
    if start.startswith(_WORKBOOK_STARTS):
        from otolith.warehouse.reading.workbooks import read_workbook

        return read_workbook(path, finder, ledger)
    if finder.options.sheet:
        ledger.options(["sheet"], _NO_SUCH_FILE if unpacker.is_zip else NOT_NEEDED)
    if start.startswith((b"PAR1", _SAS_START)):
        from otolith.warehouse.reading.typed_files import read_parquet, read_sas

        return (read_parquet if start.startswith(b"PAR1") else read_sas)(path, finder)
    return read_delimited(path, finder, scratch)


def _records(grid: Grid, finder: HeaderFinder, ledger: Ledger, is_large: bool) -> Records:
    source, layout = finder.source, grid.layout
    numbers = NumberReader(finder.options.decimal, grid.point_is_decimal)
    file = with_sheet(finder.file, layout.found_sheet)
    reader = CellReader(file, numbers, Recoder(finder.options), ledger, grid.day_zero)
    spread = None
    if layout.wide:
        spread = reader.stated(list(layout.spread.values()), source.column(layout.wide.headings))
        meanings = zip(layout.spread, map(str, spread.to_pylist()), strict=True)
        layout = replace(layout, spread=dict(meanings))
    with closing(_batches(grid, source, reader, spread)) as batches:
        records = Records(source.record_schema, batches, layout, is_large=is_large)
    account_for_options(source, layout, reader)
    records.spellings = reader.spellings
    return records


def _batches(
    grid: Grid, source: Source, reader: CellReader, spread: pa.Array | None
) -> Generator[pa.RecordBatch, None, None]:
    layout = grid.layout
    sieve = RecordSieve(source, layout, reader.file, reader.ledger)
    spare, sums = SpareColumns(source, layout, reader), ColumnSums(source, layout)
    sieve.account_for_titles(grid.above or ())
    for block in grid.blocks if grid.above is None else map(sieve.records, grid.blocks):
        if len(block.rows):
            try:
                by_place, columns = _typed(block, layout, source, reader, spread)
                spare.see(block, by_place)
            except pa.ArrowException as error:
                remedy = f"A column cannot be read as text or numbers ({error}). Save it as CSV."
                raise refusal(reader.file, remedy) from None
            sums.add(len(block.rows), by_place)
            yield _completed(columns, layout, source, reader)
        if len(reader.problems) > MOST_SHOWN:
            break
    if reader.problems:
        raise DataError(sorted(reader.problems, key=lambda problem: problem.row or 0))
    spare.account()
    sums.account_for(sieve.totals, reader.numbers, reader.ledger)


def _typed(
    block: Block, layout: Layout, source: Source, reader: CellReader, spread: pa.Array | None
) -> tuple[dict[int, pa.Array], dict[str, pa.Array]]:
    """The block's typed cells by their place in the file, and its records' columns by name."""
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
        columns = _lengthened(columns, arrays[len(layout.positions) :], spread, layout.wide)
    return {place: array for (_, place), array in zip(places, arrays, strict=True)}, columns


def _completed(
    columns: dict[str, pa.Array], layout: Layout, source: Source, reader: CellReader
) -> pa.RecordBatch:
    """With the columns that titles, constants and defaults give, and blanks in the rest."""
    count = len(columns["file_row"])
    for name, value in (layout.titles | reader.options.constants).items():
        columns[name] = pa.repeat(reader.stated([value], source.column(name))[0], count)
    for each in source.columns:
        if each.default:
            columns[each.name] = columns.get(each.name, pa.nulls(count, pa.string())).fill_null(
                each.default
            )
    schema = source.record_schema
    filled = [columns[f.name] if f.name in columns else pa.nulls(count, f.type) for f in schema]
    return pa.record_batch(filled, schema=schema)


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
