"""Results kept on disk until they are stored, so that memory does not grow with the replicates."""

import weakref
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from tempfile import TemporaryFile
from typing import IO

import pyarrow as pa

from otolith.assess.results import Results


class Spool:
    """Result tables in temporary files, which go when the spool does."""

    def __init__(self, parts: Iterable[Results]) -> None:
        """Writes each of the `parts` as it comes, and keeps none of them in memory."""
        self.schemas: dict[str, pa.Schema] = {}
        self._files: dict[str, IO[bytes]] = {}
        discard = weakref.finalize(self, _close, self._files)
        try:
            self._write(parts)
        except BaseException:
            discard()  # A full disk has its space back before the next attempt.
            raise

    def _write(self, parts: Iterable[Results]) -> None:
        writers = {}
        with ExitStack() as writing:
            for name, table in chain.from_iterable(part.items() for part in parts):
                if name not in writers:
                    # The system removes such a file even if the process is killed.
                    file = self._files[name] = TemporaryFile()  # noqa: SIM115
                    writing.callback(file.flush)
                    writers[name] = writing.enter_context(pa.ipc.new_stream(file, table.schema))
                    self.schemas[name] = table.schema
                writers[name].write_table(table)

    def batches(self, name: str) -> Iterator[pa.RecordBatch]:
        """One table's rows, in the order in which they came. One pass at a time."""
        self._files[name].seek(0)
        yield from pa.ipc.open_stream(self._files[name])


Tables = Results | Spool
"""What one task adds to a run's results."""


def streams_of(parts: Iterable[Tables]) -> dict[str, pa.RecordBatchReader]:
    """By table, the rows of all the `parts` in order. A stream can be read once."""
    schemas: dict[str, pa.Schema] = {}
    batches: dict[str, list[Iterable[pa.RecordBatch]]] = {}
    for part in parts:
        for name, schema, rows in _contents(part):
            schemas.setdefault(name, schema)
            batches.setdefault(name, []).append(rows)
    return {
        name: pa.RecordBatchReader.from_batches(schema, chain.from_iterable(batches[name]))
        for name, schema in schemas.items()
    }


def _contents(part: Tables) -> list[tuple[str, pa.Schema, Iterable[pa.RecordBatch]]]:
    if isinstance(part, Spool):
        return [(name, schema, part.batches(name)) for name, schema in part.schemas.items()]
    return [(name, table.schema, table.to_batches()) for name, table in part.items()]


def _close(files: dict[str, IO[bytes]]) -> None:
    for file in files.values():
        with suppress(OSError):  # On a full disk it cannot write out what nobody will read.
            file.close()
