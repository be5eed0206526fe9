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
    """Fit a stock's model once, by penalised maximum likelihood, and store nothing.

    It is `otolith fit`, and needs no servers. A mistake in the files raises `InputError`, and each
    warning that the command would print is an `AssessmentWarning`.

    Args:
        stock: The stock's folder, or its stock file.
        changes: Settings to replace, by their paths, such as `{"growth.k": 0.2}`. By default none.
        lake: Read only if the stock takes ingested records from it. By default that which
            `OTOLITH_LAKE` names, or else the folder `lake`.

    Returns:
        Arrow tables by their names in the lake's results, such as `reference_points`.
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
    """Run the whole assessment, store it and write its report, as `otolith run` does.

    It makes the base fit, its diagnostics, the ensemble of refits and the projections. A mistake in
    the files raises `InputError`, and each warning that the command would print is an
    `AssessmentWarning`.

    Args:
        stock: The stock's folder, or its stock file.
        replicates: How many refits the ensemble has. By default, the stock file's number.
        seed: Of the random draws. By default, the stock file's.
        workers: How many processes to start for the refits. By default one a core, up to 8.
        scheduler: The address of a Dask scheduler to use in their place. By default, any that
            `OTOLITH_SCHEDULER` names.
        lake: Where the run is stored. By default that which `OTOLITH_LAKE` names, or else the
            folder `lake`.

    Returns:
        The run's id, which is the `run_id` of its rows in the lake's results.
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
    """Run one read-only query on the lake, as `otolith sql` does.

    Args:
        sql: The query, in DuckDB's dialect.
        parameters: The values for `?` in a list, or for `$name` by name. By default none.
        at: The number of the snapshot to read. By default, the latest.
        lake: By default that which `OTOLITH_LAKE` names, or else the folder `lake`.

    Returns:
        The rows, as an Arrow table.
    """
    from otolith.warehouse import lake as lakes

    return lakes.query(lakes.lake_at(_address(lake)), sql, parameters, at)


def _warn(messages: Sequence[str]) -> None:
    for message in messages:
        warnings.warn(message, AssessmentWarning, stacklevel=3)


def _address(lake: Place | None) -> str:
    return os.fspath(lake or os.environ.get(LAKE_VARIABLE) or DEFAULT_LAKE)
