"""CSV and its kin, read a block at a time."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from otolith.schemas.encodings import utf8_chunks
from otolith.warehouse.reading.grid import MAX_ODD_ROWS, Block, Grid
from otolith.warehouse.reading.layout import HEADER_WITHIN_ROWS, HeaderFinder
from otolith.warehouse.reading.problems import refusal

BLOCK_BYTES = 4 << 20
MAX_COLUMNS = 5_000
_DELIMITERS = ",;\t| "
_END_MARK = "\x1e"
_OPEN_QUOTE = "A quotation mark opens in this row or soon after, and never closes. Close it."


@dataclass(frozen=True)
class _Head:
    """The start of a file, as one delimiter splits it."""

    delimiter: str
    rows: list[list[str]]
    line_counts: list[int]
    """The lines used up by the end of each row; a quoted cell can span several."""


def read_delimited(path: Path, finder: HeaderFinder, scratch: Path) -> Grid:
    body = scratch / "body.csv"
    with path.open("rb") as file, body.open("wb") as copy:
        try:
            chunks = utf8_chunks(file, finder.options.encoding)
            lines = next(chunks, b"").splitlines(keepends=True)
            head, place = _find_header(lines, finder)
            layout = finder.layout(head.rows[place], place + 1, head.rows[:place])
            width = _width(head.rows[place], head.rows[place + 1 :], finder.file)
            copy.writelines(_ended(chain(lines[head.line_counts[place] :], chunks)))
            # A last row of our own shows whether an open quote swallowed the rest of the file.
            copy.write(f"{head.delimiter * width}{_END_MARK}\n".encode())
        except UnicodeError as error:
            remedy = f"It is not readable text ({error}). Save it as UTF-8, or set its `encoding`."
            raise refusal(finder.file, remedy) from None
    parser = _Parser(finder.file, head.delimiter, header_row=place + 1)
    blocks = parser.blocks(body, width)
    return Grid(layout, blocks, point_is_decimal=head.delimiter == ",", above=head.rows[:place])


def _ended(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The chunks, and a line break if the last has none."""
    chunk = b"\n"
    for chunk in chunks:
        yield chunk
    if not chunk.endswith(b"\n"):
        yield b"\n"


def _find_header(lines: list[bytes], finder: HeaderFinder) -> tuple[_Head, int]:
    text = [line.decode() for line in lines[: 2 * HEADER_WITHIN_ROWS]]
    if not any(line.strip() for line in text):
        raise refusal(finder.file, "It is empty. Get a new copy.")
    if any("\0" in line for line in text):
        raise refusal(finder.file, "It is not a table. Save it as CSV, xlsx or Parquet.")
    # Spaces also part the words of a title, so they count only if nothing else does.
    for delimiters in (_DELIMITERS[:-1], _DELIMITERS[-1]):
        heads = [_split(text, each) for each in delimiters if any(each in line for line in text)]
        scored = [(*finder.best_row(head.rows), head) for head in heads]
        if any(named for named, _, _ in scored):
            _, place, head = max(scored, key=lambda entry: entry[0])
            return head, place
    raise finder.no_header()


def _split(lines: list[str], delimiter: str) -> _Head:
    head = _Head(delimiter, [], [])
    reader = csv.reader(lines, delimiter=delimiter)
    with suppress(csv.Error):  # A cell too long to be a heading ends the search.
        for row in islice(reader, HEADER_WITHIN_ROWS):
            head.rows.append(row)
            head.line_counts.append(reader.line_num)
    return head


def _width(header: list[str], rows: list[list[str]], file: str) -> int:
    """Cells in a record. Some programs end the header, or all other rows, with a delimiter."""
    named = max(place for place, heading in enumerate(header, 1) if heading.strip())
    widths = Counter(len(row) for row in rows if len(row) >= named)
    width = widths.most_common(1)[0][0] if widths else len(header)
    if width > MAX_COLUMNS:
        raise refusal(file, f"It has over {MAX_COLUMNS:,} columns. Remove those not needed.")
    return width


@dataclass
class _Parser:
    file: str
    delimiter: str
    header_row: int
    _ragged: dict[int, str] = field(default_factory=dict)
    _saw_end: bool = False

    def blocks(self, body: Path, width: int) -> Iterator[Block]:
        next_row = self.header_row + 1
        try:
            with pa.OSFile(str(body)) as file, self._open(file, width) as reader:
                for batch in reader:
                    block = self._numbered(batch.columns, next_row)
                    next_row += len(block.rows) + len(block.ragged)
                    yield block
        except pa.ArrowInvalid:
            if len(self._ragged) <= MAX_ODD_ROWS:
                remedy = "A row from here on is too long to be a record. Look for an open quote."
                raise refusal(self.file, remedy, next_row) from None
            remedy = "This row and thousands more do not have the header's number of cells."
            raise refusal(self.file, remedy + " Save it again.", min(self._ragged)) from None
        if not self._saw_end:
            raise refusal(self.file, _OPEN_QUOTE, max(self._ragged, default=next_row - 1))
        if self._ragged:
            no_cells = [pa.array([], pa.string())] * width
            yield Block(np.empty(0, np.int64), no_cells, self._take_ragged(list(self._ragged)))

    def _open(self, file: pa.NativeFile, width: int) -> arrow_csv.CSVStreamingReader:
        names = [str(place) for place in range(width)]
        return arrow_csv.open_csv(
            file,
            # Rows are numbered only when one thread parses them.
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=BLOCK_BYTES),
            arrow_csv.ParseOptions(
                delimiter=self.delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=self._note_ragged,
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )

    def _note_ragged(self, row: arrow_csv.InvalidRow) -> str:
        if row.text.lstrip(self.delimiter) == _END_MARK:
            self._saw_end = True
        else:
            self._ragged[self.header_row + row.number] = row.text
        return "skip" if len(self._ragged) <= MAX_ODD_ROWS else "error"

    def _numbered(self, columns: list[pa.Array], first_row: int) -> Block:
        count = len(columns[0])
        skipped = list(self._ragged)
        rows = np.arange(first_row, first_row + count + len(skipped), dtype=np.int64)
        rows = rows[~np.isin(rows, skipped)][:count]
        among = [row for row in skipped if count and row < rows[-1]]
        return Block(rows, columns, self._take_ragged(among))

    def _take_ragged(self, rows: list[int]) -> dict[int, list[str]]:
        texts = {row: self._ragged.pop(row)[:10_000] for row in rows}
        return {
            row: next(csv.reader([" ".join(text.splitlines())], delimiter=self.delimiter), [])
            for row, text in texts.items()
        }
