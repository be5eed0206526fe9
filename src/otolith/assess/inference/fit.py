"""Fitting a model, and what a fit says."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import lapack

from otolith.assess.compiled import Floats, one_blas_thread
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.inference.cold_start import search_in_phases
from otolith.assess.inference.failure import cause_of_failure
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Outcome, Search
from otolith.assess.model.layout import Model, Parameters
from otolith.assess.model.status import Status, status
from otolith.schemas.errors import SettingError, suggest

# A single fit is cheap, so it goes well past what convergence asks for.
_POLISHED_GRADIENT = 1e-5
# An estimate within this share of its range from a bound is said to be on it.
_NEAR_BOUND = 1e-3
# Curvature below this share of the diagonal is the error of differencing, not information.
_HESSIAN_NOISE = 1e-6


@dataclass(frozen=True)
class State:
    """A model with values for its parameters. Series run over `model.years`."""

    model: Model
    cells: Floats

    @property
    def objective(self) -> float:
        return float(self.cells[self.model.program.value_cell])

    @property
    def terms(self) -> dict[str, float]:
        """The parts of the objective, such as `index.headboat`, each after its weight."""
        return {name: float(self.cells[cell]) for name, cell in self.model.terms.items()}

    @property
    def parameters(self) -> dict[str, float | Floats]:
        """Each estimated parameter by its path: a number, or an array by year or age."""
        return {
            one.path: self.cells[one.cells] if one.years_or_ages is not None else self[one.path]
            for one in self.model.parameters.entries
        }

    @property
    def ssb(self) -> Floats:
        return self.cells[self.model.population.ssb]

    @property
    def biomass(self) -> Floats:
        return self.cells[self.model.population.biomass]

    @property
    def recruits(self) -> Floats:
        return self.cells[self.model.population.numbers[:-1, 0]]

    @property
    def f_full(self) -> Floats:
        return self.cells[self.model.population.full_f]

    @property
    def numbers_at_age(self) -> Floats:
        """Years by ages, at the start of each year and of the one after the last."""
        return self.cells[self.model.population.numbers]

    @property
    def regime(self) -> Regime:
        """The last years' biology and fishing, as reference points assume them."""
        return self.model.current.regime(self.cells)

    @property
    def status(self) -> Status:
        recent = self.model.current.recent(self.cells)
        return status(self.regime, recent, self.model.stock.reference_points)

    @property
    def exact_status(self) -> Status:
        """For slopes. Reference points on a grid move in jumps, and have none."""
        rules = self.model.stock.reference_points.model_copy(update={"f_step": None})
        return status(self.regime, self.model.current.recent(self.cells), rules)

    def __getitem__(self, path: str) -> float:
        """The value of a setting or a single parameter."""
        return float(self.cells[setting_cell(self.model, path)])


class Optimum(NamedTuple):
    """Where a search ended, without its cells."""

    objective: float
    # Of `model.parameters.cells`.
    estimates: Floats
    status: Status

    @classmethod
    def at(cls, state: State) -> "Optimum":
        return cls(state.objective, state.cells[state.model.parameters.cells], state.status)


@dataclass(frozen=True)
class Fit(State):
    """A model at its best parameters."""

    max_gradient: float
    evaluations: int
    # Over the parameters that matter, on the search's scale.
    hessian: Floats
    # Those of the same data that are known to be about as good or better, from the lowest.
    other_optima: tuple[Optimum, ...] = ()
    # Where the search from the start values ended, if the fit has since left that optimum.
    first_optimum: Optimum | None = None

    @cached_property
    def is_positive_definite(self) -> bool:
        margin = np.diag(abs(self.hessian.diagonal())) * _HESSIAN_NOISE
        return bool(np.isfinite(margin).all()) and lapack.dpotrf(self.hessian - margin)[1] == 0

    @property
    def converged(self) -> bool:
        return self.max_gradient <= GRADIENT_TOLERANCE and self.is_positive_definite

    @property
    def failure(self) -> str | None:
        """Why the fit has not converged, and what to try."""
        if self.converged:
            return None
        return cause_of_failure(self.model, self.cells, self.hessian, self.max_gradient)


def is_on_bound(parameters: Parameters, estimates: Floats) -> NDArray[np.bool_]:
    """Whether each estimate of `parameters.cells` lies on one of its bounds."""
    nearest = np.minimum(estimates - parameters.lower, parameters.upper - estimates)
    return np.asarray(nearest < _NEAR_BOUND * (parameters.upper - parameters.lower))


def setting_cell(model: Model, path: str) -> int:
    if path not in model.settings:
        problem = "is not a number that the model uses. " + suggest(path, model.settings)
        raise SettingError(path, problem)
    return model.settings[path]


def evaluate_model(model: Model, values: Mapping[str, ArrayLike] | None = None) -> State:
    """The model at its start values, or with these parameters and settings changed."""
    cells = model.start.copy()
    runs = {one.path: one.cells for one in model.parameters.entries}
    for path, value in (values or {}).items():
        cells[runs[path] if path in runs else setting_cell(model, path)] = value
    model.program.run(cells)
    return State(model, cells)


def shared_estimates(state: State, other: Model) -> dict[str, Floats]:
    """Start values for another model: this state's estimates wherever the two share a parameter."""
    ours = state.model.parameters
    estimates = dict(zip(ours.labels(), state.cells[ours.cells].tolist(), strict=True))
    starts = other.start.copy()
    for label, cell in zip(other.parameters.labels(), other.parameters.cells, strict=True):
        starts[cell] = estimates.get(label, starts[cell])
    return {one.path: starts[one.cells].clip(*one.bounds) for one in other.parameters.entries}


def fit_from_start(model: Model, start: Mapping[str, ArrayLike] | None = None) -> Fit:
    """One search from the start values, phase by phase. `start` replaces some of them, by path."""
    cells = evaluate_model(model, start).cells
    with one_blas_thread():
        outcome = search_in_phases(model, cells, model.parameters.matters, _POLISHED_GRADIENT)
        return _with_hessian(model, cells, outcome)


def polished(model: Model, cells: Floats, evaluations: int) -> Fit:
    """The fit at the optimum that `cells` are near, after this many earlier evaluations."""
    model.program.run(cells)
    search = Search(model, cells, model.parameters.matters)
    with one_blas_thread(), np.errstate(all="ignore"):
        outcome = search.descend(search.position(), _POLISHED_GRADIENT)
        model.program.run(cells)
        return _with_hessian(model, cells, Outcome(np.inf, np.inf, evaluations).then(outcome))


def _with_hessian(model: Model, cells: Floats, outcome: Outcome) -> Fit:
    search = Search(model, cells.copy(), model.parameters.matters)
    hessian = search.hessian(search.position(), central=True)
    return Fit(model, cells, outcome.max_gradient, outcome.evaluations, hessian)
