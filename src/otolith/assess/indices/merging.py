"""Merges several noisy indices of one stock into one (Conn 2010).

ln index[i, y] ~ Normal(ln abundance[y] + ln q[i], process_sd[i]² + ln(1 + cv[i, y]²))
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.sparse.csgraph import connected_components

from otolith.assess.indices.series import IndexGrid, RelativeIndex, index_grid
from otolith.assess.statistics.columns import Floats, listed
from otolith.assess.statistics.estimates import Estimates, announce
from otolith.schemas.errors import InputError

# The priors, for indices scaled to a mean of 1.
_LOG_ABUNDANCE_SD = 1.0
_LOG_Q_SD = 0.5
_LARGEST_PROCESS_SD = 5.0

_CHAINS = 16
_WARM_UP = 200
_METROPOLIS_STEPS = (0.4, 1.5)
_MIXED = 1.05


@dataclass(frozen=True, eq=False)
class MergedIndex(RelativeIndex):
    """An index with a mean of 1, from `merge_indices`. Its arrays run over its `years`."""

    process_sd: Estimates
    """By index: the posterior mean of the error in its logarithm that its CVs leave unexplained."""
    r_hat: float
    """Gelman and Rubin's statistic for the worst year. Near 1 if the chains agree."""


def merge_indices(indices: pa.Table, *, draws: int = 20_000, seed: int = 1) -> MergedIndex:
    """Merges noisy indices of one stock by the hierarchical model of Conn (2010).

        ln index[i, y] ~ Normal(ln abundance[y] + ln q[i], process_sd[i]² + ln(1 + cv[i, y]²))

    With each index scaled to a mean of 1, the priors are ln abundance ~ Normal(0, 1), ln q ~
    Normal(0, 0.5²) and process_sd ~ Uniform(0, 5). Sixteen Gibbs chains sample the posterior.

    Args:
        indices: A table with the columns `fleet`, `year`, `value` and `cv`. Two or more indices, on
            any scales, must be linked by at least two shared years.
        draws: From all the chains together, at least 1,000. By default 20,000.
        seed: Of the draws. By default 1.

    Returns:
        The posterior mean of abundance, scaled to a mean of 1, and each index's process error.
    """
    grid = index_grid(indices)
    _check(grid, draws)
    log_abundance, process_sd = _sample(grid, -(-draws // _CHAINS), np.random.default_rng(seed))
    abundance = np.exp(log_abundance)
    relative = abundance / abundance.mean(axis=-1, keepdims=True)
    r_hat = _r_hat(np.log(relative))
    abundance, relative, process_sd = map(np.concatenate, (abundance, relative, process_sd))
    errors = Estimates(grid.names, process_sd.mean(axis=0), np.cov(process_sd.T), grid.names)
    return MergedIndex(
        years=grid.years,
        values=relative.mean(axis=0),
        log_covariance=np.cov(np.log(relative).T),
        unscaled_cv=abundance.std(axis=0) / abundance.mean(axis=0),
        warnings=announce(_doubts(errors, r_hat)),
        process_sd=errors,
        r_hat=r_hat,
    )


def _check(grid: IndexGrid, draws: int) -> None:
    if draws < 1000:
        raise InputError(f"{draws} draws are too few for a posterior. Give 1000 or more.")
    if len(grid.names) < 2:
        raise InputError(f"Merging needs two or more indices; the table has {len(grid.names)}.")
    has_value = ~np.isnan(grid.values)
    for row, year in np.argwhere(has_value & ~(grid.cv > 0))[:1]:
        raise InputError(
            f"Index '{grid.names[row]}' has no CV above zero in {grid.years[year]}. Merging "
            "weighs each value by its CV, so give it one."
        )
    _, group = connected_components(has_value.astype(int) @ has_value.T >= 2)
    if group.any():
        apart = listed(name for name, place in zip(grid.names, group, strict=True) if place)
        raise InputError(
            f"Nothing links the scale of {apart} to that of {grid.names[0]}: indices must share "
            "at least two years, directly or through others. Keep them as separate indices."
        )


def _sample(grid: IndexGrid, length: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Gibbs sampling, with all chains in step. Results are by draw, then chain."""
    has_value = ~np.isnan(grid.values)
    logs = np.nan_to_num(np.log(grid.values / np.nanmean(grid.values, axis=1, keepdims=True)))
    sampling = np.where(has_value, np.log1p(grid.cv**2), 1.0)
    process_sd = rng.uniform(0.05, 1.0, (_CHAINS, len(logs)))
    kept = []
    for _ in range(_WARM_UP + length):
        precision = has_value / (sampling + process_sd[..., None] ** 2)
        log_abundance, log_q = _draw_means(logs, precision, rng)
        squares = (logs - log_q[..., None] - log_abundance[:, None]) ** 2
        process_sd = _draw_process_sd(process_sd, squares, sampling, has_value * 1.0, rng)
        kept.append((log_abundance, process_sd))
    log_abundance, process_sd = map(np.array, zip(*kept[_WARM_UP:], strict=True))
    return log_abundance, process_sd


def _draw_means(logs: Floats, precision: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Draws ln q with abundance integrated out, as the two are too correlated to alternate."""
    by_year = precision.sum(axis=1) + _LOG_ABUNDANCE_SD**-2
    shares, weighted = precision / by_year[:, None], precision * logs
    own = np.eye(len(logs)) * (precision.sum(axis=2) + _LOG_Q_SD**-2)[..., None]
    information = own - shares @ precision.mT
    pull = weighted.sum(axis=2, keepdims=True) - shares @ weighted.sum(axis=1)[..., None]
    noise = np.linalg.cholesky(information) @ rng.standard_normal(pull.shape)
    log_q = np.linalg.solve(information, pull + noise)
    mean = (shares * (logs - log_q)).sum(axis=1)
    return mean + rng.standard_normal(mean.shape) / np.sqrt(by_year), log_q[..., 0]


def _draw_process_sd(
    sd: Floats, squares: Floats, sampling: Floats, counted: Floats, rng: np.random.Generator
) -> Floats:
    """Metropolis steps on the log scale, under a uniform prior on the SD itself."""

    def log_density(value: Floats) -> Floats:
        variance = sampling + value[..., None] ** 2
        misfit = (counted * (np.log(variance) + squares / variance)).sum(axis=2) / 2
        return np.where(value < _LARGEST_PROCESS_SD, np.log(value) - misfit, -np.inf)

    density = log_density(sd)
    for step in _METROPOLIS_STEPS:
        proposal = sd * np.exp(step * rng.standard_normal(sd.shape))
        proposed = log_density(proposal)
        accepted = proposed - density > -rng.standard_exponential(sd.shape)
        sd, density = np.where(accepted, proposal, sd), np.where(accepted, proposed, density)
    return sd


def _r_hat(draws: Floats) -> float:
    within, between = draws.var(axis=0, ddof=1).mean(axis=0), draws.mean(axis=0).var(axis=0, ddof=1)
    return float(np.sqrt(1 - 1 / len(draws) + between / within).max())


def _doubts(process_sd: Estimates, r_hat: float) -> Iterator[str]:
    if r_hat > _MIXED:
        yield (
            f"The chains of the merged index disagree (R-hat {r_hat:.2f}), as happens when the "
            "indices conflict. Check their correlations, and raise draws."
        )
    for name in process_sd.names:
        if process_sd[name] > 1:
            yield (
                f"Index '{name}' has a process SD of {process_sd[name]:.1f}, so it counts for "
                "almost nothing in the merged index. Check that it follows the same stock."
            )
