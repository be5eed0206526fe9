"""`otolith compact`."""

from datetime import timedelta
from typing import Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import LakePath
from otolith.flows.progress import working

KeepDays = Annotated[
    int,
    typer.Option(
        min=0,
        max=36_500,
        metavar="N",
        help="Keep all of the last N days. Give 0 only while nothing else uses the lake.",
    ),
]


def compact(keep_days: KeepDays = 7, lake: LakePath = DEFAULT_LAKE) -> None:
    """Merge the lake's small files, and drop the snapshots that nothing needs.

    Example: otolith compact --keep-days 30
    """
    with working("Compacting the lake"):
        from otolith.warehouse.lake import lake_at
        from otolith.warehouse.lake.compaction import compact_lake

        done = compact_lake(lake_at(lake), timedelta(days=keep_days))
    print(f"Snapshots: {done.snapshots_expired:,} dropped, {done.snapshots_kept:,} kept.")
    print(f"Parquet files: {done.files_before:,} before, {done.files_after:,} now.")
    if done.foreign_files:
        print(f"Left alone, as not in the catalog: {done.foreign_files:,}. See `otolith verify`.")
