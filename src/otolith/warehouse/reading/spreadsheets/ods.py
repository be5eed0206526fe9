"""OpenDocument spreadsheets, as LibreOffice saves them."""

import zipfile
from datetime import date
from itertools import islice, product
from pathlib import Path
from xml.etree import ElementTree

from otolith.warehouse.reading.dates import DAY_ZERO
from otolith.warehouse.reading.placeholders import NO_STORED_VALUE, is_error
from otolith.warehouse.reading.spreadsheets.parts import SOME_ERROR, SheetFacts, local

_MOST_REPEATS = 1 << 20


def facts(path: Path, sheet: str) -> SheetFacts:
    found, row, is_wanted = SheetFacts(DAY_ZERO[1900]), 0, False
    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as xml:
        for event, element in ElementTree.iterparse(xml, ("start", "end")):
            tag = local(element.tag)
            if tag == "null-date" and (day := _attribute(element, "date-value")):
                found.day_zero = date.fromisoformat(day[:10])
            elif tag == "table" and event == "start":
                is_wanted = _attribute(element, "name") == sheet
            elif tag == "table-row" and event == "end":
                if is_wanted:
                    rows = range(row, row + int(_attribute(element, "number-rows-repeated") or 1))
                    _add_errors(found, rows, element)
                    row = rows.stop
                element.clear()
    return found


def _attribute(element: ElementTree.Element, name: str) -> str | None:
    return next((text for key, text in element.items() if local(key) == name), None)


def _add_errors(found: SheetFacts, rows: range, cells: ElementTree.Element) -> None:
    column = 0
    for cell in cells:
        columns = range(column, column + int(_attribute(cell, "number-columns-repeated") or 1))
        column = columns.stop
        if error := _error(cell):
            found.errors |= dict.fromkeys(islice(product(rows, columns), _MOST_REPEATS), error)


def _error(cell: ElementTree.Element) -> str | None:
    """The value of a formula that failed is stored as empty text or 0, and only shown."""
    types = [text for key, text in cell.items() if local(key) == "value-type"]
    if "error" not in types and _attribute(cell, "formula") is None:
        return None
    paragraphs = [each for each in cell if local(each.tag) == "p"]
    shown = "".join(text for each in paragraphs for text in each.itertext())
    if is_error(shown):
        return shown
    if "error" in types:
        return SOME_ERROR
    return None if types or paragraphs else NO_STORED_VALUE
