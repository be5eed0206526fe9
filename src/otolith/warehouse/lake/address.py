"""Which kind of lake a user's --lake names."""

from pathlib import Path

from otolith.warehouse.lake.location import Lake


def lake_at(location: str | Path) -> Lake:
    """The lake at `location`, which is a folder or the PostgreSQL address of a shared lake.

    Nothing is opened or created. A malformed address, or one with a password, raises `InputError`.
    """
    # Each kind has libraries that the other, or a command with no lake, need not wait for.
    if "://" in str(location):
        from otolith.warehouse.lake.shared import SharedLake

        return SharedLake.parse(str(location))
    from otolith.warehouse.lake.folder import FolderLake

    return FolderLake(Path(location).expanduser().resolve())
