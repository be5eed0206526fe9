"""The rules that a source's declaration sets for single values, and their remedies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.errors import suggest
from otolith.schemas.sources import Source, SourceColumn
from otolith.warehouse.deliveries import Delivery
from otolith.warehouse.problems import MOST_SHOWN, Problem


@dataclass(frozen=True)
class Rule:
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

    def is_broken(self, values: pa.ChunkedArray) -> pa.ChunkedArray:
        column = self.column
        if self.demands == "filled":
            return pc.is_null(values)
        if self.demands == "allowed":
            return pc.and_not(pc.is_valid(values), pc.is_in(values, pa.array(column.allowed)))
        tests = (
            (pc.less, column.at_least),
            (pc.less_equal, column.above),
            (pc.greater, column.at_most),
        )
        return reduce(pc.or_, (test(values, limit) for test, limit in tests if limit is not None))

    def deciding_places(self, values: pa.ChunkedArray) -> list[int]:
        """A few places, such that all values keep the rule if those at these places do."""
        if self.demands == "filled":
            return [pc.index(pc.is_null(values), True).as_py() if values.null_count else 0]
        if self.demands == "in_range":
            deciding = list(pc.min_max(values).values())
        else:  # If there are more kinds of value than are allowed, one of these is not.
            deciding = list(pc.unique(values).drop_null()[: len(self.column.allowed) + 1])
        return [pc.index(values, value).as_py() for value in deciding if value.is_valid]

    def problems(self, delivery: Delivery, records: Iterable[dict[str, Any]]) -> Iterator[Problem]:
        """A problem for each of these records, which break the rule."""
        name = self.column.name
        for record in records:
            heading = delivery.records.heading(name, record)
            value = record[name]
            yield Problem(
                delivery.file, self.remedy(value), record["file_row"], heading, shown(value)
            )


def shown(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def rules_of(source: Source) -> list[Rule]:
    rules = []
    for column in source.columns:
        if column.must_be_filled:
            rules.append(Rule(column, "filled"))
        if column.range_in_words:
            rules.append(Rule(column, "in_range"))
        if column.allowed:
            rules.append(Rule(column, "allowed"))
    return rules


def emptiness(delivery: Delivery) -> list[Problem]:
    if delivery.records.count or delivery.records.is_stub:
        return []
    return [Problem(delivery.file, "It has no records. Get a new copy, or take it off the list.")]


def screen(delivery: Delivery) -> list[Problem]:
    """The broken rules, found with Arrow alone."""
    problems = emptiness(delivery)
    for table in delivery.records.tables():
        for rule in rules_of(delivery.source):
            is_broken = rule.is_broken(table[rule.column.name])
            if pc.any(is_broken).as_py():
                broken = table.filter(is_broken).slice(0, MOST_SHOWN + 1)
                problems += rule.problems(delivery, broken.to_pylist())
        if len(problems) > MOST_SHOWN:
            break
    return problems
