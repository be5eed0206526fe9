"""Results kept on disk until they are stored, so that memory does not grow with the replicates."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryFile
from typing import IO

import pyarrow as pa

from otolith.assess.results import Results


class Spool:
    """Tables by name, each holding its rows in the order in which they were added."""

    def __init__(self, open_files: ExitStack) -> None:
        self._open_files = open_files
        self._tables: dict[str, tuple[IO[bytes], pa.RecordBatchStreamWriter]] = {}

    def add(self, results: Results) -> None:
        for name, table in results.items():
            if name not in self._tables:
                # The system removes such a file even if the process is killed.
                file = self._open_files.enter_context(TemporaryFile())  # noqa: SIM115
                self._tables[name] = file, pa.ipc.new_stream(file, table.schema)
            self._tables[name][1].write_table(table)

    def finish(self) -> dict[str, pa.RecordBatchReader]:
        """Each table as a stream that can be read once."""
        for file, writer in self._tables.values():
            writer.close()
            file.seek(0)
        return {name: pa.ipc.open_stream(file) for name, (file, _) in self._tables.items()}


@contextmanager
def spool() -> Iterator[Spool]:
    with ExitStack() as open_files:
        yield Spool(open_files)
