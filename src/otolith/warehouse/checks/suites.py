"""Each source's declaration as a Great Expectations suite. This module is slow to import."""

import json
from typing import Any

import otolith.warehouse.checks.library  # noqa: F401

# isort: split
import great_expectations as gx
from great_expectations.expectations.core.expect_column_values_to_be_between import (
    ExpectColumnValuesToBeBetween,
)
from great_expectations.expectations.core.expect_column_values_to_be_in_set import (
    ExpectColumnValuesToBeInSet,
)
from great_expectations.expectations.core.expect_column_values_to_be_unique import (
    ExpectColumnValuesToBeUnique,
)
from great_expectations.expectations.core.expect_column_values_to_not_be_null import (
    ExpectColumnValuesToNotBeNull,
)
from great_expectations.expectations.core.expect_compound_columns_to_be_unique import (
    ExpectCompoundColumnsToBeUnique,
)
from great_expectations.expectations.expectation import Expectation

from otolith.schemas.sources import Source
from otolith.warehouse.checks.value_checks import ValueCheck, unique_key, value_checks_of


def value_expectations(source: Source) -> list[Expectation]:
    """Those that hold for any piece of a file. Each has its place among the source's checks."""
    return [_expectation(check, place) for place, check in enumerate(value_checks_of(source))]


def key_expectations(source: Source) -> list[Expectation]:
    key = list(unique_key(source))
    if len(key) > 1:
        return [ExpectCompoundColumnsToBeUnique(column_list=key, ignore_row_if="never")]
    return [ExpectColumnValuesToBeUnique(column=name) for name in key]


def suite_of(source: Source) -> gx.ExpectationSuite:
    """Its `meta` tells how to bring a provider's table to these columns and codes."""
    columns = {
        column.name: {
            "type": column.type,
            "holds": column.comment,
            "headings": list(column.aliases),
            "codes": dict(column.codes),
        }
        for column in source.columns
    }
    return gx.ExpectationSuite(
        source.name,
        expectations=[*value_expectations(source), *key_expectations(source)],
        meta={"record": source.comment, "columns": columns},
    )


def suite_json(source: Source, indent: int | None = None) -> str:
    """The suite of `source` as Great Expectations' JSON, on one line unless `indent` is given."""
    return json.dumps(suite_of(source).to_json_dict(), indent=indent)


def _expectation(check: ValueCheck, place: int) -> Expectation:
    column = check.column
    common: dict[str, Any] = {"column": column.name, "meta": {"rule": place}}
    if check.demands == "filled":
        return ExpectColumnValuesToNotBeNull(**common)
    if check.demands == "allowed":
        return ExpectColumnValuesToBeInSet(value_set=list(column.allowed), **common)
    return ExpectColumnValuesToBeBetween(
        min_value=column.at_least if column.above is None else column.above,
        strict_min=column.above is not None,
        max_value=column.at_most,
        **common,
    )
