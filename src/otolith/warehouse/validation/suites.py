"""Sources as Great Expectations suites. This module is slow to import."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")

import great_expectations as gx
import pyarrow as pa
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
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
from great_expectations.expectations.expectation import Expectation

from otolith.schemas.sources import Source
from otolith.warehouse.database import expose, identifier, in_memory
from otolith.warehouse.deliveries import Delivery, check_each
from otolith.warehouse.problems import MOST_SHOWN, Problem
from otolith.warehouse.validation.rules import Rule, rules_of, shown


def _expectation(rule: Rule, place: int) -> Expectation:
    column = rule.column
    common: dict[str, Any] = {"column": column.name, "meta": {"rule": place}}
    if rule.demands == "filled":
        return ExpectColumnValuesToNotBeNull(**common)
    if rule.demands == "allowed":
        return ExpectColumnValuesToBeInSet(value_set=list(column.allowed), **common)
    return ExpectColumnValuesToBeBetween(
        min_value=column.at_least if column.above is None else column.above,
        strict_min=column.above is not None,
        max_value=column.at_most,
        **common,
    )


def value_suite(source: Source) -> gx.ExpectationSuite:
    """The expectations of single values, which hold for any piece of a file."""
    expectations = [_expectation(rule, place) for place, rule in enumerate(rules_of(source))]
    return gx.ExpectationSuite(source.name, expectations=expectations)


class Validator:
    """Runs suites in a context that lives in memory and reports to no one."""

    def __init__(self) -> None:
        settings = DataContextConfig(
            store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            progress_bars=ProgressBarsConfig(globally=False),
            analytics_enabled=os.environ["GX_ANALYTICS_ENABLED"].lower() == "true",
        )
        context = gx.get_context(project_config=settings, mode="ephemeral")
        asset = context.data_sources.add_pandas("deliveries").add_dataframe_asset("records")
        self._batches = asset.add_batch_definition_whole_dataframe("piece")

    def check(self, deliveries: Sequence[Delivery]) -> None:
        """Raise the files' problems. A suite is slow to start, and MRIP has hundreds of files."""
        by_source: dict[str, list[Delivery]] = {}
        for delivery in deliveries:
            by_source.setdefault(delivery.source.name, []).append(delivery)
        passed = {name for name, files in by_source.items() if self._pass_in_brief(files)}

        def problems(delivery: Delivery) -> list[Problem]:
            of_values = [] if delivery.source.name in passed else self._value_problems(delivery)
            return [*of_values, *self._key_problems(delivery)]

        check_each(deliveries, problems)

    def _value_problems(self, delivery: Delivery) -> list[Problem]:
        source = delivery.source
        rules, suite = rules_of(source), value_suite(source)
        checked = list(dict.fromkeys(rule.column.name for rule in rules))
        headings = [form.headings for form in source.wide_forms]
        problems: list[Problem] = []
        if self._pass_in_brief([delivery]):
            return problems
        columns = list(dict.fromkeys(["file_row", *checked, *headings]))
        for table in delivery.records.tables(columns):
            for meta, places in self._failures(table.select(checked), suite):
                problems += rules[meta["rule"]].problems(delivery, table.take(places).to_pylist())
            if len(problems) > MOST_SHOWN:
                break
        return problems

    def _pass_in_brief(self, files: Sequence[Delivery]) -> bool:
        """Whether one source's files pass, judged by the rows with blanks, extremes and codes."""
        source = files[0].source
        rules = rules_of(source)
        checked = list(dict.fromkeys(rule.column.name for rule in rules))
        pieces = []
        for table in (table for file in files for table in file.records.tables(checked) if table):
            places = {at for rule in rules for at in rule.deciding_places(table[rule.column.name])}
            pieces.append(table.take(sorted({0, *places})))
        return not (pieces and any(self._failures(pa.concat_tables(pieces), value_suite(source))))

    def _key_problems(self, delivery: Delivery) -> Iterator[Problem]:
        key = delivery.source.key
        if not key or not (suspects := _sharing_a_key_hash(delivery)):
            return
        records = suspects.to_pylist()
        keys = [", ".join(shown(r[name]) for name in key if r[name] is not None) for r in records]
        exact = pa.table({"key": [repr([record[name] for name in key]) for record in records]})
        unique = ExpectColumnValuesToBeUnique(column="key")
        first_rows: dict[str, int] = {}
        for _, places in self._failures(exact, gx.ExpectationSuite("key", expectations=[unique])):
            for place in places:
                row = records[place]["file_row"]
                if keys[place] in first_rows:
                    remedy = f"Row {first_rows[keys[place]]} has the same. Keep one of them."
                    yield Problem(delivery.file, remedy, row, ", ".join(key), keys[place])
                first_rows.setdefault(keys[place], row)

    def _failures(
        self, table: pa.Table, suite: gx.ExpectationSuite, most: int = MOST_SHOWN + 1
    ) -> Iterator[tuple[dict[str, Any], list[int]]]:
        """For each expectation that fails, its notes and the places of the first bad rows."""
        batch = self._batches.get_batch({"dataframe": table.to_pandas()})
        result_format = {"result_format": "SUMMARY", "partial_unexpected_count": most}
        for outcome in batch.validate(suite, result_format=result_format).results:
            if outcome.success:
                continue
            places = outcome.result.get("partial_unexpected_index_list")
            if not places or outcome.expectation_config is None:
                raise RuntimeError(f"An expectation could not be run: {outcome.exception_info}")
            yield outcome.expectation_config.meta or {}, places


def _sharing_a_key_hash(delivery: Delivery) -> pa.Table:
    """The few records that may repeat a key. A whole file's keys need not fit in memory."""
    key = ", ".join(map(identifier, delivery.source.key))
    with in_memory() as connection:
        expose(connection, "records", delivery.records)
        return connection.execute(
            f"""
            WITH repeated AS (
                SELECT hash({key}) AS key_hash FROM records
                GROUP BY ALL HAVING count(*) > 1 ORDER BY min(file_row) LIMIT {MOST_SHOWN}
            )
            SELECT file_row, {key} FROM records WHERE hash({key}) IN (FROM repeated)
            ORDER BY {key}, file_row LIMIT {10 * MOST_SHOWN}
            """
        ).to_arrow_table()
