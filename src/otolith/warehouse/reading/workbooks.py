"""Spreadsheets: xlsx, xls and ods."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from otolith.schemas.errors import suggest
from otolith.warehouse.problems import refusal, with_sheet
from otolith.warehouse.reading.archives import DAMAGE
from otolith.warehouse.reading.grid import Block, Grid, RecordSieve
from otolith.warehouse.reading.layout import HEADER_WITHIN_ROWS, HeaderFinder, plain

MAX_WORKBOOK_BYTES = 100 * 10**6
MAX_SHEET_CELLS = 20_000_000
_EXTENT = re.compile(rb'dimension ref="[A-Z]+[0-9]+:([A-Z]{1,3})([0-9]{1,7})"')
_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def read_workbook(path: Path, finder: HeaderFinder) -> Grid:
    _check_size(path, finder.file)
    try:
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        sheet = workbook.get_sheet_by_name(_choose_sheet(workbook, finder))
        rows = sheet.to_python(skip_empty_area=False)
    except CalamineError as error:
        remedy = f"It is damaged, locked or not a workbook ({error}). Save it again, or as CSV."
        raise refusal(finder.file, remedy) from None
    found_sheet = None if finder.options.sheet or len(workbook.sheet_names) == 1 else sheet.name
    finder = replace(finder, file=with_sheet(finder.file, found_sheet))
    head = _as_text(rows[:HEADER_WITHIN_ROWS])
    named, place = finder.best_row(head)
    if not named:
        raise finder.no_header()
    layout = replace(finder.layout(head[place], place + 1, head[:place]), found_sheet=found_sheet)
    body = rows[place + 1 :]
    columns = [
        pa.array([_text(row[column]) for row in body], pa.string())
        for column in range(len(layout.headings))
    ]
    block = Block(np.arange(len(body), dtype=np.int64) + place + 2, columns)
    records = RecordSieve(finder.source, layout, finder.file).records(block)
    return Grid(layout, iter([records]), point_is_decimal=False)


def _check_size(path: Path, file: str) -> None:
    """A sheet is read whole, as a rectangle, so one stray cell far away can exhaust memory."""
    if path.stat().st_size > MAX_WORKBOOK_BYTES:
        raise refusal(file, f"It is over {MAX_WORKBOOK_BYTES / 1e6:g} MB. Save it as CSV.")
    for letters, row in _last_cells(path):
        columns = sum(26**power * (ord(each) - 64) for power, each in enumerate(letters[::-1]))
        if columns * row > MAX_SHEET_CELLS:
            remedy = f"A sheet reaches to {letters}{row}, which is over {MAX_SHEET_CELLS:,} cells. "
            raise refusal(file, remedy + "Delete stray cells, or save it as CSV.")


def _last_cells(path: Path) -> Iterator[tuple[str, int]]:
    """The bottom right cell that each sheet of an xlsx file declares."""
    with suppress(*DAMAGE), zipfile.ZipFile(path) as archive:  # Reading it reports any damage.
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                with archive.open(name) as sheet:
                    if extent := _EXTENT.search(sheet.read(4096)):
                        yield extent[1].decode(), int(extent[2])


def _choose_sheet(workbook: CalamineWorkbook, finder: HeaderFinder) -> str:
    """The sheet that the user names, or that is named for the source, or that has its header."""
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    wanted = finder.options.sheet
    if named := [name for name in names if plain(name) == plain(wanted or finder.source.name)]:
        return wanted if wanted in named else named[0]
    if wanted:
        raise refusal(finder.file, f"It has no sheet {wanted!r}. {suggest(wanted, names)}")
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    scores = {name: _columns_named(workbook, name, finder) for name in visible}
    best = [name for name in visible if scores[name] == max(scores.values()) > 0]
    if not best:
        raise finder.no_header()
    if len(best) > 1:
        remedy = f"Several sheets could hold {finder.source.name}. Name one with `sheet`. "
        raise refusal(finder.file, remedy + suggest("", best))
    return best[0]


def _columns_named(workbook: CalamineWorkbook, sheet: str, finder: HeaderFinder) -> int:
    head = workbook.get_sheet_by_name(sheet).to_python(nrows=HEADER_WITHIN_ROWS)
    return finder.best_row(_as_text(head))[0]


def _as_text(rows: list[list[Any]]) -> list[list[str]]:
    return [[_text(cell) for cell in row] for row in rows]


def _text(cell: Any) -> str:
    """A cell as text that reads back exactly, since a column can mix numbers and text."""
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return text + "0" if _COULD_BE_THOUSANDS.fullmatch(text) else text
    return cell.isoformat() if isinstance(cell, date) else str(cell)
