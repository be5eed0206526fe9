"""Replicates, each refitted from the base fit and its curvature."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from otolith.assess.advice.projections.reading import Reading, StartReader
from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.inference.ensemble.batches import Batch, joined_batches, with_reasons
from otolith.assess.inference.ensemble.drawing import Drawn, Draws
from otolith.assess.inference.ensemble.filters import Reasons, check_filters, reasons_of, value_of
from otolith.assess.inference.ensemble.findings import SUMMARISED
from otolith.assess.inference.ensemble.refitter import Refitter
from otolith.assess.inference.ensemble.resampling import scatter_of
from otolith.assess.inference.ensemble.rivals import Sighting, jumps_worth_trying
from otolith.assess.inference.ensemble.variants import check_rebuilt, variant
from otolith.assess.inference.ensemble.warm_start import warm_start
from otolith.assess.inference.fit import Fit, State, setting_cell
from otolith.assess.inference.search import Outcome, Search
from otolith.assess.inference.summaries import Summary, summarise, summary_tables
from otolith.assess.model.layout import Model
from otolith.assess.model.status import STATUS_NUMBERS
from otolith.assess.results import Results
from otolith.schemas import results
from otolith.schemas.errors import InputError
from otolith.schemas.inputs import Inputs

_DATA_STREAM, _SETTINGS_STREAM = 0, 1
_POLISHED_GRADIENT, _POLISHING_ROUNDS = 1e-5, 3

Spread = Callable[[Callable[[int], Any], range], Iterable[Any]]


class _Replicate(NamedTuple):
    summary: Summary
    drawn: Drawn
    reasons: Reasons
    reading: Reading | None
    # Its objective less that of a fit from the start values, if one was made.
    cold_gain: float | None


class Ensemble:
    """A stock's replicates. Each depends only on the seed and its number, which starts at 1.

    `inputs` are needed only if a drawn setting shapes the model, which is then rebuilt. `spread`
    maps over the scouts, which are slow enough to be worth sending to a cluster.
    """

    def __init__(
        self, base: Fit, seed: int, inputs: Inputs | None = None, spread: Spread = map
    ) -> None:
        self.base, self.seed = base, seed
        self._draws = draws = Draws(base.model, base)
        self.drawn_paths = draws.paths
        check_rebuilt(base.model, inputs, draws)
        check_filters(base.model, draws.paths)
        self._inputs = inputs if draws.rebuilt else None
        self._scatter = scatter_of(base)
        self._refitter = refitter = Refitter(base, draws.in_cells, self._scatter)

        search, still_free = refitter.new_search(), refitter.is_free[base.model.parameters.matters]
        hessian, ranges = base.hessian[np.ix_(still_free, still_free)], draws.ranges(draws.in_cells)
        set_up_pilot = partial(self._set_up_pilot, search)
        with one_blas_thread(), np.errstate(all="ignore"):
            refitter.warm_start = start = warm_start(
                base.model, search, hessian, refitter.drawn_cells, ranges, set_up_pilot
            )
        sightings = spread(self._scout, range(1, base.model.stock.ensemble.scouts + 1))
        refitter.warm_start = replace(start, jumps=jumps_worth_trying(filter(None, sightings)))

    def draws(self, number: int) -> Drawn:
        """The settings that this replicate draws, by path."""
        return self._draws.draw(self._streams(number)[_SETTINGS_STREAM])

    def replicate(self, number: int) -> State:
        """The base fit's parameters, with this replicate's data and settings."""
        refitter, search = self._set_up(number)
        return State(refitter.model, search.objective.cells)

    def refit(self, number: int, settings: Mapping[str, float] | None = None) -> State:
        """This replicate at its optimum, with any further `settings` changed, by path."""
        refitter, search = self._set_up(number)
        for path, value in (settings or {}).items():
            search.objective.cells[setting_cell(refitter.model, path)] = value
        refitter.model.program.run(search.objective.cells)
        with one_blas_thread():
            refitter.refit(search)
        return State(refitter.model, search.objective.cells)

    def tables(self, numbers: Iterable[int]) -> Results:
        """The results of some replicates. One that is rejected is there too, with its reason."""
        return self.batch(numbers, to_project=False).tables

    def batch(self, numbers: Iterable[int], to_project: bool = True) -> Batch:
        """Their results, and what a `Gathering` needs of them."""
        projections = self.base.model.stock.projections
        to_project = to_project and bool(projections.management_years and projections.paths)
        with one_blas_thread(), np.errstate(all="ignore"):
            if not self._draws.rebuilt:
                return self._batch(self._refitter, numbers, to_project)
            return joined_batches([self._rebuilt_batch(number, to_project) for number in numbers])

    def _streams(self, number: int, is_pilot: bool = False) -> list[np.random.Generator]:
        """A replicate's data and its settings each have a random stream of their own."""
        streams = _DATA_STREAM, _SETTINGS_STREAM
        return [np.random.default_rng([number, is_pilot, one, self.seed]) for one in streams]

    def _set_up_pilot(self, search: Search, number: int) -> Floats:
        data, settings = self._streams(number, is_pilot=True)
        return self._refitter.perturb(search.objective.cells, self._draws.draw(settings), data)

    def _scout(self, number: int) -> Sighting | None:
        search = self._refitter.new_search()
        with one_blas_thread(), np.errstate(all="ignore"):
            self._set_up_pilot(search, number)
            return self._refitter.scout(search)

    def _set_up(self, number: int) -> tuple[Refitter, Search]:
        drawn = self.draws(number)
        refitter = self._refitter_for(drawn)
        search = refitter.new_search()
        refitter.perturb(search.objective.cells, drawn, self._streams(number)[_DATA_STREAM])
        return refitter, search

    def _refitter_for(self, drawn: Drawn) -> Refitter:
        if self._inputs is None:
            return self._refitter
        state = variant(
            self.base, self._inputs, {path: drawn[path] for path in self._draws.rebuilt}
        )
        in_cells = [path for path in self._draws.in_cells if path in state.model.settings]
        refitter = Refitter(state, in_cells, self._scatter)
        if in_cells == self._draws.in_cells and refitter.searches_like(self._refitter):
            refitter.warm_start = self._refitter.warm_start
        return refitter

    def _rebuilt_batch(self, number: int, to_project: bool) -> Batch:
        try:
            refitter, refusal = self._refitter_for(self.draws(number)), None
        except InputError as error:
            refitter, refusal = self._refitter, f"The model refuses these draws. {error}"
        return self._batch(refitter, [number], to_project, refusal)

    def _batch(
        self,
        refitter: Refitter,
        numbers: Iterable[int],
        to_project: bool,
        refusal: str | None = None,
    ) -> Batch:
        search, reader = refitter.new_search(), StartReader(refitter.model) if to_project else None
        replicates = [self._fit(refitter, search, reader, number, refusal) for number in numbers]
        readings = [one.reading for one in replicates if one.reading]
        trims = [rule.of for rule in self.base.model.stock.ensemble.filters.values() if rule.of]
        values = {
            name: np.array(
                [value_of(name, refitter.model, one.summary, one.drawn) for one in replicates]
            )
            for name in (*SUMMARISED, "ssb_current", *self.drawn_paths, *trims)
        }
        tables = _tables(refitter.model, replicates, self.drawn_paths)
        starts = reader.starts(readings) if reader else None
        return Batch(tables, [one.reasons for one in replicates], values, starts)

    def _fit(
        self,
        refitter: Refitter,
        search: Search,
        reader: StartReader | None,
        number: int,
        refusal: str | None,
    ) -> _Replicate:
        state, settings = (
            State(refitter.model, search.objective.cells),
            self.base.model.stock.ensemble,
        )
        data_stream, settings_stream = self._streams(number)
        drawn = self._draws.draw(settings_stream)
        failure = refusal or self._draws.impossible(drawn)
        if failure:
            state = refitter.base
            summary = _without_results(summarise(state, number, np.nan, 0, failure))
        else:
            refitter.perturb(state.cells, drawn, data_stream)
            outcome = refitter.refit(search)
            summary = summarise(state, number, *outcome[1:], _failure(outcome))
        reading = reader.read(state, summary.status) if reader else None

        # Both of these move the cells.
        is_curved, cold_gain = True, None
        if not summary.failure and any(rule.hessian for rule in settings.filters.values()):
            is_curved = _is_positive_definite(search)
        if not summary.failure and number <= settings.cold_starts:
            cold_gain = summary.objective - refitter.fit_from_cold(state.cells).objective
        reasons = reasons_of(refitter.model, summary, drawn, is_curved)
        return _Replicate(summary, drawn, reasons, reading, cold_gain)


def _tables(model: Model, replicates: Sequence[_Replicate], paths: list[str]) -> Results:
    tables = summary_tables(model, "ensemble", [one.summary for one in replicates])
    return tables | {
        "fits": with_reasons(tables["fits"], [one.reasons for one in replicates]),
        "settings": results.SETTINGS.from_columns(
            analysis="ensemble",
            member=[[one.summary.member] for one in replicates],
            path=np.array(paths, str),
            value=[[one.drawn[path] for path in paths] for one in replicates],
        ),
        "diagnostics": results.DIAGNOSTICS.from_rows(
            {"test": "cold_start_gain", "subject": f"replicate {one.summary.member}", "value": gain}
            for one in replicates
            if (gain := one.cold_gain) is not None
        ),
    }


def _is_positive_definite(search: Search) -> bool:
    """A parameter that is still drifting to its bound looks flat, so the search goes on first."""
    position = search.position()
    search.descend(position, _POLISHED_GRADIENT, _POLISHING_ROUNDS)
    return bool(lapack.dpotrf(search.hessian(position, central=True))[1] == 0)


def _failure(outcome: Outcome) -> str | None:
    if outcome.converged:
        return None
    return (
        f"The gradient stayed at {outcome.max_gradient:.2g}, after a fresh Hessian and a search "
        "from the start values."
    )


def _without_results(summary: Summary) -> Summary:
    """For a replicate that could not be fitted at all."""
    unknown: Any = np.nan
    return summary._replace(
        objective=np.nan,
        series=summary.series * np.nan,
        status=summary.status._replace(**dict.fromkeys(STATUS_NUMBERS, unknown)),
        estimates=summary.estimates * np.nan,
    )
