"""Scoring the data with the queries in `sql/checks`, and acting on what fails."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pyarrow as pa

from otolith.schemas.errors import InputError
from otolith.schemas.omissions import OMISSIONS, Omission
from otolith.schemas.results.data import CONFIDENTIAL_CELLS, RECORD_COUNTS, SAMPLE_SIZES, WARNINGS
from otolith.schemas.stock.acknowledgements import Acknowledgement
from otolith.schemas.tables import Table
from otolith.schemas.words import one_per_line
from otolith.warehouse.checks.findings import findings_of
from otolith.warehouse.checks.scores import over_limits
from otolith.warehouse.inputs.accounting import left_out
from otolith.warehouse.inputs.checks.unused import doubt_scores, idle_settings, unread_parts
from otolith.warehouse.inputs.models import SqlModel, models
from otolith.warehouse.inputs.workspace import Workspace

_SCORES = Table("scores", "", tuple(each for each in WARNINGS.columns if each.name != "reason"))


def examine(work: Workspace) -> dict[str, pa.Table]:
    """Run all checks on a workspace, `work`, whose inputs have been built.

    Raises InputError for any errors. Otherwise gives, by name, the tables that describe the data:
    warnings, omissions, record counts, confidential cells and sample sizes.
    """
    refuse_errors(work)
    warnings = data_warnings(work)
    unused = [*unread_parts(work), *left_out(work).to_pylist(), *idle_settings(work.stock)]
    unused += _idle_acknowledgements(work.stock.acknowledged, warnings.to_pylist())
    sizes = models("rules")[SAMPLE_SIZES.name]
    return {
        WARNINGS.name: warnings,
        OMISSIONS.name: OMISSIONS.from_rows(unused),
        RECORD_COUNTS.name: work.fetch("FROM rule_record_counts", RECORD_COUNTS),
        CONFIDENTIAL_CELLS.name: work.fetch("FROM rule_confidential_cells", CONFIDENTIAL_CELLS),
        SAMPLE_SIZES.name: (
            work.fetch("FROM rule_sample_sizes", SAMPLE_SIZES)
            if work.applies(sizes)
            else SAMPLE_SIZES.from_rows([])
        ),
    }


def data_warnings(work: Workspace) -> pa.Table:
    """Score the data in `work` with each query of `sql/checks/warnings`.

    Gives the rows of `WARNINGS` that are over their limits, each with any reason for which the
    stock file acknowledges it.
    """
    stock = work.stock
    doubts = _SCORES.from_rows(doubt_scores(stock, [*unread_parts(work), *idle_settings(stock)]))
    scores = pa.concat_tables([_scores(work, models("checks/warnings").values()), doubts])
    return WARNINGS.from_rows(
        row
        | {"reason": next((one.reason for one in stock.acknowledged if _accepts(one, row)), None)}
        for row in over_limits(scores).to_pylist()
    )


def refuse_errors(work: Workspace) -> None:
    """Raise InputError if the data in `work` fail any query of `sql/checks/errors`."""
    scores = _scores(work, models("checks/errors").values())
    if scores.num_rows and (errors := findings_of(over_limits(scores).to_pylist())):
        raise InputError(one_per_line([str(error) for error in errors]))


def _scores(work: Workspace, queries: Iterable[SqlModel]) -> pa.Table:
    with work.in_parallel():
        parts = [work.fetch(query, _SCORES) for query in queries if work.applies(query)]
    return pa.concat_tables([_SCORES.from_rows([]), *parts])


def _accepts(entry: Acknowledgement, warning: Mapping[str, Any]) -> bool:
    return (
        entry.check == warning["check_name"]
        and entry.subject.casefold().split() == warning["subject"].casefold().split()
        and (not entry.years or warning["year"] in entry.years)
    )


def _idle_acknowledgements(
    entries: Sequence[Acknowledgement], warnings: Sequence[Mapping[str, Any]]
) -> Iterator[dict[str, Any]]:
    reason = "No warning has its check, subject and years. If none is expected, remove it."
    for place, entry in enumerate(entries):
        if not any(_accepts(entry, warning) for warning in warnings):
            omission = Omission("setting", 1, f"acknowledged.{place}", reason)
            yield {"source": None, "file": None, **asdict(omission)}
