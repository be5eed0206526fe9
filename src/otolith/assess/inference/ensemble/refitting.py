"""Replicates, each refitted from the base fit and its curvature."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.inference.ensemble.batches import Batch, joined_batches, with_reasons
from otolith.assess.inference.ensemble.drawing import Drawn, Draws
from otolith.assess.inference.ensemble.filters import Reasons, check_filters, reasons_of, value_of
from otolith.assess.inference.ensemble.findings import SUMMARISED
from otolith.assess.inference.ensemble.jumps import ColdStart, jumps_worth_trying
from otolith.assess.inference.ensemble.replicator import Replicator
from otolith.assess.inference.ensemble.resampling import scatter_of
from otolith.assess.inference.ensemble.variants import check_rebuilt, variant
from otolith.assess.inference.ensemble.warm_start import warm_start
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.search import Outcome, Search
from otolith.assess.inference.summaries import Summary, summarise, summary_tables
from otolith.assess.model.model import Model
from otolith.assess.model.solution import Solution
from otolith.assess.model.status import STATUS_NUMBERS
from otolith.assess.model.terminal_reader import Excerpt, TerminalReader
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
    excerpt: Excerpt | None
    # Its objective less that of a fit from the start values, if one was made.
    cold_gain: float | None


class Ensemble:
    """A stock's replicates. Each depends only on the seed and its number, which starts at 1.

    `inputs` are needed only if a drawn setting shapes the model, which is then rebuilt. `spread`
    maps over the cold starts of pilots, which are slow enough to be worth sending to a cluster.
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
        self._replicator = replicator = Replicator(base, draws.in_model, self._scatter)
        search, ranges = replicator.new_search(), draws.ranges(draws.in_model)
        set_up_pilot = partial(self._set_up_pilot, search)
        with one_blas_thread(), np.errstate(all="ignore"):
            refitter = Refitter.guided_by(base, base.model, ~replicator.refitter.is_free)
            replicator.warm_start, replicator.refitter = warm_start(
                search, refitter, replicator.drawn, ranges, set_up_pilot
            )
        cold_starts = spread(self._compare_starts, range(1, base.model.stock.ensemble.scouts + 1))
        jumps = jumps_worth_trying(filter(None, cold_starts))
        replicator.refitter = replace(replicator.refitter, jumps=jumps)

    def draws(self, number: int) -> Drawn:
        """The settings that this replicate draws, by path."""
        return self._draws.draw(self._streams(number)[_SETTINGS_STREAM])

    def replicate(self, number: int) -> Solution:
        """The base fit's parameters, with this replicate's data and settings."""
        return self._set_up(number)[1].solution

    def refit(self, number: int, settings: Mapping[str, float] | None = None) -> Solution:
        """This replicate at its optimum, with any further `settings` changed, by path."""
        replicator, search = self._set_up(number)
        for path, value in (settings or {}).items():
            search.solution[path] = value
        search.solution.recompute()
        with one_blas_thread():
            replicator.refit(search)
        return search.solution

    def tables(self, numbers: Iterable[int]) -> Results:
        """The results of some replicates. One that is rejected is there too, with its reason."""
        return self.batch(numbers, to_project=False).tables

    def batch(self, numbers: Iterable[int], to_project: bool = True) -> Batch:
        """Their results, and what a `Gathering` needs of them."""
        projections = self.base.model.stock.projections
        to_project = to_project and bool(projections.management_years and projections.paths)
        with one_blas_thread(), np.errstate(all="ignore"):
            if not self._draws.rebuilt:
                return self._batch(self._replicator, numbers, to_project)
            return joined_batches([self._rebuilt_batch(number, to_project) for number in numbers])

    def _streams(self, number: int, is_pilot: bool = False) -> list[np.random.Generator]:
        """A replicate's data and its settings each have a random stream of their own."""
        streams = _DATA_STREAM, _SETTINGS_STREAM
        return [np.random.default_rng([number, is_pilot, one, self.seed]) for one in streams]

    def _set_up_pilot(self, search: Search, number: int) -> Floats:
        data, settings = self._streams(number, is_pilot=True)
        return self._replicator.perturb(search.solution, self._draws.draw(settings), data)

    def _compare_starts(self, number: int) -> ColdStart | None:
        search = self._replicator.new_search()
        with one_blas_thread(), np.errstate(all="ignore"):
            self._set_up_pilot(search, number)
            return self._replicator.compare_starts(search)

    def _set_up(self, number: int) -> tuple[Replicator, Search]:
        drawn = self.draws(number)
        replicator = self._replicator_for(drawn)
        search = replicator.new_search()
        replicator.perturb(search.solution, drawn, self._streams(number)[_DATA_STREAM])
        return replicator, search

    def _replicator_for(self, drawn: Drawn) -> Replicator:
        if self._inputs is None:
            return self._replicator
        solution = variant(
            self.base, self._inputs, {path: drawn[path] for path in self._draws.rebuilt}
        )
        in_model = [path for path in self._draws.in_model if path in solution.model.settings]
        replicator = Replicator(solution, in_model, self._scatter)
        if in_model == self._draws.in_model and replicator.searches_like(self._replicator):
            replicator.warm_start = self._replicator.warm_start
            replicator.refitter = self._replicator.refitter
        return replicator

    def _rebuilt_batch(self, number: int, to_project: bool) -> Batch:
        try:
            replicator, refusal = self._replicator_for(self.draws(number)), None
        except InputError as error:
            replicator, refusal = self._replicator, f"The model refuses these draws. {error}"
        return self._batch(replicator, [number], to_project, refusal)

    def _batch(
        self,
        replicator: Replicator,
        numbers: Iterable[int],
        to_project: bool,
        refusal: str | None = None,
    ) -> Batch:
        search, reader = (
            replicator.new_search(),
            TerminalReader(replicator.model) if to_project else None,
        )
        replicates = [self._fit(replicator, search, reader, number, refusal) for number in numbers]
        excerpts = [one.excerpt for one in replicates if one.excerpt]
        trims = [rule.of for rule in self.base.model.stock.ensemble.filters.values() if rule.of]
        values = {
            name: np.array(
                [value_of(name, replicator.model, one.summary, one.drawn) for one in replicates]
            )
            for name in (*SUMMARISED, "ssb_current", *self.drawn_paths, *trims)
        }
        tables = _tables(replicator.model, replicates, self.drawn_paths)
        terminal = reader.terminal(excerpts) if reader else None
        return Batch(tables, [one.reasons for one in replicates], values, terminal)

    def _fit(
        self,
        replicator: Replicator,
        search: Search,
        reader: TerminalReader | None,
        number: int,
        refusal: str | None,
    ) -> _Replicate:
        solution, settings = search.solution, self.base.model.stock.ensemble
        data_stream, settings_stream = self._streams(number)
        drawn = self._draws.draw(settings_stream)
        failure = refusal or self._draws.impossible(drawn)
        if failure:
            solution = replicator.base
            summary = _without_results(summarise(solution, number, np.nan, 0, failure))
        else:
            replicator.perturb(solution, drawn, data_stream)
            outcome = replicator.refit(search)
            summary = summarise(solution, number, *outcome[1:], _failure(outcome))
        excerpt = reader.excerpt(solution, summary.status) if reader else None

        # Both of these move the solution.
        is_curved, cold_gain = True, None
        if not summary.failure and any(rule.hessian for rule in settings.filters.values()):
            is_curved = _is_positive_definite(search)
        if not summary.failure and number <= settings.cold_starts:
            cold_gain = summary.objective - replicator.refitter.from_cold(solution).objective
        reasons = reasons_of(replicator.model, summary, drawn, is_curved)
        return _Replicate(summary, drawn, reasons, excerpt, cold_gain)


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
