"""The checks that a source's declaration sets for single values, and their remedies."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import ge, gt, le
from typing import Any, Literal

from otolith.schemas.errors import suggest
from otolith.schemas.sources import Source, SourceColumn
from otolith.warehouse.intake.deliveries import Delivery
from otolith.warehouse.reading.problems import Problem

REPEATED_KEY = (
    "If one is a copy or an earlier version of the other, remove it. If they are parts of one "
    "total, give their sum in one row."
)


@dataclass(frozen=True)
class ValueCheck:
    column: SourceColumn
    demands: Literal["filled", "in_range", "allowed"]

    def remedy(self, value: object) -> str:
        column = self.column
        if self.demands == "filled":
            return "This is blank, and a blank is unknown, never zero. Fill it in."
        if self.demands == "in_range":
            return f"This must be {column.range_in_words}. {column.hint or 'Correct it.'}"
        return (
            f"This is not a known {column.name}. {suggest(str(value).lower(), column.allowed)} "
            "Your own codes go under `codes` in the file's entry in the stock file."
        )

    def surely_passes(self, values: Sequence[Any]) -> bool:
        """Whether the suite need not be run on these values. It alone can fail them."""
        column, known = self.column, [value for value in values if value is not None]
        if self.demands == "filled":
            return len(known) == len(values)
        if self.demands == "allowed":
            return set(known) <= set(column.allowed)
        limits = ((ge, column.at_least), (gt, column.above), (le, column.at_most))
        return all(test(each, to) for each in known for test, to in limits if to is not None)

    def problems(self, delivery: Delivery, records: Iterable[dict[str, Any]]) -> Iterator[Problem]:
        """A problem for each of these records, which fail the check."""
        name = self.column.name
        for record in records:
            heading = delivery.records.heading(name, record)
            value = record[name]
            text = delivery.records.as_written(name, value) or shown(value)
            yield Problem(delivery.file, self.remedy(value), record["file_row"], heading, text)


def shown(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def value_checks_of(source: Source) -> list[ValueCheck]:
    checks = []
    for column in source.columns:
        if column.must_be_filled:
            checks.append(ValueCheck(column, "filled"))
        if column.range_in_words:
            checks.append(ValueCheck(column, "in_range"))
        if column.allowed:
            checks.append(ValueCheck(column, "allowed"))
    return checks


def unique_key(source: Source) -> tuple[str, ...]:
    """The columns that no two records of one file may share."""
    return () if source.repeats_add_up else source.key


def judged_columns(source: Source) -> list[str]:
    named = (check.column.name for check in value_checks_of(source))
    return list(dict.fromkeys(["file_row", *named, *unique_key(source)]))


def repeated_keys(delivery: Delivery, records: Iterable[dict[str, Any]]) -> Iterator[Problem]:
    """A problem for each of these records whose key is an earlier one's."""
    key = delivery.source.key
    first_rows: dict[tuple[object, ...], int] = {}
    for record in records:
        values = tuple(record[name] for name in key)
        if values in first_rows:
            remedy = f"Row {first_rows[values]} has the same. {REPEATED_KEY}"
            text = ", ".join(shown(value) for value in values if value is not None)
            yield Problem(delivery.file, remedy, record["file_row"], ", ".join(key), text)
        first_rows.setdefault(values, record["file_row"])
