"""A fitted production model and its statistics."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from otolith.assess.indices.correlations import Correlation
from otolith.assess.production.objective import Problem, SearchEnd
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import Estimates, invert_information


@dataclass(frozen=True, eq=False)
class IndexFit:
    """How well the model follows one index."""

    name: str
    """The index's."""
    q: float
    """Catchability: the index per unit of biomass."""
    weight: float
    """In the objective, after scaling to a mean of 1 over all indices' observations."""
    observations: int
    """How many years have a value."""
    sse: float
    """The weighted sum of squared log residuals."""
    mse: float
    """`sse` / (`observations` - 2)."""
    inverse_variance_weight: float
    """The weight that this fit suggests for the next."""
    r_squared: float
    """On the index's own scale. Below zero, the index's mean fits it better than the model."""
    observed: Floats
    """The index in each year of the data, with NaN in the gaps."""
    predicted: Floats
    """`q` times each year's mean biomass."""


@dataclass(frozen=True, eq=False)
class ProductionFit:
    """A fitted production model, from `fit_production`.

    Biomass and MSY are in the unit of the yields, and F is per year.
    """

    problem: Problem
    """The data, weights and bounds that were fitted."""
    solution: SearchEnd
    """Where the best search ended, with its biomass and F by year."""
    indices: tuple[IndexFit, ...]
    """How well the model follows each."""
    correlations: tuple[Correlation, ...]
    """Between the indices."""
    starts: int
    """How many searches were made."""
    agreeing_starts: int
    """Those that ended at the best objective."""
    warnings: tuple[str, ...]
    """The doubts about the fit, each of which was also issued as an `EstimationWarning`."""
    undetermined: dict[str, str] = field(default_factory=dict)
    """Why there is no answer, for each of `msy`, `f_over_fmsy` and `b_over_bmsy` that has none."""

    @property
    def msy(self) -> float:
        """The maximum sustainable yield, r K / 4, in the unit of the yields."""
        return self.solution.msy

    @property
    def k(self) -> float:
        """The carrying capacity, in the unit of the yields."""
        return self.solution.k

    @property
    def converged(self) -> bool:
        """Whether the objective is level where the best search ended."""
        return self.solution.converged

    @property
    def on_bounds(self) -> tuple[str, ...]:
        """Which of `msy`, `k`, `b1_over_k` and `f` are held by a bound."""
        return self.solution.on_bounds

    @property
    def objective(self) -> float:
        """The weighted sum of squares, plus the penalty for B1 above K."""
        above_k = max(float(np.log(self.solution.biomass[0] / self.k)), 0.0)
        return sum(index.sse for index in self.indices) + self.problem.b1_penalty * above_k**2

    @property
    def mse(self) -> float:
        """The `objective` over its degrees of freedom, which are observations less parameters."""
        return self.objective / self.problem.degrees_of_freedom

    @property
    def contrast(self) -> float:
        """The range of biomass as a share of K. Low values leave K poorly known."""
        return float(np.ptp(self.solution.biomass)) / self.k

    @property
    def nearness(self) -> float:
        """1 less the closest that biomass comes to Bmsy, as a share of K."""
        gap = self.solution.biomass / self.k - 0.5
        return 1.0 if gap.min() < 0 < gap.max() else 1 - float(np.abs(gap).min())

    @property
    def quantities(self) -> dict[str, float]:
        """Parameters, reference points and status, by name.

        msy, k, b1_over_k, r, q.INDEX    the parameters
        bmsy, fmsy, effort_msy.INDEX     K / 2, r / 2 and Fmsy / q
        f_over_fmsy, fmsy_over_f         in the last year; the second only if it had a yield
        b_over_bmsy                      at the start of the next year, as are these:
        yield_at_fmsy                    Fmsy B
        equilibrium_yield                r B (1 - B / K)
        """
        return quantities_of(self.solution, self.problem.data.index_names)

    @property
    def estimates(self) -> Estimates:
        """MSY, K, any estimated B1/K and each q, with their asymptotic covariance."""
        names = ("msy", "k", "b1_over_k")[: self.problem.searched]
        names += tuple(f"q.{index.name}" for index in self.indices)
        quantities = self.quantities
        values = np.array([quantities[name] for name in names])
        covariance = self.mse * self._unit_log_covariance() * np.outer(values, values)
        return Estimates(names, values, covariance, names, self.problem.degrees_of_freedom)

    def trajectory(self) -> pa.Table:
        """A row for each `year`, and one more with the biomass that the last year leaves.

        `biomass` and `b_over_bmsy` are at the start of the year. `mean_biomass`, `yield`,
        `surplus_production`, `f` and `f_over_fmsy` are over it.
        """
        data, solution, bmsy = self.problem.data, self.solution, self.k / 2
        during = {
            "mean_biomass": solution.mean_biomass,
            "yield": data.yields,
            "surplus_production": np.diff(solution.biomass) + data.yields,
            "f": solution.f,
            "f_over_fmsy": solution.f * bmsy / self.msy,
        }
        return pa.table(
            {
                "year": np.append(data.years, data.years[-1] + 1),
                "biomass": solution.biomass,
                "b_over_bmsy": solution.biomass / bmsy,
                **{name: [*values, None] for name, values in during.items()},
            }
        )

    def _unit_log_covariance(self) -> Floats:
        problem, solution = self.problem, self.solution
        series, year = np.nonzero(np.isfinite(problem.data.indices))
        by_search = solution.log_mean_slopes[year] + solution.log_k_slopes
        jacobian = np.column_stack([by_search, np.eye(len(self.indices))[series]])
        covariance = invert_information(jacobian.T * problem.weights[series] @ jacobian)
        # From ln r and ln mean F to ln MSY and ln K.
        change = np.eye(len(covariance))
        change[:2, : problem.searched] = solution.log_k_slopes
        change[0, 0] += 1
        return change @ covariance @ change.T


def quantities_of(solution: SearchEnd, index_names: tuple[str, ...]) -> dict[str, float]:
    msy, k = solution.msy, solution.k
    fmsy, left = 2 * msy / k, solution.biomass[-1] / k
    last_f = float(solution.f[-1])
    quantities = {
        "msy": msy,
        "k": k,
        "b1_over_k": solution.biomass[0] / k,
        "r": 2 * fmsy,
        "bmsy": k / 2,
        "fmsy": fmsy,
        "b_over_bmsy": 2 * left,
        "f_over_fmsy": last_f / fmsy,
        **({"fmsy_over_f": fmsy / last_f} if last_f else {}),
        "yield_at_fmsy": 2 * msy * left,
        "equilibrium_yield": 4 * msy * left * (1 - left),
    }
    for name, q in zip(index_names, solution.q, strict=True):
        quantities[f"q.{name}"] = q
        quantities[f"effort_msy.{name}"] = fmsy / q
    return {name: float(value) for name, value in quantities.items()}


def index_fits(problem: Problem, solution: SearchEnd) -> tuple[IndexFit, ...]:
    observed = problem.data.indices
    predicted = np.outer(solution.q, solution.mean_biomass)
    counts = np.isfinite(observed).sum(axis=1)
    squares = np.nansum(np.log(observed / predicted) ** 2, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):  # An index may be flat, or fit exactly.
        precision = (counts - 2) / squares
        suggested = precision / np.average(precision, weights=counts)
        unexplained = np.nanmean((observed - predicted) ** 2, axis=1) / np.nanvar(observed, axis=1)
    return tuple(
        IndexFit(
            name=name,
            q=float(solution.q[row]),
            weight=float(problem.weights[row]),
            observations=int(counts[row]),
            sse=float(problem.weights[row] * squares[row]),
            mse=float(problem.weights[row] * squares[row] / (counts[row] - 2)),
            inverse_variance_weight=float(suggested[row]),
            r_squared=float(1 - unexplained[row]),
            observed=observed[row],
            predicted=predicted[row],
        )
        for row, name in enumerate(problem.data.index_names)
    )
