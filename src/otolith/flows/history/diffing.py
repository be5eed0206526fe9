"""What changed between two runs, and how much of the change in results each part caused."""

from collections.abc import Sequence
from dataclasses import dataclass

from otolith.assess.bridging.bridge import Crossing
from otolith.assess.bridging.changes import Change, Changes, Version
from otolith.flows.assessment.analysing import analyse_for_advice
from otolith.flows.assessment.options import with_options
from otolith.flows.modelling import set_up_stock
from otolith.flows.progress import messages, working, working_if_slow
from otolith.flows.services.dask_connection import DaskConnection
from otolith.flows.spool import streams_of
from otolith.report.comparison.bridge import Bridge, Step
from otolith.report.comparison.headline import Headline, headline_of
from otolith.schemas.errors import InputError, UnreachableError
from otolith.warehouse.inputs import build_inputs
from otolith.warehouse.lake import Lake, querying
from otolith.warehouse.runs.origins import Difference, differences_of_origin
from otolith.warehouse.runs.recall import recall
from otolith.warehouse.runs.stored_run import StoredRun


@dataclass(frozen=True)
class Pair:
    """Two runs as the lake holds them."""

    run_ids: list[str]
    stock_names: list[str]
    stored: list[Headline | None]
    changes: Changes
    differences: list[Difference]


def read_pair(lake: Lake, names: Sequence[str], replicates: int | None) -> Pair:
    """The two runs of these `names` in the `lake`, to be refitted with any other `replicates`."""
    with working("Reading the runs"), querying(lake) as reader:
        before, after = runs = [StoredRun(reader, name) for name in names]
        versions = [_version(lake, run) for run in runs]
        listed = [Difference(one.kind, one.name, one.detail) for one in Changes(*versions).listed]
        if replicates is not None:
            versions = [one._replace(stock=with_options(one.stock, replicates)) for one in versions]
        return Pair(
            [before.id, after.id],
            [run.record["stock"] for run in runs],
            [headline_of(run.table) for run in runs],
            Changes(*versions),
            [*differences_of_origin(before, after), *listed],
        )


def bridge_of(pair: Pair, dask: DaskConnection) -> Bridge:
    """Status and advice after each of the `pair`'s changes in turn, with refits on `dask`.

    The first run is refitted too, so that what the software does differently stands apart.
    """
    start = _assess(pair.changes, dask, [])
    crossing = Crossing[Headline](pair.changes.steps)
    while applied := crossing.next_to_assess():
        crossing.record(_assess(pair.changes, dask, applied))
    steps = [Step([change.name for change in group], outcome) for group, outcome in crossing.steps]
    return Bridge.between(pair.run_ids, pair.stored, start, steps, pair.differences)


def _version(lake: Lake, run: StoredRun) -> Version:
    recalled = recall(lake, run)
    return Version(recalled.stock, build_inputs(recalled.stock, recalled.deliveries, recalled.lake))


def _assess(changes: Changes, dask: DaskConnection, applied: Sequence[Change]) -> Headline | None:
    total = len(changes.steps)
    what = f"change {len(applied)} of {total}, {applied[-1].name}" if applied else "no change"
    messages.print(f"Assessing with {what}", style="bold")
    try:
        with working_if_slow("Building the model"):
            stock, inputs = changes.applied(applied)
            setup = set_up_stock(stock, inputs, cross_check=False)
        streams = streams_of(analyse_for_advice(setup, dask))
    except UnreachableError:
        raise
    except InputError:
        messages.print("  It makes no model without another change.", style="dim")
        return None
    return headline_of(lambda name: streams[name].read_all().to_pylist() if name in streams else [])
