"""A query's rows as a table, CSV, JSON or Parquet. Files are UTF-8 whatever the console uses."""

import codecs
import csv
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa

from otolith.flows.cli.output import plain, print_table
from otolith.flows.cli.values import python_values
from otolith.flows.progress import messages
from otolith.schemas.errors import InputError
from otolith.warehouse.lake.as_text import ROW

_MOST_ROWS_SHOWN = 500
_LONGEST_CELL_SHOWN = 120
_ROWS_AT_A_TIME = 10_000
# The last four are the full-width forms, which some spreadsheets also accept.
_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")


def kinds_given_as_text(form: str) -> set[str]:
    """An interval reaches Arrow as three numbers, one of which can overflow."""
    return {"interval", "union", ROW, "timestamp_s"} if form == "parquet" else {"interval"}


@contextmanager
def destination(path: Path | None) -> Iterator[BinaryIO]:
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    try:
        file = path.open("xb")
    except OSError as error:
        raise InputError(f"--out {path}: {error.strerror}. Name a new file.") from None
    with file:
        yield file


def show(table: pa.Table) -> None:
    numeric = [
        place
        for place, kind in enumerate(table.schema.types)
        if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
    ]
    rows = ([_shown(value) for value in row] for row in _rows(table.slice(0, _MOST_ROWS_SHOWN)))
    print_table(table.column_names, rows, numeric)
    if len(table) > _MOST_ROWS_SHOWN:
        messages.print(f"{_MOST_ROWS_SHOWN} of {len(table):,} rows. --format csv gives them all.")


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.7g}"
    text = "".join(letter if letter.isprintable() else " " for letter in _text(value))
    return text if len(text) <= _LONGEST_CELL_SHOWN else text[: _LONGEST_CELL_SHOWN - 3] + "..."


def write_csv(table: pa.Table, file: BinaryIO) -> None:
    writer = csv.writer(codecs.getwriter("utf-8")(file))
    writer.writerow(map(_csv_cell, table.column_names))
    writer.writerows(map(_csv_cell, row) for row in _rows(table))


def _csv_cell(value: object) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, int | float | Decimal):
        return str(value).lower() if isinstance(value, bool) else str(value)
    text = _text(value)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def write_json(table: pa.Table, file: BinaryIO) -> None:
    names = _distinct(table.column_names)
    file.write(b"[")
    for place, row in enumerate(_rows(table)):
        record = json.dumps(plain(dict(zip(names, row, strict=True))), allow_nan=False)
        file.write(f"{',' if place else ''}\n  {record}".encode())
    file.write(b"\n]\n")


def write_parquet(table: pa.Table, file: BinaryIO) -> None:
    from pyarrow import parquet

    parquet.write_table(table.rename_columns(_distinct(table.column_names)), file)


WRITERS: dict[str, Callable[[pa.Table, BinaryIO], None]] = {
    "csv": write_csv,
    "json": write_json,
    "parquet": write_parquet,
}


def _rows(table: pa.Table) -> Iterator[tuple[object, ...]]:
    for batch in table.to_batches(_ROWS_AT_A_TIME):
        yield from zip(*map(python_values, batch.columns), strict=True)


def _text(value: object) -> str:
    simple = plain(value)
    if simple is None:
        return ""
    return simple if isinstance(simple, str) else json.dumps(simple, ensure_ascii=False)


def _distinct(names: list[str]) -> list[str]:
    """A join can give two columns one name, and the second must not replace the first."""
    distinct: list[str] = []
    for name in names:
        candidate, copies = name, 0
        while candidate in distinct or (copies and candidate in names):
            copies += 1
            candidate = f"{name}_{copies}"
        distinct.append(candidate)
    return distinct
