"""`otolith verify`."""

from typing import TYPE_CHECKING

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import FAILED, AsJson, LakePath
from otolith.flows.progress import working

if TYPE_CHECKING:
    from otolith.warehouse.lake.verification import Verified

_MOST_FOREIGN_SHOWN = 20


def verify(lake: LakePath = DEFAULT_LAKE, as_json: AsJson = False) -> None:
    """Check the lake's catalog against its files. It exits with 1 if the lake is damaged.

    Example: otolith verify --lake backup
    """
    from otolith.flows.cli.output import print_json
    from otolith.warehouse.lake import lake_at
    from otolith.warehouse.lake.location import DamageError
    from otolith.warehouse.lake.verification import Verified, verify_lake

    place, catalog_fault = lake_at(lake), None
    with working("Checking the lake"):
        try:
            found = verify_lake(place)
        except DamageError as damage:
            found, catalog_fault = Verified(0, 0, [], [], []), str(damage)
    is_whole = not (catalog_fault or found.damaged)
    if as_json:
        damaged = [file._asdict() for file in found.damaged]
        verdict = {"is_whole": is_whole, "catalog_fault": catalog_fault}
        print_json(verdict | vars(found) | {"damaged": damaged})
    elif catalog_fault:
        print(catalog_fault)
    else:
        print(*_paragraphs(found, str(place), place.data_path), sep="\n\n")
    if not is_whole:
        raise typer.Exit(FAILED)


def _paragraphs(found: "Verified", lake: str, data_path: str) -> list[str]:
    from otolith.warehouse.lake.damage import RESTORE_FILES

    if found.damaged:
        count = f"{len(found.damaged):,} of its {found.files:,} files in {data_path}"
        lines = (f"  {file.state:<8} {file.name}  {file.detail}" for file in found.damaged)
        said = ["\n".join([f"The lake at {lake} is damaged, in {count}:", *lines]), RESTORE_FILES]
    else:
        said = [f"The lake at {lake} is whole. Files checked: {found.files:,}."]
    if found.without_checksum:
        said.append(
            f"Files with no checksum, checked by size and by reading: {found.without_checksum:,}. "
            "`otolith compact` gives them one."
        )
    if found.foreign:
        listed = [f"  foreign  {name}" for name in found.foreign[:_MOST_FOREIGN_SHOWN]]
        more = ["  --json lists the rest."] if found.foreign[_MOST_FOREIGN_SHOWN:] else []
        heading = (
            f"Files in {data_path} that the catalog does not list: {len(found.foreign):,}. They "
            "are yours, another or a newer catalog's, or those of a write that has not finished."
        )
        said.append("\n".join([heading, *listed, *more]))
    return [*said, *found.notes]
