"""`otolith runs` and `otolith report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import (
    AsJson,
    LakePath,
    PagePath,
    RunName,
    check_page_path,
)
from otolith.flows.progress import messages, working, working_if_slow
from otolith.schemas.errors import InputError
from otolith.warehouse.startup import without_pandas


def runs(lake: LakePath = DEFAULT_LAKE, as_json: AsJson = False) -> None:
    """List the stored runs, newest first.

    Example: otolith runs --lake lake
    """
    with without_pandas(), working_if_slow("Reading the lake"):
        from otolith.flows.cli.output import print_json, print_table
        from otolith.warehouse.lake import lake_at
        from otolith.warehouse.runs.stored_run import list_runs

        found = list_runs(lake_at(lake))
    if as_json:
        print_json(found)
    elif found:
        headings = ["Run", "Stock", "Seed", "Replicates", "F/limit", "SSB/MSST", "Labels"]
        print_table(headings, map(_cells, found), numeric=range(2, 6))
    else:
        messages.print(f"There are no runs in {lake_at(lake)}. `otolith run STOCK` makes one.")


def _cells(run: dict[str, Any]) -> list[str]:
    from otolith.schemas.words import number

    status = [number(run[name]) for name in ("f_over_reference", "ssb_over_msst")]
    start = [run["run_id"], run["stock"], str(run["seed"]), f"{run['replicates']:,}"]
    shown = status if run["converged"] else ["not converged", ""]
    return [*start, *shown, ", ".join(run["labels"])]


def report(
    run: RunName,
    out: PagePath = None,
    png: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also save each figure as PNG.")
    ] = None,
    pdf: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also save each figure as PDF.")
    ] = None,
    xlsx: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also save all tables as a workbook.")
    ] = None,
    confidential: Annotated[
        bool,
        typer.Option("--confidential", help="Withhold nothing. The result is not for publication."),
    ] = False,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Write a stored run's report again, from the lake alone.

    Example: otolith report latest --out gag.html --png figures --xlsx gag.xlsx
    """
    check_page_path(out)
    if xlsx and xlsx.suffix.lower() != ".xlsx":
        raise InputError(f"--xlsx {xlsx}: Name a file that ends in .xlsx.")
    with without_pandas(), working("Writing the report"):
        from otolith.flows.reporting import report_run
        from otolith.warehouse.lake import lake_at

        written = report_run(lake_at(lake), run, out, {"png": png, "pdf": pdf}, xlsx, confidential)
    print(*filter(None, (written.report, png, pdf, xlsx)), sep="\n")
