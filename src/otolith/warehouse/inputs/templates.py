"""What the Jinja in an SQL file can use. Nothing here gives a template any text of a user's."""

from functools import cache
from typing import Protocol

from jinja2 import Environment, StrictUndefined, Template

from otolith.schemas.sources import RECORD_SOURCES, SOURCES, Source
from otolith.schemas.sources.states import STATES
from otolith.warehouse.database import identifier, literal
from otolith.warehouse.inputs.settings.records import provider_of


class Conditions(Protocol):
    """All that a template learns of a stock: flags and counts, which choose among its own lines."""

    def has_rows(self, table: str, **where: str) -> bool:
        """Whether a table `setting_NAME` has a row, with these values in these columns."""

    def files(self, source: str) -> int:
        """The number of a source's files. All that the lake holds of it count as one."""


class EveryCondition:
    """The conditions under which a template keeps all its lines."""

    def has_rows(self, table: str, **where: str) -> bool:
        return True

    def files(self, source: str) -> int:
        return 2


def columns_of(source: str, **replaced: str) -> str:
    """A source's columns after `file` and `file_row`, with SQL in place of those in `replaced`."""
    names = ["file", "file_row", *(column.name for column in SOURCES[source].columns)]
    if unknown := replaced.keys() - names:
        raise ValueError(f"{source} has no column {min(unknown)}.")
    return ", ".join(
        f"{replaced[name]} AS {identifier(name)}" if name in replaced else identifier(name)
        for name in names
    )


def identity_of(source: Source) -> str:
    """The columns that tell a source's records apart: its key, or else all but the amounts."""
    known_by = source.key or [each.name for each in source.columns if each.type != "number"]
    return ", ".join(map(identifier, known_by))


def year_of(source: Source) -> str:
    """SQL for a record's year. Empty for a source without years."""
    parts = [column.name for column in source.columns if column.name == "year"]
    if source.coverage and source.coverage.date:
        parts.append(f"year({identifier(source.coverage.date)})")
    return f"coalesce({', '.join(parts)})" if parts else ""


JINJA = Environment(
    undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
)
JINJA.filters |= {"name": identifier, "text": lambda value: literal(str(value) if value else None)}
JINJA.globals |= {
    "sources": tuple(SOURCES.values()),
    "record_sources": RECORD_SOURCES,
    "states": STATES,
    "columns_of": columns_of,
    "identity_of": identity_of,
    "provider_of": provider_of,
    "year_of": year_of,
}


def render(template: str, conditions: Conditions) -> str:
    """The SQL that a template gives under `conditions`."""
    # Most files have no Jinja below their declaration, and need not be compiled.
    if not any(mark in template for mark in ("{{", "{%", "{#")):
        return template
    return _compiled(template).render(has_rows=conditions.has_rows, files=conditions.files)


@cache
def _compiled(template: str) -> Template:
    return JINJA.from_string(template)
