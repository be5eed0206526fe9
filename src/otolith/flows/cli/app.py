"""The commands, in the order in which the help lists them."""

from collections.abc import Callable
from typing import Annotated

import typer

from otolith.flows.cli import (
    bam,
    check,
    compact,
    diff,
    fit,
    history,
    ingest,
    init,
    run,
    service,
    sql,
    stored,
    suite,
    upgrade,
    verify,
)

_COMMANDS: dict[str, list[Callable[..., object]]] = {
    "Assess a stock": [run.demo, init.init, check.check, fit.fit, run.run, upgrade.upgrade],
    "Load providers' files": [ingest.ingest, suite.export_suite],
    "Run as a service": [service.refresh, service.serve],
    "Look at the lake": [stored.runs, stored.report, sql.sql],
    "Trace and keep runs": [
        diff.diff,
        history.lineage,
        history.reproduce,
        history.label,
        verify.verify,
        compact.compact,
    ],
    "Move to and from BAM": [bam.import_bam, bam.export_bam],
}

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    # Its tracebacks can show variables, and so confidential data.
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)
for _panel, _functions in _COMMANDS.items():
    for _function in _functions:
        app.command(rich_help_panel=_panel)(_function)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"otolith {version('otolith')}")
        raise typer.Exit


@app.callback()
def _otolith(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Fish stock assessment, from source records to stock status.

    Example: otolith demo
    """
