"""Checking a lake's catalog against its files."""

from dataclasses import dataclass

from otolith.warehouse.database import Connection
from otolith.warehouse.lake import inventory
from otolith.warehouse.lake.catalog import check_format
from otolith.warehouse.lake.claim import Claim
from otolith.warehouse.lake.damage import (
    DamagedFile,
    checked_catalog,
    damaged_files,
    opened,
    wrong_catalog,
)
from otolith.warehouse.lake.location import Lake
from otolith.warehouse.lake.marks import Marks, is_mark, is_of_a_lake
from otolith.warehouse.lake.queries import no_lake


@dataclass(frozen=True)
class Verified:
    """What `verify_lake` found. The lake is sound if nothing is `damaged`."""

    files: int
    """Those that some snapshot needs."""
    without_checksum: int
    damaged: list[DamagedFile]
    foreign: list[str]
    """Files in the lake's place that its catalog does not list."""
    notes: list[str]


def verify_lake(lake: Lake) -> Verified:
    """Hold each file of `lake` to the size and checksum in its catalog, and say what differs.

    It changes nothing. A catalog that is lost, damaged or another lake's raises `DamageError`.
    """
    if not lake.exists():
        raise no_lake(lake)
    with opened(lake) as connection:
        files = [file for file in checked_catalog(connection, lake) if file.is_within]
        damaged = damaged_files(connection, lake, files)
        if not damaged:
            check_format(connection, lake)
        foreign = foreign_files(connection, lake)
        _refuse_wrong_catalog(connection, lake, len(files) == len(damaged), foreign)
        # A compaction meanwhile may have done with some.
        still_needed = {file.name for file in inventory.listed_files(connection)}
        return Verified(
            len(files),
            len({file.name for file in files} - inventory.checksums(connection).keys()),
            [file for file in damaged if file.name in still_needed],
            foreign,
            Claim(connection, lake).objections(),
        )


def foreign_files(connection: Connection, lake: Lake) -> list[str]:
    present = {name for name in lake.storage(connection).names() if not is_mark(name)}
    return sorted(present - inventory.known_names(connection))


def _refuse_wrong_catalog(
    connection: Connection, lake: Lake, has_no_sound_file: bool, foreign: list[str]
) -> None:
    is_marked = Marks.read(lake.storage(connection)).of_lake(inventory.identity(connection))
    if has_no_sound_file and not is_marked and any(map(is_of_a_lake, foreign)):
        raise wrong_catalog(lake)
