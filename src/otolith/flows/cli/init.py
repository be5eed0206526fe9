"""`otolith init`."""

from pathlib import Path
from typing import Annotated

import typer

from otolith.flows.progress import messages, working_if_slow


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="An example, such as gag or simulated.")
    ] = None,
) -> None:
    """Start a stock folder: a small made-up stock to edit, or a copy of an example.

    Example: otolith init my-stock
    """
    with working_if_slow("Writing the files"):
        from otolith.examples.folders import create_stock_folder

        stock_file = create_stock_folder(folder, example)
    print(stock_file, flush=True)
    if example is None:
        messages.print("Its data are made up. Put yours in their place, in the same layouts.")
    quoted = f'"{folder}"' if " " in str(folder) else folder
    messages.print(f"Next: otolith fit {quoted}")
