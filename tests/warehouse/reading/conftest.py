import pytest

from otolith.schemas.sources import SOURCES
from otolith.schemas.stock.data import FileOptions
from otolith.warehouse.reading.reader import read_records


@pytest.fixture(scope="session")
def records_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("reader") / "file"

    def records_of(content, source="landings", **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        source = SOURCES[source] if isinstance(source, str) else source
        return read_records(path, source, FileOptions(**options), "file.csv")

    return records_of
