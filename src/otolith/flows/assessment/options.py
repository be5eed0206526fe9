"""The command line's options, in place of the stock file's settings."""

from otolith.schemas.errors import InputError
from otolith.schemas.stock import Stock
from otolith.schemas.stock.limits import MAX_REPLICATES
from otolith.schemas.stock.paths import with_changes


def with_options(stock: Stock, replicates: int | None, seed: int | None = None) -> Stock:
    """The `stock` with this number of `replicates` and this `seed`, where they are given.

    Where the production model is the only one, the replicates are its bootstrap's trials.
    """
    if replicates is not None and replicates > MAX_REPLICATES:
        raise InputError(f"--replicates {replicates}: The limit is {MAX_REPLICATES:,}. Give fewer.")
    if (production := stock.production) and not stock.fleets:
        if replicates == 1:
            raise InputError("--replicates 1: One trial gives no interval. Give more, or 0.")
        replicates = production.bootstrap.trials if replicates is None else replicates
        bootstrap = production.bootstrap.model_copy(update={"trials": replicates})
        production = production.model_copy(update={"bootstrap": bootstrap})
    options = {"replicates": replicates, "seed": seed}
    given = {f"ensemble.{name}": value for name, value in options.items() if value is not None}
    ensemble = with_changes(stock, given).ensemble
    return stock.model_copy(update={"ensemble": ensemble, "production": production})
