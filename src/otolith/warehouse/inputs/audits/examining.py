"""Scoring the data with the queries in `sql/audits`, and acting on what fails."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pyarrow as pa

from otolith.schemas.audits import CONFIDENTIAL_CELLS, RECORD_COUNTS, SAMPLE_SIZES, WARNINGS
from otolith.schemas.errors import InputError
from otolith.schemas.omissions import OMISSIONS
from otolith.schemas.stock.acknowledgements import Acknowledgement
from otolith.schemas.tables import Table
from otolith.warehouse.database import hold
from otolith.warehouse.inputs.accounting import left_out
from otolith.warehouse.inputs.audits.by_source import duplicates, record_counts
from otolith.warehouse.inputs.audits.unused import doubt_scores, idle_settings, unread_parts
from otolith.warehouse.inputs.models import Model, models
from otolith.warehouse.inputs.workspace import Workspace
from otolith.warehouse.problems import listed
from otolith.warehouse.validation.findings import findings_of
from otolith.warehouse.validation.scores import over_limits

_SCORES = Table("scores", "", tuple(each for each in WARNINGS.columns if each.name != "reason"))


def examine(work: Workspace) -> dict[str, pa.Table]:
    """Raise any errors. Otherwise give, by name, the tables that describe the data."""
    refuse_errors(work)
    counts = record_counts(work)
    hold(work.connection, RECORD_COUNTS.name, counts)
    unused = [*unread_parts(work), *idle_settings(work.stock)]
    doubts = _SCORES.from_rows(doubt_scores(work.stock, unused))
    scores = pa.concat_tables([_scores(work, models("audits/warnings").values()), doubts])
    failed = over_limits(scores).to_pylist()
    warnings = (row | {"reason": _reason(work.stock.acknowledged, row)} for row in failed)
    sizes = models("rules")[SAMPLE_SIZES.name]
    return {
        WARNINGS.name: WARNINGS.from_rows(warnings),
        OMISSIONS.name: OMISSIONS.from_rows([*unused, *left_out(work).to_pylist()]),
        RECORD_COUNTS.name: counts,
        CONFIDENTIAL_CELLS.name: work.fetch("FROM rule_confidential_cells", CONFIDENTIAL_CELLS),
        SAMPLE_SIZES.name: (
            work.fetch("FROM rule_sample_sizes", SAMPLE_SIZES)
            if work.applies(sizes)
            else SAMPLE_SIZES.from_rows([])
        ),
    }


def refuse_errors(work: Workspace) -> None:
    scores = _scores(work, [*duplicates(work), *models("audits/errors").values()])
    if scores.num_rows and (errors := findings_of(over_limits(scores).to_pylist())):
        raise InputError(listed([str(error) for error in errors]))


def _scores(work: Workspace, queries: Iterable[Model]) -> pa.Table:
    with work.in_parallel():
        parts = [work.fetch(query, _SCORES) for query in queries if work.applies(query)]
    return pa.concat_tables([_SCORES.from_rows([]), *parts])


def _reason(acknowledged: Sequence[Acknowledgement], warning: Mapping[str, Any]) -> str | None:
    about = warning["check_name"], warning["subject"].casefold().split()
    for each in acknowledged:
        is_in_years = not each.years or warning["year"] in each.years
        if is_in_years and (each.check, each.subject.casefold().split()) == about:
            return each.reason
    return None
