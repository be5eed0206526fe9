"""`otolith.fit`, `run` and `query`: the commands of those names, for programs.

Every import of `otolith` loads this, so each function imports its libraries when it is called.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from otolith.schemas.errors import AssessmentWarning

if TYPE_CHECKING:
    import pyarrow as pa

Place = str | os.PathLike[str]

DEFAULT_LAKE = "lake"
LAKE_VARIABLE, SCHEDULER_VARIABLE = "OTOLITH_LAKE", "OTOLITH_SCHEDULER"


def fit(
    stock: Place, changes: Mapping[str, Any] | None = None, *, lake: Place | None = None
) -> "dict[str, pa.Table]":
    """Fit a stock once, and store nothing. Gives result tables by their names in the lake.

    `changes` replaces settings by their paths, such as `{"growth.k": 0.2}`. The lake is read only
    if the stock takes ingested records from it. Each warning that the command would print raises
    an `AssessmentWarning`.
    """
    from otolith.assess.inference import fit_tables
    from otolith.assess.results import combine
    from otolith.flows.fitting import fit_once, verdict_of
    from otolith.schemas.results.data import WARNINGS
    from otolith.schemas.stock.paths import with_changes
    from otolith.stock_file import read_stock_file

    stock_file = read_stock_file(os.fspath(stock))
    if changes:
        stock_file = replace(stock_file, stock=with_changes(stock_file.stock, changes))
    done = fit_once(stock_file, cross_check=True, lake=_address(lake))
    _warn(verdict_of(done)[1])
    of_fit = fit_tables(done.fit) if done.fit else {}
    return combine([of_fit, done.findings, {WARNINGS.name: done.warnings}])


def run(
    stock: Place,
    *,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    lake: Place | None = None,
) -> str:
    """Run the whole assessment, store it and write its report. Gives the run's id.

    Each warning that the command would print raises an `AssessmentWarning`.
    """
    from otolith.flows.assessment.launch import run_assessment

    done = run_assessment(
        os.fspath(stock),
        _address(lake),
        replicates=replicates,
        seed=seed,
        workers=workers,
        scheduler=scheduler or os.environ.get(SCHEDULER_VARIABLE) or None,
    )
    _warn(done.cautions)
    return done.run_id


def query(
    sql: str,
    parameters: Sequence[object] | Mapping[str, object] = (),
    *,
    at: int | None = None,
    lake: Place | None = None,
) -> "pa.Table":
    """One read-only query, on the latest snapshot or that named by `at`.

    Values go in `parameters`, for `?` or `$name` in the SQL.
    """
    from otolith.warehouse import lake as lakes

    return lakes.query(lakes.lake_at(_address(lake)), sql, parameters, at)


def _warn(messages: Sequence[str]) -> None:
    for message in messages:
        warnings.warn(message, AssessmentWarning, stacklevel=3)


def _address(lake: Place | None) -> str:
    return os.fspath(lake or os.environ.get(LAKE_VARIABLE) or DEFAULT_LAKE)
