"""A stock whose biology and indices have been estimated."""

from dataclasses import dataclass, replace

import pyarrow as pa

from otolith.assess.preparation.catch_curves import fit_catch_curves
from otolith.assess.preparation.indices import make_indices
from otolith.assess.preparation.life_history import estimate_ageing_error, estimate_life_history
from otolith.assess.preparation.settings import Settings
from otolith.assess.results import Results
from otolith.assess.statistics.findings import Findings
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock


@dataclass(frozen=True)
class Prepared:
    """What a stock's estimation steps give."""

    stock: Stock
    """With the estimates in place of the steps, and their covariances in its ensemble."""
    indices: pa.Table
    """Every index that was made, whether or not the catch-at-age model fits it."""
    ageing_error: pa.Table | None
    """As the model's table of it, if it was estimated."""
    tables: Results
    """The steps' estimates, fits and diagnostics, for the lake."""
    warnings: list[str]
    """Each after the path of its step."""

    def completed(self, inputs: Inputs) -> Inputs:
        """The `inputs` that the stock's files give, with the estimated indices and ageing error."""
        fitted = {*self.stock.fleets, *self.stock.surveys}
        is_fitted = [name in fitted for name in self.indices["fleet"].to_pylist()]
        indices = pa.concat_tables(
            [inputs.indices, self.indices.filter(pa.array(is_fitted, pa.bool_()))]
        )
        return replace(
            inputs,
            indices=indices.sort_by([("fleet", "ascending"), ("year", "ascending")]),
            ageing_error=inputs.ageing_error if self.ageing_error is None else self.ageing_error,
            records={},  # They can be large, and the inputs are sent to every worker.
        )


def prepare_stock(stock: Stock, inputs: Inputs) -> Prepared:
    """Runs each of the `stock`'s estimation steps on the records among its `inputs`.

    Life history comes first, then ageing error, catch curves and indices. Gives the stock with the
    estimates in place of the steps. A step that fails raises `SettingError` at its path.
    """
    findings, settings, records = Findings(), Settings(stock), inputs.records
    estimate_life_history(stock, records, settings, findings)
    ageing_error = estimate_ageing_error(stock, records, findings)
    fit_catch_curves(stock, inputs, findings)
    indices = make_indices(stock, inputs, records, findings)
    return Prepared(settings.applied(), indices, ageing_error, findings.tables(), findings.warnings)
