"""The model worked out at one set of parameters, settings and data.

This is the only door to the engine's memory. All that is above the model reads and writes by name.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.autodiff.engine.objective import Objective
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime, median_recruits
from otolith.assess.model.external_curve import with_external_curve
from otolith.assess.model.model import Model
from otolith.assess.model.parameters import Flags
from otolith.assess.model.status import Recent, Status, status


@dataclass(frozen=True)
class Solution:
    """A model with values. Series run over `model.years`.

    `solution[model.population.numbers]` reads any array of the model, and `solution[path]` a
    single number of the stock file. Both can be assigned to, after which `recompute` brings the
    results up to date.
    """

    model: Model
    _memory: Floats

    @overload
    def __getitem__(self, which: str) -> float: ...
    @overload
    def __getitem__(self, which: Array) -> Floats: ...
    def __getitem__(self, which: str | Array) -> float | Floats:
        if isinstance(which, str):
            return float(self._memory[self.model.setting(which).places])
        return self._memory[which.places]

    def __setitem__(self, which: str | Array, values: ArrayLike) -> None:
        array = self.model.setting(which) if isinstance(which, str) else which
        self._memory[array.places] = values

    def recompute(self) -> None:
        """Work out every result again, from the parameters, settings and data as they stand."""
        self.model.program.run(self._memory)

    def copy(self) -> "Solution":
        """One with the same values, which can be changed without changing this one."""
        return Solution(self.model, self._memory.copy())

    def shares_values_with(self, other: "Solution") -> bool:
        """Whether the two are one solution, and neither is a copy or a refit of the other."""
        return self._memory is other._memory

    def has_values_of(self, other: "Solution") -> bool:
        """Whether every number of the two is the same, down to each step of the arithmetic."""
        return np.array_equal(self._memory, other._memory, equal_nan=True)

    def as_start(self, **changes: Any) -> Model:
        """The model with these values as its start, and with `changes` to its other fields."""
        return replace(self.model, start_memory=self._memory.copy(), **changes)

    def objective_function(self, is_free: Flags) -> Objective:
        """The objective as a function of these parameters. Evaluating it changes this solution."""
        parameters, program = self.model.parameters, self.model.program
        bounds = parameters.lower[is_free], parameters.upper[is_free]
        lower, upper = (np.where(np.isfinite(bounds[0]), bound, 0.0) for bound in bounds)
        return Objective(
            steps=program.search_steps,
            tables=program.tables,
            memory=self._memory,
            adjoints=np.zeros_like(self._memory),
            value_place=program.value_place,
            parameter_places=parameters.values.places[is_free].astype(np.uint32),
            centre=(lower + upper) / 2,
            half_range=(upper - lower) / 2,
        )

    @property
    def objective(self) -> float:
        return float(self._memory[self.model.program.value_place])

    @property
    def terms(self) -> dict[str, float]:
        """The parts of the objective, such as `index.headboat`, each after its weight."""
        return {name: float(self[term]) for name, term in self.model.terms.items()}

    @property
    def estimates(self) -> Floats:
        """All the parameters' values, laid end to end as `model.parameters` has them."""
        return self[self.model.parameters.values]

    @property
    def parameters(self) -> dict[str, float | Floats]:
        """Each estimated parameter by its path: a number, or an array by year or age."""
        return {
            one.path: self[one.values] if one.values.axes else self[one.path]
            for one in self.model.parameters.entries
        }

    @property
    def ssb(self) -> Floats:
        return self[self.model.population.ssb]

    @property
    def biomass(self) -> Floats:
        return self[self.model.population.biomass]

    @property
    def recruits(self) -> Floats:
        return self[self.model.population.recruits]

    @property
    def f_full(self) -> Floats:
        return self[self.model.full_f]

    @property
    def numbers_at_age(self) -> Floats:
        """Years by ages, at the start of each year and of the one after the last."""
        return self[self.model.population.numbers]

    @property
    def spawners_and_recruits(self) -> tuple[Floats, Floats]:
        """Of the external curve's years, or else of those with recruitment deviations."""
        parent_ssb, recruits = self[self.model.current.spawners_and_recruits]
        return parent_ssb, recruits

    @property
    def regime(self) -> Regime:
        """The last years' biology and fishing, as reference points assume them."""
        stock, current = self.model.stock, self.model.current
        numbers = *self[current.at_age], *self[current.scalars].tolist()
        regime = Regime._make((*numbers, int(self.model.recruitment.curve), None))
        if not (external := stock.reference_points.external_curve):
            return regime
        corrects = stock.recruitment.bias_correction is True
        return with_external_curve(regime, *self.spawners_and_recruits, external, corrects)

    @property
    def recent(self) -> Recent:
        """What the last years' F, spawning output and recruits were."""
        current, rules = self.model.current, self.model.stock.reference_points
        f, recruits = self[current.full_f], self[current.recruits]
        # One closed year would make a geometric mean zero, however hard the others were fished.
        is_geometric = rules.current_f_mean == "geometric" and f.all()
        return Recent(
            f=float(f.prod() ** (1 / f.size) if is_geometric else f.sum() / f.size),
            ssb=float(self[current.ssb]),
            mean_recruits=float(recruits.sum() / recruits.size),
            natural_mortality=float(self[self.model.current.natural_mortality]),
            lowest_ssb=float(self.ssb.min()),
        )

    @property
    def status(self) -> Status:
        """The reference points, and where the stock stands against them."""
        return status(self.regime, self.recent, self.model.stock.reference_points)

    @property
    def exact_status(self) -> Status:
        """For slopes. Reference points on a grid move in jumps, and have none."""
        rules = self.model.stock.reference_points.model_copy(update={"f_step": None})
        return status(self.regime, self.recent, rules)

    def recruitment_sigma(self, regime: Regime) -> float:
        """The standard deviation of log recruits about the curve of this solution's `regime`."""
        model, given = self.model, self.model.stock.recruitment.sigma
        if model.stock.reference_points.external_curve:
            parent_ssb, recruits = self.spawners_and_recruits
            residuals = np.log(recruits / median_recruits(regime, parent_ssb))
            return math.sqrt((residuals**2).sum() / (residuals.size - 1))
        if "recruitment.sigma" in model.settings:
            return self["recruitment.sigma"]
        # A model with neither deviations nor a bias correction has no use for sigma.
        return given if isinstance(given, float) else 0.0

    def log_shortfall(self, observed: Array, predicted: Array, most: float) -> Floats:
        """ln(observed / predicted), within ±`most`, and zero where there is no such number.

        Added to the log of what a prediction is in proportion to, it is a step towards the data.
        """
        return np.asarray(np.nan_to_num(np.log(self[observed] / self[predicted])).clip(-most, most))


def at_start(model: Model) -> Solution:
    """The model at its start values."""
    return Solution(model, model.start_memory.copy())


def evaluate_model(model: Model, values: Mapping[str, ArrayLike] | None = None) -> Solution:
    """The model at its start values, or with these parameters and settings changed, by path."""
    solution = at_start(model)
    runs = {one.path: one.values for one in model.parameters.entries}
    for path, value in (values or {}).items():
        solution[runs.get(path, path)] = value
    solution.recompute()
    return solution


def shared_estimates(solution: Solution, other: Model) -> dict[str, Floats]:
    """Start values for another model, by path: these estimates wherever the two share one."""
    known = dict(zip(solution.model.parameters.labels(), solution.estimates.tolist(), strict=True))
    start, parameters = at_start(other), other.parameters
    own = zip(parameters.labels(), start.estimates, strict=True)
    start[parameters.values] = [known.get(label, value) for label, value in own]
    return {one.path: start[one.values].clip(*one.bounds) for one in parameters.entries}
