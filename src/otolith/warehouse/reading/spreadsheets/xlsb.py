"""Excel's binary workbooks, whose records are those of Microsoft's MS-XLSB."""

import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

from otolith.warehouse.reading.dates import DAY_ZERO
from otolith.warehouse.reading.spreadsheets.parts import (
    ERROR_BY_CODE,
    SOME_ERROR,
    SheetFacts,
    part_named,
    related_part,
)

_ROW, _ERROR, _FORMULA_ERROR, _PROPERTIES, _SHEET = 0x00, 0x03, 0x0B, 0x99, 0x9C
_VALUES = range(0x02, 0x0C)


def facts(path: Path, sheet: str) -> SheetFacts:
    with zipfile.ZipFile(path) as archive:
        book = list(_records(archive.read(part_named(archive, "xl/workbook.bin"))))
        is_1904 = any(kind == _PROPERTIES and body[0] & 1 for kind, body in book)
        sheets = dict(_name_and_relation(body) for kind, body in book if kind == _SHEET)
        part = related_part(archive, "workbook.bin", sheets[sheet])
        content = archive.read(part)
    found = SheetFacts(DAY_ZERO[1904 if is_1904 else 1900], packed_bytes=part.compress_size)
    row = 0
    for kind, body in _records(content):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            found.extent = max(found.extent[0], row + 1), max(found.extent[1], column + 1)
            if kind in (_ERROR, _FORMULA_ERROR):
                found.errors[row, column] = ERROR_BY_CODE.get(body[8], SOME_ERROR)
    return found


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        size, at = _number(content, at)
        yield kind, content[at : at + size]
        at += size


def _number(content: bytes, at: int) -> tuple[int, int]:
    """A number in seven bits of each byte, and the place after it."""
    number = 0
    for place in range(4):
        number |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            break
    return number, at + place + 1


def _name_and_relation(body: bytes) -> tuple[str, str]:
    """Each is a count of UTF-16 units and then the units. A sheet of macros has no relation."""
    (length,) = struct.unpack_from("<i", body, 8)
    end = 12 + 2 * max(length, 0)
    return body[end + 4 :].decode("utf-16-le"), body[12:end].decode("utf-16-le")
