"""The layout of a bam.dat: the names and sizes of its items, in reading order."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from otolith.exchange.bam.files.text import read_text
from otolith.schemas.errors import InputError

_DIMENSIONS = {"int": 0, "number": 0, "vector": 1, "ivector": 1, "matrix": 2, "imatrix": 2}

_COMMENT = re.compile(r'"[^"\n]*"|(//[^\n]*|/\*.*?\*/)', re.DOTALL)
_SECTION = re.compile(r"^[A-Z_]+_SECTION\b", re.MULTILINE)
_DECLARATION = re.compile(r"(?:^|;)[ \t]*init_(\w+)[ \t]+(\w+)[ \t]*(?:\(([^;\n]*)\))?", re.M)
_ASSIGNMENT = re.compile(r"(?:^|!!|(?<=;))[ \t]*(\w+)[ \t]*=([^=;\n]+);", re.MULTILINE)


@dataclass(frozen=True)
class Declaration:
    name: str
    kind: str
    ranges: tuple[tuple[str, str], ...]
    """For each dimension, formulas for the first and last index."""

    @property
    def is_whole(self) -> bool:
        return self.kind.startswith("i")

    @property
    def is_control_row(self) -> bool:
        """Start, lower and upper bound, phase, and the prior's mean, variance and type."""
        return self.ranges == (("1", "7"),)


@dataclass(frozen=True)
class Layout:
    declarations: tuple[Declaration, ...]
    derived: dict[str, str] = field(default_factory=dict)
    """Formulas for sizes that the template computes rather than reads."""


def read_layout(path: Path) -> Layout:
    """The layout in a layout.json, or in the data section of a bam.tpl."""
    text = read_text(path)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    layout = _from_json(text, path) if is_json else _from_template(text, path)
    if not layout.declarations:
        raise InputError(f"{path}: declares no data. Give the stock's bam.tpl or layout.json.")
    for item in layout.declarations:
        if _DIMENSIONS.get(item.kind) != len(item.ranges):
            raise InputError(
                f"{path}: {item.name} is declared as {item.kind} with {len(item.ranges)} index "
                f"ranges. Otolith reads these kinds, in ADMB's form: {', '.join(_DIMENSIONS)}."
            )
    return layout


def _from_json(text: str, path: Path) -> Layout:
    try:
        return Layout(
            tuple(
                Declaration(
                    str(item["name"]),
                    str(item["kind"]).strip().lower(),
                    tuple((str(first), str(last)) for first, last in item["range_names"]),
                )
                for item in json.loads(text)["items"]
            )
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}.") from None
    except (KeyError, RecursionError, TypeError, ValueError):
        raise InputError(
            f"{path}: a layout.json lists `items`, each with name, kind and range_names."
        ) from None


def _from_template(text: str, path: Path) -> Layout:
    code = _COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text)
    _, heading, rest = code.partition("DATA_SECTION")
    if not heading:
        raise InputError(f"{path}: has no DATA_SECTION. Give the stock's bam.tpl or layout.json.")
    section = _SECTION.split(rest, maxsplit=1)[0]
    declarations = []
    for kind, name, indices in _DECLARATION.findall(section):
        limits = [limit.strip() for limit in indices.split(",")]
        declarations.append(
            Declaration(name, kind, tuple(zip(limits[::2], limits[1::2], strict=False)))
        )
    return Layout(tuple(declarations), dict(_ASSIGNMENT.findall(section)))
