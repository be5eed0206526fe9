"""The residual bootstrap, in batches that can run anywhere and in any order."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.special import ndtr, ndtri

from otolith.assess.production.objective import Objective, SearchEnd
from otolith.assess.production.results import ProductionFit, quantities_of
from otolith.assess.statistics.columns import Floats, choose, listed
from otolith.assess.statistics.estimates import announce, upper_tail
from otolith.schemas.errors import InputError

_MOST_ATTEMPTS = 50
_WORRYING_SHARE_REPLACED = 0.25


@dataclass(frozen=True, eq=False)
class Trial:
    """One refit to resampled indices."""

    number: int
    """Which trial it is. With the seed, it fixes the resampling."""
    quantities: dict[str, float]
    """The refit's own, by the names of `ProductionFit.quantities`."""
    b_over_bmsy: Floats
    """At the start of each year, and of the year after the last."""
    f_over_fmsy: Floats
    """In each year."""
    replaced: tuple[str, ...]
    """Why each earlier attempt was set aside: the bound it met, or `convergence`."""


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """A fit and its refits, from `bootstrap_production` or `combine_trials`."""

    fit: ProductionFit
    """That whose residuals were resampled."""
    trials: tuple[Trial, ...]
    """In the order of their numbers."""
    warnings: tuple[str, ...]
    """The doubts about the trials, each of which was also issued as an `EstimationWarning`."""

    @property
    def replaced(self) -> dict[str, int]:
        """How many attempts were set aside, by reason."""
        return dict(Counter(reason for trial in self.trials for reason in trial.replaced))

    def values(self, quantity: str) -> Floats:
        """Each trial's value of a `quantity`, which is a name among the fit's `quantities`."""
        choose("quantity", quantity, self.trials[0].quantities)
        return np.array([trial.quantities[quantity] for trial in self.trials])

    def interval(self, quantity: str, level: float = 0.8) -> tuple[float, float]:
        """Efron's bias-corrected lower and upper confidence limits of a `quantity`, by its name.

        They are the trials' quantiles at Φ(2 z0 ± z), where Φ(z0) is the share of trials below the
        estimate. z is the normal quantile for the coverage `level`, which is 0.8 by default.
        """
        values = self.values(quantity)
        return bias_corrected_limits(self.fit.quantities[quantity], values, level)

    def summary(self, level: float = 0.8) -> pa.Table:
        """A row for each `quantity`, with its `estimate`, `bias`, `cv` and two pairs of limits.

        `lower` and `upper` are those of `interval`, and `percentile_lower` and `percentile_upper`
        are not corrected for bias. Their coverage is `level`, which is 0.8 by default.
        """
        rows, tail = [], upper_tail(level)
        for name, estimate in self.fit.quantities.items():
            values = self.values(name)
            lower, upper = bias_corrected_limits(estimate, values, level)
            rows.append(
                {
                    "quantity": name,
                    "estimate": estimate,
                    "bias": values.mean() - estimate,
                    "cv": values.std(ddof=1) / abs(estimate) if estimate else None,
                    "lower": lower,
                    "upper": upper,
                    "percentile_lower": np.quantile(values, 1 - tail),
                    "percentile_upper": np.quantile(values, tail),
                }
            )
        return pa.Table.from_pylist(rows)

    def trajectory(self, level: float = 0.8) -> pa.Table:
        """The fit's trajectory, with bias-corrected limits for B/Bmsy and F/Fmsy.

        Their columns end in `_lower` and `_upper`. Their coverage is `level`, which is 0.8 by
        default.
        """
        table = self.fit.trajectory()
        for name in ("b_over_bmsy", "f_over_fmsy"):
            by_year = np.array([getattr(trial, name) for trial in self.trials]).T
            limits: list[tuple[float | None, float | None]] = [(None, None)] * len(table)
            for year, values in enumerate(by_year):
                limits[year] = bias_corrected_limits(table[name][year].as_py(), values, level)
            for side, ends in zip(("lower", "upper"), zip(*limits, strict=True), strict=True):
                table = table.append_column(f"{name}_{side}", pa.array(ends, pa.float64()))
        return table


def bias_corrected_limits(estimate: float, values: Floats, level: float) -> tuple[float, float]:
    """Efron's percentiles, moved by how far the `estimate` lies from the median of the `values`.

    Φ(2 z0 ± z),  Φ(z0) = the share of values below the estimate,  Φ(z) = (1 + level) / 2
    """
    below = np.mean(values < estimate) + np.mean(values == estimate) / 2
    least = 0.5 / len(values)
    shift, reach = 2 * ndtri(np.clip(below, least, 1 - least)), ndtri(upper_tail(level))
    lower, upper = np.quantile(values, ndtr([shift - reach, shift + reach]))
    return float(lower), float(upper)


def bootstrap_production(fit: ProductionFit, trials: int = 1000, seed: int = 1) -> Bootstrap:
    """Bootstraps a fit's residuals in this process, by `run_trials` and `combine_trials`.

    Args:
        fit: From `fit_production`. It must not be on a bound.
        trials: How many refits, at least 2. By default 1,000.
        seed: Of the resampling. By default 1.

    Returns:
        The trials, with the intervals that they give.
    """
    return combine_trials(fit, run_trials(fit, range(trials), seed))


def run_trials(fit: ProductionFit, numbers: Iterable[int], seed: int = 1) -> list[Trial]:
    """Makes one batch of a residual bootstrap's trials, which can be run anywhere.

        ln index = ln predicted + e / √weight

    e is drawn with replacement from the fit's weighted log residuals, which are first raised by
    √(observations / degrees of freedom). A refit that ends on a bound, or does not converge, is
    replaced by another draw.

    Args:
        fit: From `fit_production`. It must not be on a bound.
        numbers: Of the trials to make. A trial depends only on the fit, the seed and its number.
        seed: Of the resampling. By default 1.

    Returns:
        A trial for each number, for `combine_trials`.
    """
    if fit.on_bounds:
        raise InputError(
            f"The fit is on a bound ({listed(fit.on_bounds)}), so a bootstrap would describe the "
            "bound and not the data. Mend the fit first, as its warnings say."
        )
    objective, problem = Objective(fit.problem), fit.problem
    fitted = np.log(fit.solution.q[objective.series] * fit.solution.mean_biomass[objective.year])
    # Residuals are smaller than errors, by as much as the parameters have absorbed.
    inflation = math.sqrt(problem.observations / problem.degrees_of_freedom)
    residuals = (objective.log_indices - fitted) * objective.root_weights * inflation

    def run(number: int) -> Trial:
        rng, replaced = np.random.default_rng([seed, number]), list[str]()
        while len(replaced) < _MOST_ATTEMPTS:
            errors = rng.choice(residuals, len(residuals)) / objective.root_weights
            objective.log_indices = fitted + errors
            solution = objective.minimise(fit.solution.point, fit.solution.f)
            if solution and solution.converged and not solution.on_bounds:
                return _trial(number, solution, problem.data.index_names, tuple(replaced))
            bounds = solution.on_bounds if solution else ()
            replaced.append(bounds[0] if bounds else "convergence")
        raise InputError(
            f"Bootstrap trial {number} failed {_MOST_ATTEMPTS} times, on: "
            f"{listed(sorted(set(replaced)))}. Widen those bounds, or fix b1_over_k."
        )

    return [run(number) for number in numbers]


def combine_trials(fit: ProductionFit, trials: Iterable[Trial]) -> Bootstrap:
    """Gathers the trials of all batches into one bootstrap.

    Args:
        fit: That of which they are trials.
        trials: From `run_trials`, in any order. There must be two or more, and no number twice.

    Returns:
        The bootstrap, with a warning if over a quarter of the refits were replaced.
    """
    ordered = tuple(sorted(trials, key=lambda trial: trial.number))
    if len({trial.number for trial in ordered}) < max(len(ordered), 2):
        raise InputError("A bootstrap needs at least two trials, each with a number of its own.")
    return Bootstrap(fit, ordered, announce(_doubts(ordered)))


def _trial(
    number: int, solution: SearchEnd, index_names: tuple[str, ...], replaced: tuple[str, ...]
) -> Trial:
    quantities = quantities_of(solution, index_names)
    b_over_bmsy = solution.biomass / quantities["bmsy"]
    return Trial(number, quantities, b_over_bmsy, solution.f / quantities["fmsy"], replaced)


def _doubts(trials: tuple[Trial, ...]) -> Iterator[str]:
    reasons = Counter(reason for trial in trials for reason in trial.replaced)
    share = reasons.total() / (reasons.total() + len(trials))
    if share > _WORRYING_SHARE_REPLACED:
        counts = listed(f"{count} on {reason}" for reason, count in reasons.most_common())
        yield (
            f"{share:.0%} of bootstrap refits were replaced ({counts}), so the intervals depend "
            "on the bounds and are too narrow. Widen the bounds, or fix b1_over_k."
        )
