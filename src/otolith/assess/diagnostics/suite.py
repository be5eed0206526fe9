"""All of a stock's diagnostics, as jobs that can be run anywhere and in any order."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from otolith.assess.compiled import one_blas_thread
from otolith.assess.diagnostics import age_structured_production as production
from otolith.assess.diagnostics.convergence import convergence_tables
from otolith.assess.diagnostics.figures import read_figures
from otolith.assess.diagnostics.hindcast import hindcast_figures, hindcast_tables
from otolith.assess.diagnostics.jitter import jitter_figures, jitter_tables
from otolith.assess.diagnostics.later_optima import OPTIMA
from otolith.assess.diagnostics.leave_one_out import data_sets_to_leave_out, leave_one_out_tables
from otolith.assess.diagnostics.missing_catch import first_years, missing_catch_tables
from otolith.assess.diagnostics.one_step_ahead import one_step_ahead_tables
from otolith.assess.diagnostics.profiles import chosen_profiles, profile_grids, profile_tables
from otolith.assess.diagnostics.residuals import residual_tables
from otolith.assess.diagnostics.retrospective import (
    attempt_peel,
    peeled_stock,
    retrospective_diagnostics,
)
from otolith.assess.diagnostics.reweighting import reweighting_tables
from otolith.assess.diagnostics.scorecard import scorecard_tables
from otolith.assess.diagnostics.self_test import (
    self_test_causes,
    self_test_figures,
    self_test_tables,
    worst_bias,
)
from otolith.assess.diagnostics.sensitivities import (
    NamedRun,
    named_runs,
    plan_sensitivities,
    sensitivity_tables,
)
from otolith.assess.inference.fit import Fit
from otolith.assess.model.data_sets import fitted_indices
from otolith.assess.model.model import Model
from otolith.assess.model.solution import evaluate_model
from otolith.assess.results import Results, combine
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock import diagnostics as schema
from otolith.schemas.stock.diagnostics import switched_on

_SELF_TESTS_A_JOB = 20


class Job(NamedTuple):
    """Work that a worker can do alone, and the diagnostic that it is `part` of."""

    part: str
    work: Callable[[], Results]


class DiagnosticSuite:
    """A fit's diagnostics. It can be pickled, and each job depends only on the seed.

    `rebuilt` has, by name, the inputs of the sensitivity runs that `runs_needing_inputs` lists.
    """

    def __init__(
        self, base: Fit, inputs: Inputs, seed: int, rebuilt: Mapping[str, Inputs] | None = None
    ) -> None:
        self._base, self._inputs, self._seed = base, inputs, seed
        self._settings = settings_of(base.model.stock)
        with one_blas_thread(), np.errstate(all="ignore"):
            # The longest come first, so that workers finish together.
            self.jobs = [
                *self._peel_jobs(),
                *self._sensitivity_jobs(rebuilt or {}),
                *self._profile_jobs(),
                *self._random_jobs(),
                *self._refit_jobs(),
                *self._base_fit_jobs(),
            ]

    def run(self, job: int) -> Results:
        """The results of the job at this place in `jobs`."""
        with one_blas_thread(), np.errstate(all="ignore"):
            return self.jobs[job].work()

    def conclude(self, of_jobs: list[Results]) -> Results:
        """The results of all the jobs, in order, with the figures and marks that follow."""
        base, tables = self._base, combine(of_jobs)
        with one_blas_thread(), np.errstate(all="ignore"):
            figures = [
                retrospective_diagnostics(base, tables),
                hindcast_figures(tables),
                jitter_figures(base, tables),
                self_test_figures(base, tables),
            ]
            tables = combine([tables, *figures])
            if limits := switched_on(self._settings.scorecard, schema.Scorecard):
                worst = worst_bias(read_figures(tables))
                if worst and worst[1] > limits.self_test_bias:
                    causes = self_test_causes(base, self._inputs, self._seed, worst[0])
                    tables = combine([tables, causes])
                tables |= scorecard_tables(base, tables, self._settings, limits)
        tables.pop(OPTIMA, None)
        return {name: table.combine_chunks() for name, table in tables.items() if table.num_rows}

    def _peel_jobs(self) -> Iterator[Job]:
        """A peel is fitted once, for the retrospective, the hindcast or both."""
        model = self._base.model
        stored, forecasting, years_ahead = (
            range(1, model.stock.retrospective.peels + 1),
            range(0),
            0,
        )
        if hindcast := switched_on(self._settings.hindcast, schema.Hindcast):
            years_ahead = hindcast.years_ahead
            forecasting = range(years_ahead, min(years_ahead + hindcast.peels, model.years.size))
        for years_off in sorted({*stored, *forecasting}):
            uses = years_off in stored, years_ahead if years_off in forecasting else 0
            yield Job("peels", partial(_peel_tables, self._base, self._inputs, years_off, *uses))

    def _sensitivity_jobs(self, rebuilt: Mapping[str, Inputs]) -> Iterator[Job]:
        runs = plan_sensitivities(self._base, self._inputs, self._settings.sensitivities, rebuilt)
        for member, run in enumerate(runs, start=1):
            yield Job("sensitivities", partial(sensitivity_tables, self._base, run, member))

    def _profile_jobs(self) -> Iterator[Job]:
        settings, first_member = switched_on(self._settings.profiles, schema.Profiles), 1
        for grid in profile_grids(self._base, settings) if settings else []:
            yield Job("profiles", partial(profile_tables, self._base, grid, first_member))
            first_member += grid.values.size

    def _random_jobs(self) -> Iterator[Job]:
        base, seed = self._base, self._seed
        if self_test := switched_on(self._settings.self_test, schema.SelfTest):
            members = range(1, self_test.replicates + 1)
            for first in range(0, len(members), _SELF_TESTS_A_JOB):
                batch = members[first : first + _SELF_TESTS_A_JOB]
                yield Job("self_test", partial(self_test_tables, base, self._inputs, seed, batch))
        if jitter := switched_on(self._settings.jitter, schema.Jitter):
            for member in range(1, jitter.starts + 1):
                yield Job("jitter", partial(jitter_tables, base, jitter.spread, seed, member))

    def _refit_jobs(self) -> Iterator[Job]:
        base, settings = self._base, self._settings
        missing = switched_on(settings.missing_catch, schema.MissingCatch)
        if missing and (years := first_years(base.model, missing)):
            yield Job("missing_catch", partial(missing_catch_tables, base, years))
        if reweighting := switched_on(settings.reweighting, schema.Reweighting):
            yield Job("reweighting", partial(reweighting_tables, base, self._inputs, reweighting))
        if settings.age_structured_production and fitted_indices(base.model):
            for member in production.MEMBERS:
                work = partial(production.production_tables, base, self._inputs, member)
                yield Job(production.ANALYSIS, work)
        if leaving := switched_on(settings.leave_one_out, schema.LeaveOneOut):
            for member, name in enumerate(data_sets_to_leave_out(base.model, leaving), start=1):
                yield Job("leave_one_out", partial(leave_one_out_tables, base, name, member))

    def _base_fit_jobs(self) -> Iterator[Job]:
        base, settings = self._base, self._settings
        if convergence := switched_on(settings.convergence, schema.Convergence):
            yield Job("convergence", partial(convergence_tables, base, convergence))
        if settings.residuals:
            yield Job("residuals", partial(residual_tables, base))
        if settings.one_step_ahead:
            yield Job("one_step_ahead", partial(one_step_ahead_tables, base, self._seed))


def _peel_tables(
    base: Fit, inputs: Inputs, years_off: int, is_stored: bool, years_ahead: int
) -> Results:
    peel, tables = attempt_peel(base, inputs, years_off)
    forecasts = hindcast_tables(base, inputs, peel, years_off, years_ahead) if years_ahead else {}
    return (tables if is_stored else {}) | forecasts


def settings_of(stock: Stock) -> schema.Diagnostics:
    """`diagnostics: false` switches off every part."""
    all_off = dict.fromkeys(schema.Diagnostics.model_fields, False)
    settings = switched_on(stock.diagnostics, schema.Diagnostics)
    return settings or schema.Diagnostics.model_validate(all_off)


def runs_needing_inputs(base: Fit | Model) -> Iterator[NamedRun]:
    """The sensitivity runs whose inputs the caller builds, from the same files as the `base`'s.

    A run may scale an estimate. Before the fit, give the model, whose start values then stand in.
    """
    at = evaluate_model(base) if isinstance(base, Model) else base
    return named_runs(at, settings_of(at.model.stock).sensitivities)


def check_diagnostics(
    model: Model, inputs: Inputs, rebuilt: Mapping[str, Inputs] | None = None
) -> None:
    """Raise `SettingError` for any mistake in the diagnostics' settings. Nothing is fitted."""
    settings = settings_of(model.stock)
    for years_off in model.stock.retrospective.changes:
        peeled_stock(model.stock, years_off)
    if profiles := switched_on(settings.profiles, schema.Profiles):
        chosen_profiles(model, profiles)
    if leaving := switched_on(settings.leave_one_out, schema.LeaveOneOut):
        data_sets_to_leave_out(model, leaving)
    if missing := switched_on(settings.missing_catch, schema.MissingCatch):
        first_years(model, missing)
    plan_sensitivities(evaluate_model(model), inputs, settings.sensitivities, rebuilt or {})
