"""`otolith upgrade`."""

import difflib
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import AsJson, LakePath, StockPath
from otolith.flows.progress import messages, plain_console, warn, working_if_slow

if TYPE_CHECKING:
    from otolith.report.status import StockStatus
    from otolith.stock_file import StockFile

KeepResults = Annotated[
    bool, typer.Option("--keep-results", help="Write out the old defaults, so that nothing moves.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would change, and stop.")]


def upgrade(
    stock: StockPath,
    keep_results: KeepResults = False,
    dry_run: DryRun = False,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Rewrite a stock file in the newest format, and show what changes in its results.

    Example: otolith upgrade my-stock --dry-run
    """
    from otolith.flows.cli.output import print_json
    from otolith.flows.fitting import fit_once, verdict_of
    from otolith.schemas.stock.formats import left_to_format
    from otolith.schemas.stock.sections import NEWEST_FORMAT
    from otolith.stock_file import read_stock_file
    from otolith.stock_file.upgrading import save, upgraded

    old = read_stock_file(stock)
    is_old = old.stock.format < NEWEST_FORMAT
    new = upgraded(old, keep_results) if is_old else old
    defaults = left_to_format(new.stock) if is_old else []
    with working_if_slow("Fitting the model in both formats"):
        fits = [verdict_of(fit_once(one, False, lake))[0] for one in (old, new) if defaults]
    if is_written := is_old and not dry_run:
        save(new)
    if as_json:
        results = [one.values | {"converged": one.fit["converged"]} for one in fits]
        facts = {"stock": old.stock.name, "format": NEWEST_FORMAT, "written": is_written}
        changed = {"defaults": [one._asdict() for one in defaults]}
        print_json(facts | changed | dict(zip(("before", "after"), results, strict=False)))
    elif is_old:
        _print_changes(old, new, fits)
    for status in fits[1:]:
        if not status.fit["converged"]:
            warn(f"In format {NEWEST_FORMAT} the fit does not converge. {status.fit['reason']}")
    outcome = f"is {'now' if is_written else 'already'} in format {NEWEST_FORMAT}"
    sys.stdout.flush()
    messages.print(
        f"{old.path} {'is unchanged: this was a dry run' if is_old and dry_run else outcome}."
    )


def _print_changes(old: "StockFile", new: "StockFile", fits: "list[StockStatus]") -> None:
    from otolith.flows.cli.output import print_table
    from otolith.schemas.stock.formats import left_to_format
    from otolith.stock_file.upgrading import spelt

    console, before, after = plain_console(), old.text.splitlines(), new.text.splitlines()
    edits = list(difflib.unified_diff(before, after, n=1, lineterm=""))[3:]
    console.print("\n".join(" ..." if line.startswith("@@") else line for line in edits) + "\n")
    if not fits:
        console.print("No result changes.")
        return
    defaults, headings = left_to_format(new.stock), ["Format 1", f"Format {new.stock.format}"]
    rows = [(one.path, spelt(one.in_format_1), spelt(one.in_format_2)) for one in defaults]
    print_table(["Default", *headings], rows)
    console.print()
    print_table(["Base fit", *headings, "Unit"], _results(*fits), numeric=[1, 2])
    advice = "To keep a default of format 1, write it out, as --keep-results does for all."
    if any(one.path == "ensemble.method" for one in defaults) and new.stock.ensemble.replicates:
        advice = (
            "The intervals and the catch advice change too. Run the stock, and `otolith diff` "
            f"with its last run shows by how much. {advice}"
        )
    console.print(f"\n{advice}", soft_wrap=False)


def _results(before: "StockStatus", after: "StockStatus") -> list[tuple[str, str, str, str]]:
    from otolith.schemas.words import MISSING

    def column(status: "StockStatus") -> list[str]:
        answers = [verdict.answer for verdict in status.verdicts()]
        cells = [*answers, *(estimate for _, estimate, _, _ in status.quantities())]
        return cells if status.fit["converged"] else [MISSING] * len(cells)

    labels = [(verdict.question, "") for verdict in after.verdicts()]
    labels += [(name, unit) for name, _, _, unit in after.quantities()]
    rows = zip(labels, column(before), column(after), strict=True)
    return [(name, old, new, unit) for (name, unit), old, new in rows]
