"""A report's figures and tables as files, for a document of the user's own."""

import io
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

from otolith.report.blocks import Figure, Sections, Table, unfolded
from otolith.report.drawing import as_file
from otolith.report.files import write_whole
from otolith.report.html import anchor

Figures = Mapping[Literal["png", "pdf"], Path | None]
"""The folder for each form that is wanted."""
Kind = TypeVar("Kind", Figure, Table)

_REMEDY = "Close it in other programs, or name another place."
_NUMBER = re.compile(r"[+-]?\d[\d,]*(?:\.(?P<decimals>\d+))?(?P<power>e[+-]\d+)?(?P<percent>%)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_SHEET_NAME, _WIDEST_COLUMN = 31, 60


def _numbered(sections: Sections, kind: type[Kind]) -> Iterator[tuple[int, str, Kind]]:
    """Each block of a kind, with its number in the page and its section's title."""
    found = [(title, one) for title, blocks in sections.items() for one in unfolded(blocks)]
    of_kind = ((title, one) for title, one in found if isinstance(one, kind))
    return ((number, title, one) for number, (title, one) in enumerate(of_kind, 1))


def save_figures(sections: Sections, folders: Figures, mark: str = "") -> None:
    """Named by their numbers in the page. Call it within the figures' `house_style`.

    `mark` begins each caption.
    """
    for form, folder in folders.items():
        if folder is None:
            continue
        captions = []
        for number, title, figure in _numbered(sections, Figure):
            name = f"figure-{number:03}-{anchor(title)}.{form}"
            write_whole(as_file(figure.axes, form), folder / name, _REMEDY)
            captions.append(f"Figure {number}. {mark}{figure.caption}\n")
        write_whole("".join(captions).encode(), folder / "captions.txt", _REMEDY)


def save_tables(sections: Sections, path: Path, mark: str = "") -> None:
    """A sheet for each table, with the page's digits, and a list of them, headed by `mark`."""
    from openpyxl import Workbook

    book = Workbook()
    contents, listed = book.worksheets[0], []
    contents.title = "Contents"
    for number, title, table in _numbered(sections, Table):
        sheet = book.create_sheet(f"{number} {title}"[:_LONGEST_SHEET_NAME].rstrip())
        _fill(sheet, table)
        listed.append((sheet.title, table.caption))
    _fill(contents, Table(f"{mark}The report's tables.", ["Sheet", "Holds"], listed))
    content = io.BytesIO()
    book.save(content)
    write_whole(content.getvalue(), path, _REMEDY)


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Font

    _put_text(sheet.cell(1, 1), table.caption)
    for column, heading in enumerate(table.headings):
        top, texts = sheet.cell(2, column + 1), [row[column] for row in table.rows]
        _put_text(top, heading)
        top.font = Font(bold=True)
        put = _put_number if column in table.numeric else _put_text
        for row, text in enumerate(texts, 3):
            put(sheet.cell(row, column + 1), text)
        width = min(max(map(len, [heading, *texts])), _WIDEST_COLUMN)
        sheet.column_dimensions[top.column_letter].width = width + 2
    sheet.freeze_panes = "A3"


def _put_text(cell: Any, text: str) -> None:
    cell.value = _NOT_IN_XML.sub(" ", text)
    # Or text that starts with = would be a formula, now or when the cell is edited.
    cell.data_type, cell.number_format = "s", "@"


def _put_number(cell: Any, text: str) -> None:
    """An interval, or a value that is missing, stays text."""
    if not (found := _NUMBER.fullmatch(text)):
        _put_text(cell, text)
        return
    value, percent = float(text.rstrip("%").replace(",", "")), found["percent"] or ""
    cell.value = value / 100 if percent else value
    decimals = f".{'0' * len(found['decimals'])}" if found["decimals"] else ""
    whole = "#,##0" if "," in text else "0"
    cell.number_format = f"{whole}{decimals}{'E+00' if found['power'] else ''}{percent}"
