"""From a stock file to its models, without storing anything.

`otolith fit` imports this, so what only some stocks or commands need is imported where it is used.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from otolith.assess.autodiff.engine.minimiser import minimise
from otolith.assess.compiled import needs_compiling
from otolith.assess.inference.weighting import check_weighting
from otolith.assess.model import Model, build_model
from otolith.flows.progress import messages
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.stock_file import StockFile
from otolith.warehouse.inputs import build_inputs
from otolith.warehouse.inputs.workspace import Store
from otolith.warehouse.intake.deliveries import Delivery, deliveries_among

if TYPE_CHECKING:
    import pyarrow as pa

    from otolith.assess.inference import Fit
    from otolith.assess.preparation import Prepared
    from otolith.assess.production.from_stock import StockProduction


@dataclass(frozen=True)
class StockSetup:
    """A stock's settings, inputs and models, once any biology and indices are estimated."""

    given: Inputs
    """As the files give them."""
    stock: Stock
    """With the estimates in place."""
    inputs: Inputs
    """With the estimates in place."""
    prepared: "Prepared | None"
    """What the estimation steps gave, if the stock has any."""
    catch_age: Model | None
    """Built, and not yet fitted. None if the stock has no fleets."""
    production: "StockProduction | None"
    """Fitted already, if the stock has one."""

    @property
    def indices(self) -> list["pa.Table"]:
        """Those that the catch-at-age model fits, and any that were made or merged."""
        if not (self.prepared and self.prepared.indices.num_rows):
            return [self.given.indices]
        return [self.given.indices, self.prepared.indices, self.given.records["other_indices"]]

    @property
    def warnings(self) -> list[str]:
        """Those of the estimation steps and the production model."""
        return [
            *(self.prepared.warnings if self.prepared else ()),
            *(self.production.findings.warnings if self.production else ()),
        ]

    @property
    def description(self) -> str:
        """The models' years, ages and size, in words."""
        from otolith.schemas.words import counted, listed, span

        stock, parts = self.stock, [f"years {span(*self.stock.years)}"]
        if self.catch_age:
            parts += [
                f"ages {span(*stock.ages)}",
                counted(len(stock.fleets), "fleet"),
                counted(len(stock.surveys), "survey"),
                f"{counted(int(self.catch_age.parameters.matters.sum()), 'parameter')} to estimate",
            ]
        if self.production:
            parts.append(f"a production model of {listed(self.production.data.index_names)}")
        return listed(parts)


@dataclass(frozen=True)
class DeliveredFiles:
    """The files from which a stock's inputs were built, and which the lake records."""

    stock: Stock
    deliveries: Sequence[Delivery]
    lake: Store | None = None
    """For the sources that were ingested."""

    def inputs_of(self, changed: Stock) -> Inputs:
        """The inputs that a `changed` stock makes of these files. It may read no others."""
        base, deliveries = self.stock, self.deliveries
        if changed.data != base.data:
            if unread := sorted({*changed.data.ingested} - {*base.data.ingested}):
                raise InputError(f"takes {unread[0]} from the lake, where the base run does not.")
            deliveries = deliveries_among(deliveries, changed)
        return build_inputs(changed, deliveries, self.lake)


def set_up_stock(stock: Stock, given: Inputs, *, cross_check: bool = True) -> StockSetup:
    """Runs the `stock`'s estimation steps on the `given` inputs, and builds its models.

    A production model is also fitted. Without `cross_check`, that is only if it stands alone.
    """
    prepared, production, inputs = None, None, given
    if stock.needs_preparing:
        from otolith.assess.preparation import prepare_stock

        prepared = prepare_stock(stock, given)
        inputs = prepared.completed(given)
    if stock.fleets and needs_compiling(minimise):
        messages.print("The model will be compiled first. That is done once, in under a minute.")
    estimated = prepared.stock if prepared else stock
    catch_age = build_model(estimated, inputs) if stock.fleets else None
    if catch_age:
        check_weighting(catch_age)
    if stock.production and (cross_check or not stock.fleets):
        from otolith.assess.production.from_stock import StockProduction

        production = StockProduction(stock, given, prepared.indices if prepared else None)
    return StockSetup(given, estimated, inputs, prepared, catch_age, production)


def checked_setup(
    stock_file: StockFile,
    deliveries: Sequence[Delivery],
    lake: Store | None = None,
    given: Inputs | None = None,
) -> StockSetup:
    """As `set_up_stock`, but also refuses settings that would fail a run after its base fit.

    The inputs are built from the `deliveries` and any ingested records of the `lake`, unless they
    are `given`. An error names its line of the `stock_file`.
    """
    from otolith.assess.advice.projections.checks import check_projections
    from otolith.assess.diagnostics.suite import check_diagnostics
    from otolith.assess.inference.ensemble.checks import check_ensemble

    with stock_file.locating_errors():
        given = given or build_inputs(stock_file.stock, deliveries, lake)
        setup = set_up_stock(stock_file.stock, given)
        if model := setup.catch_age:
            check_ensemble(model, setup.inputs)
            check_projections(model)
            files = DeliveredFiles(stock_file.stock, deliveries, lake)
            rebuilt = sensitivity_inputs(model, files, setup.prepared)
            check_diagnostics(model, setup.inputs, rebuilt)
    return setup


def sensitivity_inputs(
    base: "Fit | Model", files: DeliveredFiles, prepared: "Prepared | None"
) -> dict[str, Inputs]:
    """By name, the inputs that the `base`'s own sensitivity runs make of the `files`.

    They keep the indices and the ageing error that were `prepared` for the base.
    """
    from otolith.assess.diagnostics.suite import runs_needing_inputs

    rebuilt = {}
    for run in runs_needing_inputs(base):
        with run.locating_errors():
            inputs = files.inputs_of(run.stock)
            rebuilt[run.name] = prepared.completed(inputs) if prepared else inputs
    return rebuilt
