"""Which kind of lake a user's --lake names."""

from pathlib import Path

from otolith.warehouse.lake.folder import FolderLake
from otolith.warehouse.lake.location import Lake


def lake_at(location: str | Path) -> Lake:
    """The lake at `location`, which is a folder or the PostgreSQL address of a shared lake.

    Nothing is opened or created. A malformed address, or one with a password, raises `InputError`.
    """
    if "://" in str(location):
        # PostgreSQL's driver is slow to import, and a folder has no use for it.
        from otolith.warehouse.lake.shared import SharedLake

        return SharedLake.parse(str(location))
    return FolderLake(Path(location).expanduser().resolve())
