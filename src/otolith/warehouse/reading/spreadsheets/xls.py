"""Excel's workbooks of 1997 to 2003."""

import io
from pathlib import Path

import xlrd

from otolith.warehouse.reading.dates import DAY_ZERO
from otolith.warehouse.reading.spreadsheets.parts import ERROR_BY_CODE, SOME_ERROR, SheetFacts


def facts(path: Path, sheet: str) -> SheetFacts:
    try:
        with xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        ) as book:
            cells = book.sheet_by_name(sheet)
            found = SheetFacts(DAY_ZERO[1904 if book.datemode else 1900])
    except Exception as error:  # xlrd meets damage with errors of every kind.
        raise ValueError(str(error)) from None
    found.errors = {
        (row, column): ERROR_BY_CODE.get(cells.cell_value(row, column), SOME_ERROR)
        for row in range(cells.nrows)
        for column, kind in enumerate(cells.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    return found
