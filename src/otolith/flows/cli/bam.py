"""`otolith import-bam` and `otolith export-bam`."""

from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import LakePath, RunName
from otolith.flows.progress import messages, warn, working_if_slow


def import_bam(
    dat: Annotated[Path, typer.Argument(metavar="DAT", help="BAM's data file, bam.dat.")],
    layout: Annotated[
        Path, typer.Option(metavar="FILE", help="The stock's bam.tpl, or a layout.json.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The stock folder to make.")],
    wiring: Annotated[
        str | None,
        typer.Option(
            metavar="NAME_OR_FILE",
            help="What the template does with the data. If left out, a draft is made to check.",
        ),
    ] = None,
    par: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start from the estimates in this bam.par.")
    ] = None,
    corrected: Annotated[
        bool, typer.Option("--corrected", help="Leave out the template's known slips.")
    ] = False,
) -> None:
    """Make a stock folder from a BAM assessment.

    Example: otolith import-bam bam.dat --layout bam.tpl --wiring tilefish --out tilefish
    """
    with working_if_slow("Importing"):
        from otolith.exchange import bam

        imported = bam.import_bam(
            dat, layout=layout, out=out, wiring=wiring, par=par, corrected=corrected
        )
    for note in imported.notes:
        messages.print(note)
    print(imported.stock_file)


def export_bam(
    run: RunName,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new file.")] = Path("bam.rdat"),
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Write a run's base fit as BAM's .rdat, for the R scripts that read those.

    Example: otolith export-bam latest --out tilefish.rdat
    """
    with working_if_slow("Exporting"):
        from otolith.exchange import bam
        from otolith.report.confidentiality.confidential import confidential_cells
        from otolith.warehouse.lake import lake_at, querying
        from otolith.warehouse.runs.stored_run import StoredRun

        place = lake_at(lake)
        with querying(place) as reader:
            stored = StoredRun(reader, run)
            has_confidential_cells = bool(confidential_cells(stored))
        bam.export_bam(place, stored.id, out)
    if has_confidential_cells:
        warn(
            f"{out} holds the cells that the report suppresses as confidential. Do not publish it."
        )
    print(out)
