"""The page of SQL models, written from their files: grains, keys and pictures of the lineage.

`python -m tools.manual.sql_lineage docs/reference/sql-models.md` brings the page up to date.
Graphviz's `dot` is needed only for a picture that has changed.
"""

import hashlib
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from otolith.warehouse.inputs.lineage import Lineage, lineage
from otolith.warehouse.inputs.models import PREFIXES, SqlModel

MARKER = "<!-- The rest of this page is written by tools.manual.sql_lineage. -->\n"
PICTURES = "sql-models"
"""The folder of the pictures, beside the page."""


class Family(NamedTuple):
    title: str
    stage: str
    """Its box in the overview."""
    is_drawn: bool = True
    """False where no model reads another of the family, so that the table says it all."""


_BUILDING, _DESCRIBING = "Rules that build the inputs", "Rules that describe the data"
_CHECKS, _ACCOUNT = "Checks", "The account"
FAMILIES = {
    "staging": Family("Staging", "Staging"),
    "rules/commercial": Family("Commercial landings", _BUILDING),
    "rules/logbook": Family("Logbook discards", _BUILDING),
    "rules/recreational": Family("Recreational catch", _BUILDING),
    "rules/sampling": Family("Sampled fish", _BUILDING),
    "rules/compositions": Family("Compositions", _BUILDING),
    "rules": Family("Series", _BUILDING),
    "inputs": Family("Inputs", "Inputs"),
    "estimation": Family("Records for estimation", "Records for estimation", is_drawn=False),
    "rules/confidentiality": Family("Confidentiality", _DESCRIBING),
    "rules/fates": Family("Fates of records", _DESCRIBING),
    "rules/unclear": Family("Unclear records", _DESCRIBING),
    "rules/for_checks": Family("Totals for checks", _DESCRIBING),
    "checks/refusals": Family("Refusals", _CHECKS, is_drawn=False),
    "checks/errors": Family("Errors", _CHECKS, is_drawn=False),
    "checks/warnings": Family("Warnings", _CHECKS, is_drawn=False),
    "omissions/records": Family("Unused records", _ACCOUNT, is_drawn=False),
    "omissions/values": Family("Unused values", _ACCOUNT, is_drawn=False),
    "results": Family("Views of results", "Views of results"),
}
"""By folder, in the order of the page."""

_STYLE = """\
graph [fontname=Helvetica fontsize=12 bgcolor=white nodesep=0.18 ranksep=0.35 compound=true]
node [fontname=Helvetica fontsize=11 shape=box style="rounded,filled" height=0.3
    fillcolor="#dcebf7" color="#2b6a99"]
edge [color="#55606a" arrowsize=0.6]"""
_OUTSIDE = 'fillcolor=white color="#8a939b" fontcolor="#444c53"'
_STORED = 'style=filled fillcolor="#f6ecd6" color="#a98431"'


def _name(model: SqlModel) -> str:
    """As a query names the model, or else by its file."""
    return PREFIXES.get(model.layer, "") + model.name


def _of_folder(every: Sequence[Lineage], folder: str) -> list[Lineage]:
    return [each for each in every if each.model.folder == folder]


def _graph(lines: Sequence[str]) -> str:
    return "\n".join(["digraph {", _STYLE, *dict.fromkeys(lines), "}"])


def _box(name: str, style: str = "") -> str:
    """A long name takes two lines, so that a chain of them fits across a page."""
    breaks = [place + 1 for place, letter in enumerate(name) if letter in "._"]
    if len(name) <= 18 or not breaks:
        return f'"{name}" [{style}]'
    middle = min(breaks, key=lambda place: abs(place - len(name) / 2))
    return rf'"{name}" [label="{name[:middle]}\n{name[middle:]}" {style}]'


def family_graph(members: Sequence[Lineage]) -> str:
    """In Graphviz's language: a folder's models, and what they read directly."""
    lines = []
    for model, parents, tables, _ in members:
        lines += [_box(_name(model)), *(_box(table, _STORED) for table in tables)]
        lines += [_box(_name(one), _OUTSIDE) for one in parents if one.folder != model.folder]
        lines += [f'"{read}" -> "{_name(model)}"' for read in (*map(_name, parents), *tables)]
    return _graph([f"rankdir={'LR' if _is_wide(members) else 'TB'}", *lines])


def _is_wide(members: Sequence[Lineage]) -> bool:
    """Whether so much is read from outside that it would not fit across a page."""
    folder = members[0].model.folder
    outside = {_name(one) for each in members for one in each.parents if one.folder != folder}
    return len(outside.union(*(each.tables for each in members))) > 7


def overview_graph(every: Sequence[Lineage]) -> str:
    """The families. Within a stage an arrow joins two of them, and between stages their boxes."""
    stages: dict[str, list[str]] = {}
    for folder, family in FAMILIES.items():
        if folder != "results":
            stages.setdefault(family.stage, []).append(folder)
    lines = [f'"Raw tables" [{_STORED}]', '"Raw tables" -> "staging"']
    for stage, folders in stages.items():
        boxes = " ".join(
            f'"{folder}" [label="{FAMILIES[folder].title} ({len(_of_folder(every, folder))})"]'
            for folder in folders
        )
        frame = f'label="{stage}" labeljust=l color="#8a939b"'
        lines += [f'subgraph "cluster {stage}" {{ {frame} {boxes} }}' if folders[1:] else boxes]
    links = {(parent.folder, each.model.folder) for each in every for parent in each.parents}
    for read, reader in sorted(links):
        before, after = FAMILIES[read].stage, FAMILIES[reader].stage
        if before == after and read != reader:
            lines += [f'"{read}" -> "{reader}"']
        elif before != after and (before != "Staging" or after == _BUILDING):
            tail = f'ltail="cluster {before}"' if stages[before][1:] else ""
            head = f'lhead="cluster {after}"' if stages[after][1:] else ""
            ends = f'"{stages[before][-1]}" -> "{_entrance(stages[after])}"'
            lines += [f"{ends} [{tail} {head} penwidth=2 minlen=2]"]
    return _graph(lines)


def _entrance(folders: Sequence[str]) -> str:
    return folders[len(folders) // 2]


def _picture(folder: str) -> str:
    return f"{PICTURES}/{folder.replace('/', '-')}.svg"


def graphs(every: Sequence[Lineage]) -> dict[str, str]:
    """Each picture's graph, by its path from the page."""
    drawn = (folder for folder, family in FAMILIES.items() if family.is_drawn)
    families = {_picture(folder): family_graph(_of_folder(every, folder)) for folder in drawn}
    return {_picture("overview"): overview_graph(every), **families}


def _stamp(graph: str) -> str:
    """Versions of Graphviz lay one graph out differently, so a picture is known by its graph."""
    return f"<!-- graph {hashlib.sha256(graph.encode()).hexdigest()[:16]} -->\n"


def stale_pictures(every: Sequence[Lineage], folder: Path) -> dict[Path, str]:
    """The pictures of the page in `folder` that are missing or out of date, with their graphs."""
    wanted = {folder / name: graph for name, graph in graphs(every).items()}
    return {
        path: graph
        for path, graph in wanted.items()
        if not (path.exists() and path.read_text(encoding="utf-8").endswith(_stamp(graph)))
    }


def _code(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _section(folder: str, members: Sequence[Lineage]) -> Iterator[str]:
    family = FAMILIES[folder]
    yield f"## {family.title}\n\nThe files of `sql/{folder}`.\n"
    if family.is_drawn:
        picture = _picture(folder)
        yield f"[![What each model of sql/{folder} reads]({picture})]({picture})\n"
    yield "| Model | One row is | Key | Reads |\n|---|---|---|---|"
    for model, parents, tables, _ in members:
        grain, key = model.grain[0].upper() + model.grain[1:], _code(model.key) or "One row at most"
        yield f"| `{model.name}` | {grain} | {key} | {_code([*map(_name, parents), *tables])} |"
    yield ""


def updated(page: str, every: Sequence[Lineage]) -> str:
    """The `page`, with the overview and each family's section after its marker."""
    if unknown := {each.model.folder for each in every} - FAMILIES.keys():
        raise ValueError(f"Add sql/{min(unknown)} to FAMILIES in {__name__}.")
    overview = f"![The families of models, and which reads which]({_picture('overview')})\n"
    sections = (line for name in FAMILIES for line in _section(name, _of_folder(every, name)))
    return "\n".join([page.partition(MARKER)[0] + MARKER, overview, *sections])


def main(page: Path) -> None:
    every = lineage()
    page.write_text(updated(page.read_text(encoding="utf-8"), every), encoding="utf-8")
    for path, graph in stale_pictures(every, page.parent).items():
        drawn = subprocess.run(
            ["dot", "-Tsvg"], input=graph, stdout=subprocess.PIPE, encoding="utf-8", check=True
        ).stdout
        path.parent.mkdir(exist_ok=True)
        path.write_text(drawn[drawn.index("<svg") :] + _stamp(graph), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
