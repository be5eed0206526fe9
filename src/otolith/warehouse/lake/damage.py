"""Finding files that are not as the catalog has them, and saying so in place of DuckDB's error."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, NamedTuple

import duckdb
import pyarrow as pa

from otolith.schemas.errors import InputError
from otolith.warehouse.database import Connection, unglobbed
from otolith.warehouse.lake import inventory
from otolith.warehouse.lake.inventory import ListedFile
from otolith.warehouse.lake.location import STORAGE_FAULTS, DamageError, Lake
from otolith.warehouse.lake.marks import Marks

RESTORE_FILES = (
    "Copy the damaged files back from a backup, under the same names, or restore the whole lake. "
    "If they are on a disk or share that is not mounted, mount it. Without a backup, load the "
    "data into a new lake, and run the stocks again."
)
_OF_A_WRONG_QUERY = (duckdb.ParserException, duckdb.CatalogException, duckdb.PermissionException)
# Damage gives an error of any other kind too, but says what was being read.
_GARBLED = "malformed|Invalid unicode|Invalid type in column|codec can't decode"
_SIGNS_OF_DAMAGE = f"(?i)parquet|ducklake|sqlite|thrift|TProtocol|snappy|corrupt|{_GARBLED}"
_OF_NO_KIND = (duckdb.Error, duckdb.InternalException, duckdb.FatalException, UnicodeDecodeError)


class DamagedFile(NamedTuple):
    name: str
    state: Literal["missing", "cut", "changed"]
    detail: str


def wrong_in_size(
    connection: Connection, lake: Lake, files: Sequence[ListedFile]
) -> list[DamagedFile]:
    within = [file for file in files if file.is_within]
    sizes = lake.storage(connection).sizes(file.name for file in within)
    found = []
    for file in within:
        size = sizes.get(file.name)
        if size is None:
            found.append(DamagedFile(file.name, "missing", f"It had {file.size_bytes:,} bytes."))
        elif size != file.size_bytes:
            detail = f"It has {size:,} bytes, and had {file.size_bytes:,}."
            state: Literal["cut", "changed"] = "cut" if size < file.size_bytes else "changed"
            found.append(DamagedFile(file.name, state, detail))
    return found


def damaged_files(
    connection: Connection, lake: Lake, files: Sequence[ListedFile]
) -> list[DamagedFile]:
    """Every byte is read. A file with no checksum is decoded instead, which finds less."""
    found = {file.name: file for file in wrong_in_size(connection, lake, files)}
    storage, checksums = lake.storage(connection), inventory.checksums(connection)
    for name in (file.name for file in files if file.is_within and file.name not in found):
        if name not in checksums:
            if not _can_be_decoded(connection, lake.data_path + name):
                found[name] = DamagedFile(name, "changed", "It cannot be read as Parquet.")
        elif storage.sha256(name) != checksums[name]:
            found[name] = DamagedFile(name, "changed", "Its checksum is not as it was written.")
    return sorted(found.values())


def _can_be_decoded(connection: Connection, path: str) -> bool:
    if "\\" in path and "://" not in path and unglobbed(path) != path:
        return _can_be_decoded_by_arrow(path)
    every_value = "SELECT max(hash(COLUMNS(*))) FROM read_parquet(?, hive_partitioning = false)"
    try:
        connection.execute(every_value, [unglobbed(path)]).fetchall()
    except (duckdb.Error, UnicodeDecodeError) as error:
        if re.search("HTTP|Cannot open file", str(error)):
            raise
        return False
    return True


def _can_be_decoded_by_arrow(path: str) -> bool:
    """No pattern of DuckDB's can name this file, since in a pattern a backslash parts folders."""
    import pyarrow.parquet as pq

    with Path(path).open("rb") as file:
        try:
            for _ in pq.ParquetFile(file).iter_batches():
                pass
        except (pa.ArrowException, OSError):
            return False
    return True


def damage_error(connection: Connection, lake: Lake, found: Sequence[DamagedFile]) -> DamageError:
    marks = Marks.read(lake.storage(connection))
    if any(marks.by_name.values()) and not marks.of_lake(inventory.identity(connection)):
        return wrong_catalog(lake)
    others = f", and {len(found) - 1:,} more are missing, cut or changed" if found[1:] else ""
    return DamageError(
        f"The lake at {lake} is damaged: its file {lake.data_path}{found[0].name} is "
        f"{found[0].state}{others}. `otolith verify` lists all damage. {RESTORE_FILES}"
    )


def wrong_catalog(lake: Lake) -> DamageError:
    return DamageError(
        f"The lake at {lake} is damaged: the files in {lake.data_path} belong to another catalog. "
        "Nothing has been changed. Restore the catalog that goes with them, or name another lake."
    )


def may_be_damage(error: Exception) -> bool:
    if isinstance(error, _OF_A_WRONG_QUERY) and "from DuckLake" not in str(error):
        return False
    is_unexplained = isinstance(error, STORAGE_FAULTS) or type(error) in _OF_NO_KIND
    return is_unexplained or bool(re.search(_SIGNS_OF_DAMAGE, str(error)))


@contextmanager
def opened(lake: Lake) -> Iterator[Connection]:
    """The lake's connection, on which an error that damage has caused is called damage."""
    with lake.connection() as connection:
        try:
            yield connection
        except (duckdb.Error, pa.ArrowException, OSError, UnicodeDecodeError) as error:
            raise_any_damage(lake, error)
            raise


def raise_any_damage(lake: Lake, error: Exception) -> None:
    """Look for damage behind an error. Not during a turn to write, which this would wait for."""
    if not may_be_damage(error):
        return
    found = None
    # If the lake cannot even be looked at, the first error says why.
    with suppress(duckdb.Error, OSError, InputError), lake.connection() as connection:
        try:
            found = _damage_behind(connection, lake, error)
        except DamageError as damage:
            found = damage
    if found:
        raise found from None


def _damage_behind(connection: Connection, lake: Lake, error: Exception) -> DamageError | None:
    files = checked_catalog(connection, lake)
    found = wrong_in_size(connection, lake, files)
    # A disk or a server that fails is no reason to read the whole lake from it.
    if not found and not re.search("HTTP|No space|Permission denied", str(error)):
        named = [file for file in files if file.name.rpartition("/")[2] in str(error)]
        found = damaged_files(connection, lake, named or files)
    return damage_error(connection, lake, found) if found else None


def checked_catalog(connection: Connection, lake: Lake) -> list[ListedFile]:
    """Attach the lake to read, make sure that its catalog is sound, and give its files."""
    with lake.turn_to_attach():
        lake.attach(connection, "READ_ONLY")
    return files_of_sound_catalog(connection, lake)


def files_of_sound_catalog(connection: Connection, lake: Lake) -> list[ListedFile]:
    try:
        if fault := lake.fault_in_catalog(connection):
            raise lake.damaged_catalog(fault)
        connection.execute("SELECT count(*) FROM duckdb_columns()").fetchall()
        for read in (inventory.checksums, inventory.doomed_files, inventory.snapshot_times):
            read(connection)
        files = inventory.listed_files(connection)
    except (duckdb.Error, UnicodeDecodeError) as error:
        if isinstance(error, duckdb.CatalogException) or re.search(_GARBLED, str(error)):
            raise lake.damaged_catalog(str(error)) from None
        raise
    if any(file.is_within and not file.name.endswith((".parquet", ".puffin")) for file in files):
        raise lake.damaged_catalog("The name of a file in it is garbled.")
    return files
