"""The documentation of each source, written from its declaration.

`python -m tools.manual.sources docs/reference/sources.md` brings that page up to date.
"""

import sys
from collections.abc import Iterable
from pathlib import Path

from otolith.schemas.sources import SOURCES, Source, SourceColumn

MARKER = "<!-- The rest of this page is written by tools.manual.sources. -->\n"


def source_page(source: Source) -> str:
    about = [f"{source.comment}."]
    about += [f"A file needs one of {_code(group)}." for group in source.one_of]
    if source.repeats_add_up:
        about.append(f"Rows of a file that share {_code(source.key)} all count.")
        about.append("No two files share them.")
    elif source.key:
        about.append(f"No two records share {_code(source.key)}.")
    about += [
        f"A wide table has a column of `{form.cells}` for each `{form.headings}`."
        for form in source.wide_forms
    ]
    lines = [
        f"### `{source.name}`",
        "",
        " ".join([*about, source.notes]).strip(),
        "",
        _replacement(source),
        "",
        "| Column | Holds | Values | Other headings |",
        "|---|---|---|---|",
        *(
            f"| `{each.name}` | {each.comment} | {_values(each)} | {_headings(each)} |"
            for each in source.columns
        ),
    ]
    return "\n".join(lines) + "\n"


def updated(page: str) -> str:
    """The page, with every source's section after its marker."""
    return "\n".join([page.partition(MARKER)[0] + MARKER, *map(source_page, SOURCES.values())])


def _replacement(source: Source) -> str:
    coverage = source.coverage
    if coverage is None:
        return "An ingested delivery replaces all earlier ones."
    words = f"An ingested delivery replaces each {_code(coverage.cell)} that it holds"
    if coverage.period:
        words += f", in its {coverage.period}s"
    if not (coverage.all_subjects or coverage.subject in coverage.cell):
        words += f", for its values of `{coverage.subject}`"
    return words + "."


def _headings(column: SourceColumn) -> str:
    others = (group for group in column.headings if group != (column.name,))
    return ", else ".join(map(_code, others))


def _values(column: SourceColumn) -> str:
    words = column.allowed or [word for word in dict.fromkeys(column.codes.values()) if word]
    parts = (
        _code(words) if column.type == "text" and words else column.type,
        column.range_in_words,
        "" if column.required else "optional",
    )
    return "; ".join(part for part in parts if part)


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(updated(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
