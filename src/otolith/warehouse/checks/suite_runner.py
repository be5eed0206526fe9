"""Running the suites: problems for the files that fail, and a record for those that pass."""

import json
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

import pyarrow as pa

from otolith.schemas.provenance import VALIDATIONS
from otolith.schemas.words import MOST_SHOWN
from otolith.warehouse.checks import suites
from otolith.warehouse.checks.library import REPORTS_USAGE
from otolith.warehouse.checks.narrowing import Narrowed
from otolith.warehouse.checks.value_checks import judged_columns, repeated_keys, value_checks_of
from otolith.warehouse.intake.deliveries import Delivery, check_each
from otolith.warehouse.reading.problems import Problem

# isort: split
import great_expectations as gx
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.expectations.expectation import Expectation


class SuiteRunner:
    """Runs suites in a context that lives in memory and reports to no one."""

    def __init__(self) -> None:
        settings = DataContextConfig(
            store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
            progress_bars=ProgressBarsConfig(globally=False),
            analytics_enabled=REPORTS_USAGE,
        )
        context = gx.get_context(project_config=settings, mode="ephemeral")
        asset = context.data_sources.add_pandas("deliveries").add_dataframe_asset("records")
        self._batches = asset.add_batch_definition_whole_dataframe("piece")

    def run(self, files: Sequence[Narrowed]) -> pa.Table:
        """Raise the files' problems, or else give their rows of `VALIDATIONS`."""
        by_source: dict[str, list[Narrowed]] = {}
        for each in files:
            by_source.setdefault(each.delivery.source.name, []).append(each)
        passed = [row for alike in by_source.values() for row in self._passing(alike)]
        valid = {row["delivery_id"] for row in passed}
        failed = {each.delivery.id: each for each in files if each.delivery.id not in valid}
        if failed:
            deliveries = [each.delivery for each in failed.values()]
            check_each(deliveries, lambda delivery: self._problems(failed[delivery.id]))
            raise RuntimeError(f"{deliveries[0].file} failed its suite, but no record did.")
        return VALIDATIONS.from_rows(passed)

    def _passing(self, files: Sequence[Narrowed]) -> list[dict[str, Any]]:
        """A suite is slow to start and MRIP has hundreds of files, so all are tried at once."""
        source = files[0].delivery.source
        shown = pa.concat_tables(_shown(each) for each in files)
        result = self._run(shown, suites.suite_of(source))
        if not result.success:
            middle = len(files) // 2
            return self._passing(files[:middle]) + self._passing(files[middle:]) if middle else []
        record = {
            "validated_at": datetime.now(UTC),
            "expectations": len(result.results),
            "successes": sum(bool(each.success) for each in result.results),
            "files": len(files),
            "deciding_records": shown.num_rows,
            "suite": suites.suite_json(source),
            "result": json.dumps(result.to_json_dict()),
        }
        return [record | {"delivery_id": each.delivery.id} for each in files]

    def _problems(self, file: Narrowed) -> list[Problem]:
        delivery, suspects = file.delivery, file.sharing_a_key
        problems = self._value_problems(delivery)
        if suspects:
            unique = suites.key_expectations(delivery.source)
            for _, places in self._failures(suspects, unique):
                problems += repeated_keys(delivery, suspects.take(sorted(places)).to_pylist())
        return problems

    def _value_problems(self, delivery: Delivery) -> list[Problem]:
        source, problems = delivery.source, list[Problem]()
        checks, headings = value_checks_of(source), [form.headings for form in source.wide_forms]
        columns = list(dict.fromkeys([*judged_columns(source), *headings]))
        for table in delivery.records.tables(columns):
            for meta, places in self._failures(table, suites.value_expectations(source)):
                problems += checks[meta["rule"]].problems(delivery, table.take(places).to_pylist())
            if len(problems) > MOST_SHOWN:
                break
        return problems

    def _failures(
        self, table: pa.Table, expectations: list[Expectation]
    ) -> Iterator[tuple[dict[str, Any], list[int]]]:
        """For each expectation that fails, its notes and the places of the first bad rows."""
        for outcome in self._run(table, gx.ExpectationSuite("piece", expectations)).results:
            if outcome.success:
                continue
            places = outcome.result.get("partial_unexpected_index_list")
            if not places or outcome.expectation_config is None:
                raise RuntimeError(f"An expectation could not be run: {outcome.exception_info}")
            yield outcome.expectation_config.meta or {}, places

    def _run(self, table: pa.Table, suite: gx.ExpectationSuite) -> Any:
        batch = self._batches.get_batch({"dataframe": table.to_pandas()})
        result_format = {"result_format": "SUMMARY", "partial_unexpected_count": MOST_SHOWN + 1}
        return batch.validate(suite, result_format=result_format)


def _shown(file: Narrowed) -> pa.Table:
    """A record that is both deciding and suspect must not be taken for a repeat of itself."""
    suspects = file.sharing_a_key.select(file.deciding.column_names).cast(file.deciding.schema)
    rows = set(suspects["file_row"].to_pylist())
    is_new = pa.array(
        [row not in rows for row in file.deciding["file_row"].to_pylist()], pa.bool_()
    )
    return pa.concat_tables([file.deciding.filter(is_new), suspects])
