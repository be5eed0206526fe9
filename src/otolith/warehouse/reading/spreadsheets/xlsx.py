"""Excel's XML workbooks."""

import re
import zipfile
from functools import cache
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from xml.parsers import expat

from otolith.warehouse.reading.dates import DAY_ZERO
from otolith.warehouse.reading.placeholders import NO_STORED_VALUE, is_error
from otolith.warehouse.reading.spreadsheets.parts import (
    SOME_ERROR,
    SheetFacts,
    local,
    part_named,
    related_part,
)

_DECLARED_END = re.compile(rb'dimension ref="[A-Z]+[0-9]+:([A-Z]{1,3})([0-9]{1,7})"')
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|[<:]f[\s>/]""")
_CHUNK_BYTES = 1 << 20
_TRUE = ("1", "true")


def facts(path: Path, sheet: str, most_cells: int) -> SheetFacts:
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read(part_named(archive, "xl/workbook.xml")))
        elements = [{local(key): text for key, text in each.items()} for each in root.iter()]
        is_1904 = any(each.get("date1904") in _TRUE for each in elements)
        sheets = {
            each.get("name"): each["id"] for each in elements if {"name", "id"} <= each.keys()
        }
        part = related_part(archive, "workbook.xml", sheets[sheet])
        found = SheetFacts(DAY_ZERO[1904 if is_1904 else 1900], packed_bytes=part.compress_size)
        with archive.open(part) as xml:
            if _is_plain(xml, most_cells):
                return found
        with archive.open(part) as xml:
            scan = _Scan(found, xml)
    # Programs that cannot calculate store 0 for every formula, and ask the next one to.
    if any(each.get("fullCalcOnLoad") in _TRUE for each in elements) and not scan.has_results:
        found.errors |= dict.fromkeys(scan.formulas_of_zero, NO_STORED_VALUE)
    return found


def head(path: Path, sheet: str, rows: int, columns: int) -> list[list[Any]]:
    """The top left of a sheet that cannot be loaded whole."""
    import openpyxl

    with path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        cells = book[sheet].iter_rows(max_row=rows, max_col=columns, values_only=True)
        return [["" if cell is None else cell for cell in row] for row in cells]


@cache
def _column_number(letters: str) -> int:
    return sum(26**power * (ord(each) - 64) for power, each in enumerate(letters.upper()[::-1]))


def _is_plain(xml: IO[bytes], most_cells: int) -> bool:
    """Whether it says that it is small, and has values alone. Most do, and need no parsing."""
    chunk = xml.read(_CHUNK_BYTES)
    end = _DECLARED_END.search(chunk)
    if not end or _column_number(end[1].decode()) * int(end[2]) > most_cells:
        return False
    while not _ERROR_OR_FORMULA.search(chunk):
        if not (following := xml.read(_CHUNK_BYTES)):
            return True
        chunk = chunk[-8:] + following
    return False


class _Scan:
    """Goes through a sheet's cells. One that has only a format is no part of its extent."""

    def __init__(self, found: SheetFacts, xml: IO[bytes]) -> None:
        self.formulas_of_zero: list[tuple[int, int]] = []
        self.has_results = False
        self._found = found
        self._row = self._column = 0
        self._type = self._element = ""
        self._value: str | None = None
        self._is_formula = False
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.ParseFile(xml)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._element = local(name)
        if self._element == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif self._element == "c":
            self._column += 1
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]), _column_number(letters)
            self._type, self._value, self._is_formula = attributes.get("t", "n"), None, False
        elif self._element in ("v", "is"):
            self._value = ""
        elif self._element == "f":
            self._is_formula = True

    def _text(self, text: str) -> None:
        if self._element == "v":
            self._value = (self._value or "") + text

    def _end(self, name: str) -> None:
        self._element = ""
        if local(name) != "c":
            return
        place, value = (self._row - 1, self._column - 1), self._value
        is_stored = bool(value) or (value == "" and self._type in ("str", "inlineStr"))
        if self._type == "e":
            self._found.errors[place] = value if value and is_error(value) else SOME_ERROR
        elif self._is_formula and not is_stored:
            self._found.errors[place] = NO_STORED_VALUE
        elif self._is_formula and value == "0":
            self.formulas_of_zero.append(place)
        elif self._is_formula:
            self.has_results = True
        if is_stored or self._is_formula:
            rows, columns = self._found.extent
            self._found.extent = max(rows, self._row), max(columns, self._column)
