"""The documentation of every key of the stock file, written from its declaration.

`python -m tools.manual.stock_file docs/reference/stock-file.md` brings it up to date.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from otolith.schemas.stock import quantities
from otolith.stock_file.json_schema import stock_file_schema

MARKER = "<!-- The rest is written by tools.manual.stock_file. -->\n"

Schema = dict[str, Any]

_NOUNS = {"string": "text", "integer": "whole number", "boolean": "true, false", "number": "number"}
_SPELLINGS = {"f": "F", "glm": "GLM", "msy": "MSY", "stephens": "Stephens", "maccall": "MacCall"}
_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_SCALES = {
    None: "",
    "linf": "`growth.linf_mm`",
    "weight_at_linf": "the weight at `growth.linf_mm`",
    "oldest_age": "the last of `ages`",
}
_PARAMETER = "number, [estimate](#estimate), [shared](#shared)"
# Long lists that many keys take. Each is spelt out once, under this title.
_COMMON = {
    "Curve by age": re.compile(r"number, list of \(number\), \[from table\][^|]*\(#mixture\)"),
    "Weight unit": re.compile(r"`kg_whole`[^|]*?`klb_gutted`(?= \|)"),
}


def updated(page: str) -> str:
    """The page, with the sections after its marker in the order in which they are first named."""
    root = stock_file_schema()
    declared, names, sections = root["$defs"] | {"Stock": root}, ["Stock"], []
    for name in names:
        sections.append(_section(name, declared[name]))
        names += [one for one in dict.fromkeys(_named(declared[name])) if one not in names]
    written = "\n".join(sections)
    for title, pattern in _COMMON.items():
        spelt_out = pattern.findall(written)[0]
        written = written.replace(f"| {spelt_out}", f"| {_link(title.lower())}")
        written += f"\n### {title}\n\nOne of: {spelt_out}.\n"
    return f"{page.partition(MARKER)[0]}{MARKER}\n{written}\n{_usual_values()}"


def _usual_values() -> str:
    lines = ["## Usual values", "", "| Kind of number | From | To | Times |", "|---|---|---|---|"]
    for one in vars(quantities).values():
        if isinstance(one, quantities.Quantity) and one.remedy:
            noun = re.sub("^(an?|the) ", "", one.noun)
            lines.append(f"| {noun} | {one.usual[0]:g} | {one.usual[1]:g} | {_SCALES[one.per]} |")
    return "\n".join(dict.fromkeys(lines)) + "\n"


def _link(title: str) -> str:
    return f"[{title}](#{title.lower().replace(' ', '-')})"


def _named(schema: object) -> Iterator[str]:
    if isinstance(schema, dict):
        if "$ref" in schema:
            yield schema["$ref"].rpartition("/")[2]
        schema = [part for key, part in schema.items() if key != "$defs"]
    for part in schema if isinstance(schema, list) else ():
        yield from _named(part)


def _section(name: str, schema: Schema) -> str:
    lines = [f"### {_title(name)[0].upper()}{_title(name)[1:]}", "", _prose(schema), ""]
    lines += ["| Key | Takes | Default | Means |", "|---|---|---|---|"]
    for key, value in schema.get("properties", {}).items():
        default = "needed" if key in schema.get("required", ()) else _default(value)
        takes = _takes(value).replace(_PARAMETER, "[parameter](#parameters)")
        lines.append(f"| `{key}` | {takes} | {default} | {_prose(value)} |")
    return "\n".join(lines) + "\n"


def _title(name: str) -> str:
    # Pydantic puts the module in front of a name that two modules declare.
    own = " ".join(name.split("__")[-2:]).replace("_", " ")
    parts = re.sub("(?<=[a-z])(?<!Mac)(?=[A-Z])", " ", own).lower().split()
    return " ".join(_SPELLINGS.get(part, part) for part in dict.fromkeys(parts))


def _prose(schema: Schema) -> str:
    return " ".join(schema.get("description", "").split()).replace("|", r"\|")


def _default(schema: Schema) -> str:
    default = schema.get("default")
    is_section = isinstance(default, dict)
    return "" if is_section or default in (None, [], "") else f"`{_as_yaml(default)}`"


def _as_yaml(value: object) -> str:
    return re.sub(r"\.0\b", "", json.dumps(value).replace('"', ""))


def _takes(schema: Schema) -> str:
    if "$ref" in schema:
        return _link(_title(schema["$ref"].rpartition("/")[2]))
    if shapes := schema.get("anyOf"):
        return _either([shape for shape in shapes if shape.get("type") != "null"])
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{_as_yaml(one)}`" for one in schema.get("enum") or [schema["const"]])
    kind = schema.get("type")
    if kind == "array":
        if parts := schema.get("prefixItems"):
            return rf"\[{', '.join(map(_takes, parts))}\]"
        return f"list of ({_takes(schema.get('items', {}))})"
    if kind == "object":
        values = [*schema.get("patternProperties", {}).values(), schema.get("additionalProperties")]
        each = next((one for one in values if isinstance(one, dict)), {})
        return f"by {'year' if _is_by_year(schema) else 'name'} ({_takes(each)})"
    limits = [f"{sign} {schema[key]:,.10g}" for key, sign in _LIMITS.items() if key in schema]
    limits = limits[::2] if {"minimum", "exclusiveMinimum"} <= schema.keys() else limits
    noun = _NOUNS.get(kind[0] if isinstance(kind, list) else str(kind), "any value")
    return f"{noun} {' and '.join(limits)}".strip()


def _either(shapes: list[Schema]) -> str:
    plain = [shape for shape in shapes if not _is_by_year(shape)]
    words = ", ".join(dict.fromkeys(map(_takes, plain)))
    for shape in filter(_is_by_year, shapes):
        blocks = _takes(shape)
        words += "; or these by year" if blocks == f"by year ({words})" else f", {blocks}"
    return words.removeprefix(", ")


def _is_by_year(schema: Schema) -> bool:
    return bool(schema.get("propertyNames", {}).get("pattern") == r"^\d+$")


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
