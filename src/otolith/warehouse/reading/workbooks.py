"""Spreadsheets: xlsx, xlsb, xls and ods."""

import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

import numpy as np
import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from otolith.schemas.errors import suggest
from otolith.schemas.sources import SOURCES
from otolith.warehouse.reading.archives import DAMAGE, first_bytes
from otolith.warehouse.reading.grid import Block, Grid
from otolith.warehouse.reading.headings import plain
from otolith.warehouse.reading.layout import HEADER_WITHIN_ROWS, HeaderFinder, Layout
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.problems import DataError, refusal, with_sheet
from otolith.warehouse.reading.spreadsheets import ods, xlsb, xlsx
from otolith.warehouse.reading.spreadsheets.parts import SheetFacts

MAX_SHEET_BYTES = 100 * 10**6
MAX_SHEET_CELLS = 20_000_000
_HEADER_WITHIN_COLUMNS = 1_000
_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_UNREADABLE = (
    CalamineError,
    ExpatError,
    SyntaxError,
    LookupError,
    ValueError,
    struct.error,
    *DAMAGE,
)

_NOT_NAMED = Reason("The option `sheet` names another.")
_OTHER_TABLE = Reason("It does not hold a table of this source.")
_FITS_TOO = Reason(
    "It has the headings of this source too, and only one sheet is read. List the workbook once "
    "for each sheet that you need, and name that with `sheet`.",
    matters=True,
)


def read_workbook(path: Path, finder: HeaderFinder, ledger: Ledger) -> Grid:
    book = _Workbook(path, finder.file)
    name = _choose_sheet(book, finder, ledger)
    found_sheet = None if finder.options.sheet or len(book.names) == 1 else name
    finder = replace(finder, file=with_sheet(finder.file, found_sheet))
    # A message gives the sheet that the user named later, with the file's other problems.
    rows, merged = book.cells(name, with_sheet(book.file, None if finder.options.sheet else name))
    head = _as_text(rows[:HEADER_WITHIN_ROWS])
    named, place = finder.best_row(head)
    if not named:
        raise finder.no_header()
    layout = replace(finder.layout(head[place], place + 1, head[:place]), found_sheet=found_sheet)
    _fill_merged(rows, [each for each in merged if each[0] > place], layout, finder)
    body = rows[place + 1 :]
    columns = [
        pa.array([_text(row[column]) for row in body], pa.string())
        for column in range(len(layout.headings))
    ]
    block = Block(np.arange(len(body), dtype=np.int64) + place + 2, columns)
    day_zero = book.facts(name).day_zero
    return Grid(
        layout, iter([block]), point_is_decimal=False, above=head[:place], day_zero=day_zero
    )


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except _UNREADABLE as error:
        remedy = f"It is damaged, locked or not a workbook ({error}). Save it again, or as CSV."
        raise refusal(file, remedy) from None


class _Workbook:
    def __init__(self, path: Path, file: str) -> None:
        self.file, self._path = file, path
        self._facts: dict[str, SheetFacts] = {}
        with _refusing_damage(file):
            self._format = _format_of(path)
            # Only in Excel's newer formats can one sheet be loaded without the others.
            if self._format in ("xls", "ods") and path.stat().st_size > MAX_SHEET_BYTES:
                raise refusal(file, f"It is over {MAX_SHEET_BYTES / 1e6:g} MB. Save it as CSV.")
            with path.open("rb") as content:
                self._book = CalamineWorkbook.from_filelike(content)
        sheets = [one for one in self._book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [one.name for one in sheets if one.visible == SheetVisibleEnum.Visible]

    def facts(self, name: str) -> SheetFacts:
        if name not in self._facts:
            if self._format == "xlsx":
                self._facts[name] = xlsx.facts(self._path, name, MAX_SHEET_CELLS)
            elif self._format == "xls":
                from otolith.warehouse.reading.spreadsheets import xls

                self._facts[name] = xls.facts(self._path, name)
            else:
                self._facts[name] = (ods if self._format == "ods" else xlsb).facts(self._path, name)
        return self._facts[name]

    def head(self, name: str) -> list[list[str]]:
        """The rows that could be a header. A sheet that is not read never refuses the workbook."""
        with suppress(*_UNREADABLE):
            if self._format in ("xls", "ods") or not _excess(self.facts(name)):
                sheet = self._book.get_sheet_by_name(name)
                return _as_text(sheet.to_python(nrows=HEADER_WITHIN_ROWS))
        with suppress(*_UNREADABLE):
            if self._format == "xlsx":
                cells = xlsx.head(self._path, name, HEADER_WITHIN_ROWS, _HEADER_WITHIN_COLUMNS)
                return _as_text(cells)
        return []

    def cells(self, name: str, file: str) -> tuple[list[list[Any]], list[tuple[int, int, int]]]:
        """A sheet's rows, and the top row, bottom row and column of each merged range."""
        with _refusing_damage(file):
            facts = self.facts(name)
            if excess := _excess(facts):
                raise refusal(file, excess)
            sheet = self._book.get_sheet_by_name(name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = [(top, end[0], left) for (top, left), end in sheet.merged_cell_ranges or []]
        if facts.errors:
            height, width = (max(each) + 1 for each in zip(*facts.errors, strict=True))
            width = max(width, len(rows[0]) if rows else 0)
            rows += [[] for _ in range(height - len(rows))]
            rows = [row + [""] * (width - len(row)) for row in rows]
            for (row, column), error in facts.errors.items():
                rows[row][column] = error
        return rows, merged


def _format_of(path: Path) -> str:
    if not first_bytes(path).startswith(b"PK"):
        return "xls"
    with zipfile.ZipFile(path) as archive:
        parts = archive.namelist()
    return "xlsb" if "xl/workbook.bin" in parts else "ods" if "content.xml" in parts else "xlsx"


def _excess(facts: SheetFacts) -> str | None:
    """A sheet is read whole, as a rectangle, so one stray value far away can exhaust memory."""
    rows, columns = facts.extent
    if rows * columns > MAX_SHEET_CELLS:
        from openpyxl.utils import get_column_letter

        return (
            f"It reaches to {get_column_letter(columns)}{rows}, which is over "
            f"{MAX_SHEET_CELLS:,} cells. Delete any values outside the table, or save it as CSV."
        )
    if facts.packed_bytes > MAX_SHEET_BYTES:
        return f"It is over {MAX_SHEET_BYTES / 1e6:g} MB. Save it as CSV."
    return None


def _choose_sheet(book: _Workbook, finder: HeaderFinder, ledger: Ledger) -> str:
    """The sheet that the user names, or that is named for the source, or that has its header."""
    wanted = finder.options.sheet
    named = [name for name in book.names if plain(name) == plain(wanted or finder.source.name)]
    if wanted:
        if not named:
            raise refusal(finder.file, f"It has no sheet {wanted!r}. {suggest(wanted, book.names)}")
        chosen = wanted if wanted in named else named[0]
        ledger.sheets("sheet", (name for name in book.names if name != chosen), _NOT_NAMED)
        return chosen
    if len(book.names) == 1:
        return book.names[0]
    heads = {name: book.head(name) for name in book.names}
    chosen = (
        named[0] if named else _best_sheet({name: heads[name] for name in book.visible}, finder)
    )
    of_others = {plain(name) for name in SOURCES if name != finder.source.name}
    for name, head in heads.items():
        if name != chosen:
            fits = plain(name) not in of_others and _has_table(head, finder)
            ledger.sheets("sheet", [name], _FITS_TOO if fits else _OTHER_TABLE)
    return chosen


def _best_sheet(heads: dict[str, list[list[str]]], finder: HeaderFinder) -> str:
    scores = {name: finder.best_row(head)[0] for name, head in heads.items()}
    best = [name for name in scores if scores[name] == max(scores.values()) > 0]
    if not best:
        raise finder.no_header()
    if len(best) > 1:
        remedy = f"Several sheets could hold {finder.source.name}. List the workbook once for each "
        raise refusal(finder.file, f"{remedy}that you need, with `sheet`. {suggest('', best)}")
    return best[0]


def _has_table(head: list[list[str]], finder: HeaderFinder) -> bool:
    named, place = finder.best_row(head)
    with suppress(DataError):
        if named and any(map(any, head[place + 1 :])):
            layout = finder.layout(head[place], None, head[:place])
            return len(layout.used) > 1
    return False


def _fill_merged(
    rows: list[list[Any]], merged: list[tuple[int, int, int]], layout: Layout, finder: HeaderFinder
) -> None:
    """A label that spans several rows holds for each. An amount does not, or it would multiply."""
    labels = {at for at, name in layout.used.items() if finder.source.column(name).type != "number"}
    for top, bottom, column in merged:
        if column in labels:
            for row in rows[top + 1 : bottom + 1]:
                if row[column] == "" and any(cell != "" for cell in row):
                    row[column] = rows[top][column]


def _as_text(rows: list[list[Any]]) -> list[list[str]]:
    return [[_text(cell) for cell in row] for row in rows]


def _text(cell: Any) -> str:
    """A cell as text that reads back exactly, since a column can mix numbers and text."""
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return text + "0" if _COULD_BE_THOUSANDS.fullmatch(text) else text
    return cell.isoformat() if isinstance(cell, date) else str(cell)
