"""A stock's model: its stages, in biological order, recorded for the engine."""

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.model.biology import CatchWeights, record_biology
from otolith.assess.model.components import record_components
from otolith.assess.model.composition_likelihoods import record_composition_likelihoods
from otolith.assess.model.compositions import record_composition
from otolith.assess.model.current import record_current
from otolith.assess.model.curves import Curves
from otolith.assess.model.data import arrange
from otolith.assess.model.fishing import Fishing, record_f_penalties
from otolith.assess.model.frame import Frame
from otolith.assess.model.growth import default_unit
from otolith.assess.model.model import Model, Units
from otolith.assess.model.parameters import Parameters
from otolith.assess.model.population import record_population
from otolith.assess.model.priors import record_priors
from otolith.assess.model.recruitment import record_recruitment
from otolith.assess.model.sanity import check_at_start
from otolith.assess.model.series import (
    index_series,
    record_lognormal,
    removals_series,
)
from otolith.assess.model.settings import Registry
from otolith.assess.model.solution import at_start
from otolith.assess.model.start_values import complete_start_values
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.formats import with_format_defaults


def build_model(stock: Stock, inputs: Inputs) -> Model:
    """Records the catch-at-age model of a stock file's settings and its input tables.

    The result has start values, and no fit. Raises `InputError` if the two do not agree.
    """
    frame = Frame(Registry(with_format_defaults(stock)), arrange(stock, inputs))
    curves = Curves(frame)
    weights = CatchWeights(frame, curves)

    biology = record_biology(frame, curves)
    fishing = Fishing(frame, curves)
    recruitment = record_recruitment(frame)
    population = record_population(frame, biology, fishing, recruitment)

    series = [
        removals_series(frame, removal, weights, population)
        for removal in fishing.removals.values()
        if removal.data_years.size
    ] + [
        index_series(frame, component, curves, biology, weights, population)
        for component in frame.components.values()
        if component.kind != "discards" and (component.fleet, "index") in frame.data.series
    ]
    compositions = [
        record_composition(frame, component, measure, curves, weights, population)
        for component in frame.components.values()
        for measure in ("age", "length")
        if (component.fleet, component.kind, measure) in frame.data.compositions
    ]

    record_lognormal(frame, series)
    record_composition_likelihoods(frame, compositions)
    record_f_penalties(frame, fishing)

    # What follows is reported, and is not computed during the search.
    catch_unit = stock.units.catch or default_unit(frame, "klb")
    full_f = frame.by_year("f_full", fishing.full_f(rounding=0.0))
    current = record_current(
        frame, biology, weights, fishing, recruitment, population, full_f, catch_unit
    )
    components = record_components(frame, curves, weights, fishing, catch_unit)

    # Last, because reporting can be the first to ask for a parameter.
    record_priors(frame)
    objective = fn.total(fn.concatenate([frame.graph.array(0.0), *frame.terms.values()]))
    program, memory = frame.graph.finish(objective)
    model = Model(
        stock=stock,
        years=frame.years,
        ages=frame.ages,
        units=Units(biology.spawning_unit, biology.biomass_unit, catch_unit),
        parameters=Parameters.of(frame.registry.parameters, program),
        settings=frame.registry.numbers,
        biology=biology,
        recruitment=recruitment,
        population=population,
        full_f=full_f,
        components=components,
        series=series,
        compositions=compositions,
        current=current,
        arrays=frame.arrays,
        terms=frame.terms,
        domes=curves.domes,
        prior_shifts=fn.concatenate(frame.prior_shifts),
        program=program,
        start_memory=memory,
    )
    start = at_start(model)
    with np.errstate(all="ignore"):
        complete_start_values(start)
    check_at_start(start)
    return start.as_start()
