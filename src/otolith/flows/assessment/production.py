"""The production model's step of the flow: its bootstrap, on Dask."""

from collections.abc import Iterator
from functools import partial

from distributed import Client

from otolith.assess.production import Trial, run_trials
from otolith.assess.production.from_stock import StockProduction
from otolith.assess.production.tables import production_tables
from otolith.assess.results import Results
from otolith.flows.assessment.steps import counted_step
from otolith.flows.fan_out import in_batches
from otolith.flows.progress import Advance


def production_results(model: StockProduction, client: Client) -> Results:
    count, seed = model.settings.bootstrap.trials, model.stock.ensemble.seed
    if not (count and model.fit.converged):
        return production_tables(model)

    def trials(advance: Advance) -> Iterator[Trial]:
        for batch in in_batches(client, partial(run_trials, model.fit, seed=seed), count):
            yield from batch
            advance(len(batch))

    return counted_step(
        "Bootstrapping the production model",
        count,
        lambda advance: production_tables(model, trials(advance)),
    )
