"""The flows that `otolith serve` offers. Prefect runs each in a process of its own."""

import os
from typing import Annotated, Any

from prefect import State, flow
from prefect.deployments.runner import RunnerDeployment
from prefect.states import Completed, Failed
from prefect.types.entrypoint import EntrypointType
from pydantic import Field, TypeAdapter

from otolith.flows.assessment.flow import assess
from otolith.flows.services.prefect_server import PrefectServer
from otolith.flows.serving.centre import Centre
from otolith.flows.serving.refreshing import refresh
from otolith.flows.serving.running import Service
from otolith.flows.tasks import UNATTENDED_PAUSES_SECONDS
from otolith.schemas.words import listed

# Not a parameter, or whoever may start a run could aim it at any folder or server.
_CENTRE_VARIABLE = "_OTOLITH_CENTRE"
_CENTRE = TypeAdapter(Centre)

Count = Annotated[int, Field(ge=0)]


@flow(name="refresh", persist_result=False)
def scheduled_refresh() -> State[Any]:
    """Load what is new in the inbox, and assess the stocks whose inputs have changed."""
    outcomes = refresh.fn(_centre(), UNATTENDED_PAUSES_SECONDS)
    if failed := [each.subject for each in outcomes if each.result == "failed"]:
        return Failed(message=f"{listed(failed)} failed. The artifact says why.")
    done = [f"{each.subject}: {each.result}." for each in outcomes if each.result != "unchanged"]
    return Completed(message=" ".join(done) or "Nothing is new.")


@flow(name="assess", persist_result=False)
def assess_on_demand(
    stock: str, replicates: Count | None = None, seed: Count | None = None
) -> State[Any]:
    """Assess one stock, store the results in the lake, and write the report.

    Args:
        stock: The name of its folder among the service's stocks.
        replicates: Ensemble refits, in place of the stock file's number.
        seed: Seed of random draws, in place of the stock file's.
    """
    centre = _centre()
    done = assess.fn(
        str(centre.stock_folder(stock)),
        centre.lake,
        replicates,
        seed,
        centre.workers,
        centre.scheduler,
        UNATTENDED_PAUSES_SECONDS,
    )
    if not done.status.fit["converged"]:
        return Failed(message=f"The fit of run {done.run_id} did not converge.")
    return Completed(message=f"Run {done.run_id}")


def _centre() -> Centre:
    return _CENTRE.validate_json(os.environ[_CENTRE_VARIABLE])


def serve_deployments(centre: Centre, cron: str, server: PrefectServer) -> None:
    """Offers the `centre`'s flows on the `server` until stopped, and refreshes on the `cron`."""
    os.environ[_CENTRE_VARIABLE] = _CENTRE.dump_json(centre).decode()
    by_module = EntrypointType.MODULE_PATH
    deployments = [
        RunnerDeployment.from_flow(
            scheduled_refresh, "refresh", cron=cron, entrypoint_type=by_module
        ),
        RunnerDeployment.from_flow(assess_on_demand, "assess", entrypoint_type=by_module),
    ]
    Service(server, deployments).run()
