"""A stock's model: its stages, in biological order, recorded for the engine."""

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.model import layout
from otolith.assess.model.biology import CatchWeights, record_biology
from otolith.assess.model.composition_likelihoods import record_composition_likelihoods
from otolith.assess.model.compositions import record_composition
from otolith.assess.model.current import record_current
from otolith.assess.model.curves import Curves
from otolith.assess.model.data import arrange
from otolith.assess.model.fishing import Fishing, record_f_penalties
from otolith.assess.model.frame import Frame
from otolith.assess.model.growth import default_unit
from otolith.assess.model.layout import Model
from otolith.assess.model.population import Population
from otolith.assess.model.priors import record_priors
from otolith.assess.model.recruitment import record_recruitment
from otolith.assess.model.sanity import check_at_start
from otolith.assess.model.series import (
    index_series,
    log_variance,
    record_lognormal,
    removals_series,
)
from otolith.assess.model.settings import Registry
from otolith.assess.model.start_values import complete_start_values
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.formats import with_format_defaults


def build_model(stock: Stock, inputs: Inputs) -> Model:
    """The model at its start values. Raises `InputError` if the settings and data do not agree."""
    frame = Frame(Registry(with_format_defaults(stock)), arrange(stock, inputs))
    curves = Curves(frame)
    weights = CatchWeights(frame, curves)

    biology = record_biology(frame, curves)
    fishing = Fishing(frame, curves)
    recruitment = record_recruitment(frame)
    population = Population(frame, biology, fishing, recruitment)

    series = [
        removals_series(frame, stream, weights, population)
        for stream in fishing.streams.values()
        if stream.data_years.size
    ] + [
        index_series(frame, catch, curves, biology, weights, population)
        for catch in frame.catches.values()
        if catch.kind != "discards" and (catch.fleet, "index") in frame.data.series
    ]
    compositions = [
        record_composition(frame, catch, measure, curves, weights, population)
        for catch in frame.catches.values()
        for measure in ("age", "length")
        if (catch.fleet, catch.kind, measure) in frame.data.compositions
    ]

    variances = [log_variance(frame, one) for one in series]
    record_lognormal(frame, series, variances)
    record_composition_likelihoods(frame, compositions)
    record_f_penalties(frame, fishing)

    # What follows is reported, and is not computed during the search.
    catch_unit = stock.units.catch or default_unit(frame, "klb")
    full_f = fishing.full_f(rounding=0.0)
    current = record_current(
        frame, biology, weights, fishing, recruitment, population, full_f, catch_unit
    )
    catches = layout.catch_cells(frame, curves, weights, fishing, catch_unit)
    stock_cells = layout.stock_cells(biology, recruitment, population, full_f)

    # Last, because reporting can be the first to ask for a parameter.
    record_priors(frame)
    objective = fn.total(fn.concatenate([frame.graph.array(0.0), *frame.terms.values()]))
    program, cells = frame.graph.finish(objective)
    model = Model(
        stock=stock,
        years=frame.years,
        ages=frame.ages,
        units=layout.Units(biology.spawning_unit, biology.biomass_unit, catch_unit),
        program=program,
        start=cells,
        parameters=layout.Parameters.of(frame.registry.estimated, program),
        settings={path: one.places.item() for path, one in frame.registry.scalars.items()},
        terms={name: term.places.item() for name, term in frame.terms.items()},
        population=stock_cells,
        catches=catches,
        series=[layout.series_cells(*pair) for pair in zip(series, variances, strict=True)],
        compositions=[layout.composition_cells(one) for one in compositions],
        current=current,
        domes=curves.domes,
        prior_shifts=np.concatenate([np.arange(0), *frame.prior_shifts]),
    )
    with np.errstate(all="ignore"):
        complete_start_values(model)
    check_at_start(model)
    return model
