"""`otolith runs` and `otolith report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from otolith.flows.cli.options import DEFAULT_LAKE, AsJson, LakePath, RunName
from otolith.flows.progress import messages, working, working_if_slow
from otolith.schemas.errors import InputError
from otolith.warehouse.startup import without_pandas


def runs(lake: LakePath = DEFAULT_LAKE, as_json: AsJson = False) -> None:
    """List the stored runs, newest first.

    Example: otolith runs --lake lake
    """
    with without_pandas(), working_if_slow("Reading the lake"):
        from otolith.flows.cli.output import print_json, print_table
        from otolith.warehouse.lake import Lake
        from otolith.warehouse.report.stored_run import list_runs

        found = list_runs(Lake.at(lake))
    if as_json:
        print_json(found)
    elif found:
        headings = ["Run", "Stock", "Seed", "Replicates", "F/limit", "SSB/MSST", "Labels"]
        print_table(headings, map(_cells, found), numeric=range(2, 6))
    else:
        messages.print(f"There are no runs in {Lake.at(lake)}. `otolith run STOCK` makes one.")


def _cells(run: dict[str, Any]) -> list[str]:
    from otolith.warehouse.report.words import number

    status = [number(run[name]) for name in ("f_over_reference", "ssb_over_msst")]
    start = [run["run_id"], run["stock"], str(run["seed"]), f"{run['replicates']:,}"]
    shown = status if run["converged"] else ["not converged", ""]
    return [*start, *shown, ", ".join(run["labels"])]


def report(
    run: RunName,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An .html file. By default, in the lake's folder."),
    ] = None,
    lake: LakePath = DEFAULT_LAKE,
) -> None:
    """Write a stored run's report again, from the lake alone.

    Example: otolith report latest --out gag.html
    """
    if out and out.suffix.lower() not in {".html", ".htm"}:
        raise InputError(f"--out {out}: The report is a web page. Name a file that ends in .html.")
    with without_pandas(), working("Writing the report"):
        from otolith.flows.reporting import report_run
        from otolith.warehouse.lake import Lake

        written = report_run(Lake.at(lake), run, out)
    print(written.report)
