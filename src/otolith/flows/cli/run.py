"""`otolith run` and `otolith demo`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import AsJson, LakePath, Scheduler, StockPath, Workers
from otolith.flows.progress import messages

_DEMO_FOLDER = "otolith-demo"

Replicates = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Ensemble refits, in place of the stock file's number."),
]
Seed = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Seed of random draws, in place of the stock file's."),
]


def run(
    stock: StockPath,
    replicates: Replicates = None,
    seed: Seed = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Run the whole assessment, store it in the lake and write its report.

    Example: otolith run my-stock --replicates 4000 --seed 7
    """
    from otolith.flows.assessment.launch import run_assessment

    done = run_assessment(
        stock, lake, replicates=replicates, seed=seed, workers=workers, scheduler=scheduler
    )
    from otolith.flows.cli.summary import conclude

    conclude(
        done.status,
        done.cautions,
        as_json,
        done.scorecard,
        run_id=done.run_id,
        report=str(done.report),
    )


def demo(
    replicates: Replicates = None,
    seed: Seed = None,
    workers: Workers = None,
    lake: LakePath = DEFAULT_LAKE,
    as_json: AsJson = False,
) -> None:
    """Copy the gag example to a new folder, and assess it.

    Example: otolith demo
    """
    from otolith.examples.folders import create_stock_folder

    folders = (Path(_DEMO_FOLDER if n == 1 else f"{_DEMO_FOLDER}-{n}") for n in count(1))
    folder = next(folder for folder in folders if not folder.exists())
    create_stock_folder(folder, "gag")
    messages.print(f"Copied the gag example to {folder}. It is not management advice.")
    run(str(folder), replicates, seed, workers, lake=lake, as_json=as_json)
