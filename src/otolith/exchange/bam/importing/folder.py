"""Imports a BAM assessment as a stock folder."""

import csv
import hashlib
import io
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from otolith.exchange.bam.files.dat import read_dat
from otolith.exchange.bam.files.layout import read_layout
from otolith.exchange.bam.files.par import read_par
from otolith.exchange.bam.files.text import write_new
from otolith.exchange.bam.importing.controls import Starts
from otolith.exchange.bam.importing.draft import draft_wiring
from otolith.exchange.bam.importing.tables import Row
from otolith.exchange.bam.importing.translate import Translation, translate
from otolith.exchange.bam.importing.trees import Place
from otolith.exchange.bam.importing.wiring import Wiring, read_wiring
from otolith.exchange.bam.importing.yaml_text import yaml_text

_DRAFT_HEADING = (
    "A draft wiring, from the names in bam.dat alone. Check each GUESS against the template, "
    "then import again with --wiring and this file."
)
_ABOUT_DRAWS = (
    "bam.dat holds no ensemble. Give each draw this stock's own distribution, and remove its "
    "placeholder mark. Add `method: sedar` to resample the data as SEDAR assessments do."
)


@dataclass(frozen=True)
class Imported:
    """A stock folder that `import_bam` has written."""

    stock_file: Path
    files: list[Path]
    """All that was written."""
    notes: list[str]
    """What the user should know: slips that were kept, guesses, and data left out."""
    sources: dict[str, str]
    """By path in the stock file, the item of bam.dat that a setting was taken from."""


def import_bam(
    dat: Path,
    *,
    layout: Path,
    out: Path,
    wiring: str | Path | None = None,
    par: Path | None = None,
    corrected: bool = False,
) -> Imported:
    """Write the stock of the bam.dat at `dat` into the folder `out`, and say what was written.

    `layout` is the stock's bam.tpl or a layout.json. `wiring` is a shipped wiring's name or a file;
    without one, a draft is made and written beside the stock file. `par` is a bam.par to take start
    values from. `corrected` leaves out the template's slips. No file is overwritten.
    """
    data = read_dat(dat, read_layout(layout))
    starts = Starts(read_par(par) if par else None)
    files: dict[str, str] = {}
    guesses: dict[Place, list[str]] = {}
    if wiring is None:
        chosen, guesses = draft_wiring(data)
    else:
        chosen = read_wiring(wiring)
    named = replace(chosen, tree={"name": out.resolve().name} | chosen.tree)
    if wiring is None:
        files["wiring.yaml"] = yaml_text(named.tree, [_DRAFT_HEADING], _marked(guesses, "GUESS"))
    stock = translate(data, named, starts, corrected=corrected)
    heading = _heading(dat, named, par, corrected)
    files["stock.yaml"] = yaml_text(stock.settings, heading, _comments(stock, guesses))
    files |= {f"{key}.csv": _csv_text(rows) for key, rows in stock.tables.items()}
    by_path = {out / name: text for name, text in files.items()}
    write_new(by_path)
    return Imported(out / "stock.yaml", list(by_path), _notes(stock, guesses), stock.sources)


def _heading(dat: Path, wiring: Wiring, par: Path | None, corrected: bool) -> list[str]:
    checksum = hashlib.sha256(dat.read_bytes()).hexdigest()[:12]
    return [
        f"Imported from {dat.name} (SHA-256 {checksum}) with the wiring "
        f"{Path(wiring.source).name}. Start values are those of {(par or dat).name}.",
        "The template's slips are left out."
        if corrected
        else "Settings marked SLIP repeat mistakes of the template; --corrected leaves them out.",
    ]


def _marked(texts: dict[Place, list[str]], mark: str) -> dict[Place, list[str]]:
    return {place: [f"{mark}: {text}" for text in each] for place, each in texts.items()}


def _comments(stock: Translation, guesses: dict[Place, list[str]]) -> dict[Place, list[str]]:
    in_stock_file = {place: each for place, each in guesses.items() if place[0] != "template"}
    comments = _marked(in_stock_file, "GUESS")
    comments.setdefault(("ensemble",), []).append(_ABOUT_DRAWS)
    for what, places in stock.slips.items():
        for place in places:
            comments.setdefault(place, []).append(f"SLIP: {what}")
    return comments


def _notes(stock: Translation, guesses: dict[Place, list[str]]) -> list[str]:
    notes = [f"Slip kept: {what}" for what, places in stock.slips.items() if places]
    if guesses:
        notes.append(
            f"The wiring is a draft with {sum(map(len, guesses.values()))} guesses. Check each "
            "GUESS in wiring.yaml against the template, then import again with --wiring."
        )
    if stock.left_out:
        notes.append(f"The wiring has no place for these data: {', '.join(stock.left_out)}.")
    return notes


def _csv_text(rows: list[Row]) -> str:
    widest = max(rows, key=len)
    columns = list(widest)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return stream.getvalue()


def _cell(value: Any) -> Any:
    return repr(value).removesuffix(".0") if isinstance(value, float) else value
