"""Deliveries: files to be read as a source, each known by its content."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from glob import glob
from pathlib import Path

from otolith.schemas.encodings import is_text_encoding
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.sources import SOURCES, Source
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import DataFile, FileOptions
from otolith.stock_file import StockFile
from otolith.warehouse.database import THREADS, Connection, hold, identifier, literal, unglobbed
from otolith.warehouse.reading.archives import check_file_size
from otolith.warehouse.reading.headings import (
    is_slip,
    names_in_other_unit,
    plain,
    spellings_of,
    unit_of,
)
from otolith.warehouse.reading.problems import DataError, Problem, refusal, with_sheet
from otolith.warehouse.reading.reader import LARGE_FILE_BYTES, read_records
from otolith.warehouse.reading.records import Records

# Raise this when the reader would give other records for some file, so that it is read again.
READER_VERSION = 2


@dataclass(frozen=True)
class Delivery:
    """A file as it was when it was found. It is read when its records are first needed."""

    source: Source = field(repr=False)
    file: str
    """Its name in messages and in the lake."""
    path: Path
    options: FileOptions
    sha256: str
    _stamp: tuple[int, int] = field(repr=False, compare=False)
    is_ingested: bool = False
    # Python 3.11's cached_property would let only one delivery be read at a time.
    _read: list[Records] = field(default_factory=list, init=False, repr=False, compare=False)

    @classmethod
    def of(
        cls, source: Source, path: Path, options: FileOptions, file: str, is_ingested: bool = False
    ) -> "Delivery":
        """The file at `path` with its checksum, to be read as `source` with `options`.

        `file` is its name in messages and in the lake. It `is_ingested` if it comes by `otolith
        ingest` or the inbox, and not from a stock's folder. A file that is too large or cannot be
        opened raises `DataError`.
        """
        try:
            stamp = _stamp(path)
            check_file_size(path, file)
            with path.open("rb") as content:
                sha256 = hashlib.file_digest(content, "sha256").hexdigest()
        except OSError as error:
            remedy = f"It cannot be read: {error.strerror}. Close it in other programs."
            raise refusal(file, remedy) from None
        return cls(source, file, path.absolute(), options, sha256, stamp, is_ingested)

    @property
    def options_json(self) -> str:
        return _as_json(self.options)

    @cached_property
    def id(self) -> str:
        """The same for as long as the records and the expectations of them are."""
        # An ingested file is the same delivery under any name.
        name = None if self.is_ingested else self.file
        parts = (READER_VERSION, self.source, name, self.options_json, self.sha256)
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]

    @property
    def records(self) -> Records:
        if not self._read and self._is_as_found():
            records = read_records(self.path, self.source, self.options, self.file)
            if self._is_as_found():
                self._read.append(records)
        if not self._read:
            raise refusal(self.file, "It changed while it was being read. Try again.")
        return self._read[0]

    @property
    def size_bytes(self) -> int:
        return self._stamp[0]

    @property
    def entry(self) -> dict[str, object]:
        """What a table of deliveries says of it."""
        return {
            "delivery_id": self.id,
            "source": self.source.name,
            "file": self.file,
            "sha256": self.sha256,
            "options": self.options_json,
            "records": self.records.count,
            "replaced_records": 0,
            "is_ingested": self.is_ingested,
        }

    def expose(self, connection: Connection, name: str) -> None:
        """Give `connection` the records as `name`: a temporary table or, if many, a view."""
        records = self.records
        if records.spool is None:
            hold(connection, name, next(records.tables()))
        else:
            path = literal(unglobbed(str(records.spool)))
            spool = f"read_parquet({path}, hive_partitioning = false)"
            connection.execute(f"CREATE OR REPLACE TEMP VIEW {identifier(name)} AS FROM {spool}")

    def _is_as_found(self) -> bool:
        return self.path.exists() and _stamp(self.path) == self._stamp


def _as_json(options: FileOptions) -> str:
    return options.model_dump_json(exclude_defaults=True, exclude={"file"})


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def find_deliveries(stock_file: StockFile) -> list[Delivery]:
    """The files that `stock_file` lists under `data`, with patterns expanded, not yet read.

    A missing file, a wrong option or a file listed twice raises `InputError` with its line.
    """
    deliveries: dict[str, Delivery] = {}
    with stock_file.locating_errors():
        for source in SOURCES.values():
            for setting, entry in _entries(stock_file.stock, source):
                check_options(entry, source, f"{setting}.")
                for name in matching_files(stock_file.folder, entry.file, setting):
                    delivery = Delivery.of(source, stock_file.folder / name, entry, name)
                    if deliveries.setdefault(delivery.id, delivery) is not delivery:
                        raise SettingError(setting, f"{name} is listed twice. Keep one.")
    return list(deliveries.values())


def deliveries_among(known: Sequence[Delivery], stock: Stock) -> list[Delivery]:
    """Those of the `known` deliveries that `stock` lists, in its order.

    The disk is not looked at. An entry that matches none of them raises `InputError`.
    """
    listed = []
    for source in SOURCES.values():
        for _, entry in _entries(stock, source):
            name = Path(entry.file.replace("\\", "/")).as_posix()
            # Windows matches a pattern whatever the letter case.
            flags = re.IGNORECASE if "*" in name else re.NOFLAG
            pattern = re.compile(re.escape(name).replace(r"\*", "[^/]*"), flags)
            read_alike = (one for one in known if one.options_json == _as_json(entry))
            found = [
                one for one in read_alike if one.source is source and pattern.fullmatch(one.file)
            ]
            if not found:
                raise InputError(
                    f"reads {name} where the base run does not, or in another way. It can only "
                    "leave files out. To try other data, run a copy of the stock."
                )
            listed += sorted(found, key=lambda one: one.file)
    return list({one.id: one for one in listed}.values())


def check_each(
    deliveries: Sequence[Delivery], problems_of: Callable[[Delivery], Iterable[Problem]]
) -> None:
    """Read `deliveries`, and raise all that `problems_of` finds in them as one `DataError`.

    A file that cannot be read adds its own problems, and does not keep the others from being
    checked.
    """
    problems: list[Problem] = []
    with _reading_ahead(deliveries) as reading:
        for delivery in deliveries:
            try:
                if delivery.id in reading:
                    reading[delivery.id].result()
                found = sorted(problems_of(delivery), key=lambda problem: problem.row or 0)
                sheet = delivery.options.sheet or delivery.records.layout.found_sheet
            except DataError as error:
                found, sheet = list(error.problems), delivery.options.sheet
            problems += [replace(each, file=with_sheet(each.file, sheet)) for each in found]
    if problems:
        raise DataError(problems)


@contextmanager
def _reading_ahead(deliveries: Sequence[Delivery]) -> Iterator[dict[str, Future[Records]]]:
    """Read the large files side by side. Most of the work is Arrow's, which frees Python's lock."""
    large = {one.id: one for one in deliveries if one.size_bytes > LARGE_FILE_BYTES}
    pool = ThreadPoolExecutor(THREADS)
    try:
        yield {name: pool.submit(getattr, one, "records") for name, one in large.items()}
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def check_options(options: FileOptions, source: Source, prefix: str = "") -> None:
    """Refuse options that name no column of the source, or no encoding."""
    names = [column.name for column in source.columns]
    for option in ("columns", "constants", "codes"):
        for name in getattr(options, option):
            if name not in names:
                problem = f"{source.name} has no such column. {_on_columns(name, source)}"
                raise SettingError(f"{prefix}{option}.{name}", problem)
    if options.encoding and not is_text_encoding(options.encoding):
        raise SettingError(f"{prefix}encoding", "Name an encoding, such as utf-8 or cp1250.")


def _on_columns(name: str, source: Source) -> str:
    """The nearest name is offered only for a slip, since another could mean something else."""
    for column in source.columns:
        if names_in_other_unit(name, column):
            return f"It has {column.name}: convert the file's values to {unit_of(column)}."
        if is_slip(name, column.name) or plain(name) in map(plain, spellings_of(column)):
            return f"Did you mean '{column.name}'?"
    return f"Choose from: {', '.join(column.name for column in source.columns)}."


def _entries(stock: Stock, source: Source) -> Iterator[tuple[str, DataFile]]:
    given = getattr(stock.data, source.name)
    setting = f"data.{source.name}"
    is_list = isinstance(given, list)
    for place, entry in enumerate(given if is_list else [given]):
        yield (
            f"{setting}.{place}" if is_list else setting,
            DataFile.model_construct(file=entry) if isinstance(entry, str) else entry,
        )


def matching_files(folder: Path, pattern: str, setting: str) -> list[str]:
    """Names with forward slashes, so that a stock folder means the same on every system."""
    pattern = pattern.replace("\\", "/")
    names = [pattern]
    if "*" in pattern:
        names = glob(pattern.replace("[", "[[]"), root_dir=folder)  # noqa: PTH207
    files = [Path(name) for name in names if _is_data_file(folder / name)]
    if files:
        return sorted(file.as_posix() for file in files)
    parent = (folder / pattern).parent
    beside = [each.name for each in parent.iterdir()] if _exists(parent.is_dir) else []
    hint = suggest(Path(pattern).name, beside) if beside else "Paths start from the stock folder."
    raise SettingError(setting, f"There is no file {pattern!r}. {hint}")


def _is_data_file(path: Path) -> bool:
    # Excel keeps a file named ~$... beside a workbook that is open.
    return _exists(path.is_file) and not path.name.startswith("~$")


def _exists(test: Callable[[], bool]) -> bool:
    try:
        return test()
    except OSError:
        return False
