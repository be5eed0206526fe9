"""A file's typed records: in memory if they are few, in a temporary Parquet file if many."""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pyarrow as pa

from otolith.schemas.omissions import Omission
from otolith.warehouse.reading.layout import Layout

MAX_BYTES_IN_MEMORY = 64 << 20
"""Of all files together, since MRIP alone delivers hundreds."""
BATCH_ROWS = 250_000
_ALIVE: "weakref.WeakSet[Records]" = weakref.WeakSet()


class Records:
    """The records of one file, each with its `file_row`."""

    def __init__(
        self,
        schema: pa.Schema,
        batches: Iterable[pa.RecordBatch],
        layout: Layout,
        is_stub: bool = False,
        is_large: bool = False,
    ):
        """Take in all `batches` of `schema`, from a file with this `layout`.

        If the file `is_large`, they go straight to disk. It `is_stub` if it only says that there
        are no records.
        """
        self.is_stub = is_stub
        """Whether the file is the provider's way of saying that there are no records."""
        self.schema = schema
        self.layout = layout
        self.omissions: tuple[Omission, ...] = ()
        """All that the file holds besides these records."""
        self.spellings: dict[tuple[str, object], str] = {}
        """By column and code that is not allowed, how the file wrote it."""
        self.count = 0
        self.spool: Path | None = None
        self._held: list[pa.RecordBatch] = []
        self._held_bytes = 0
        remaining = iter(batches)
        if is_large:
            self._spill(remaining)
            return
        _ALIVE.add(self)
        for batch in remaining:
            self._held.append(batch)
            self.count += batch.num_rows
            self._held_bytes += batch.nbytes
            if sum(each._held_bytes for each in list(_ALIVE)) > MAX_BYTES_IN_MEMORY:
                self._spill(remaining)

    def _spill(self, remaining: Iterator[pa.RecordBatch]) -> None:
        import pyarrow.parquet as pq

        folder = Path(tempfile.mkdtemp(prefix="otolith-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.spool = folder / "records.parquet"
        self._held_bytes = 0
        # DuckDB joins and groups text several times faster when it comes as a dictionary.
        texts = [column.name for column in self.schema if column.type == pa.string()]
        with pq.ParquetWriter(
            self.spool,
            self.schema,
            use_dictionary=texts,
            compression="none",
            write_statistics=False,
        ) as writer:
            while self._held:
                writer.write_batch(self._held.pop(0))
            for batch in remaining:
                writer.write_batch(batch)
                self.count += batch.num_rows

    def tables(self, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
        """The records in order, in pieces that fit in memory, with all or only some `columns`."""
        names = list(self.schema.names if columns is None else columns)
        if self.spool is None:
            yield pa.Table.from_batches(self._held, self.schema).select(names)
            return
        import pyarrow.parquet as pq

        with pq.ParquetFile(self.spool, pre_buffer=False) as file:
            for batch in file.iter_batches(BATCH_ROWS, columns=names):
                yield pa.Table.from_batches([batch])

    def as_written(self, column: str, value: object) -> str | None:
        """How the file spelt a `value` that `column` does not allow, such as 00 for 0."""
        return self.spellings.get((column, value))

    def heading(self, column: str, record: dict[str, object]) -> str:
        """The heading in the file under which `record` had its value of `column`."""
        layout = self.layout
        if column in layout.positions:
            return layout.headings[layout.positions[column]]
        if layout.wide and column in (layout.wide.cells, layout.wide.headings):
            for place, meaning in layout.spread.items():
                if str(record[layout.wide.headings]) == meaning:
                    return layout.headings[place]
        return column
