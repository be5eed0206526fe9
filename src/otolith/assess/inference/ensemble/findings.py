"""What the kept replicates say together: the chance of each status, and what drives it."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from otolith.assess.compiled import Floats, one_blas_thread
from otolith.schemas.results.advice import ENSEMBLE_DRIVERS, STATUS_PROBABILITIES

SUMMARISED = ("f_over_reference", "ssb_over_msst", "ssb_over_reference", "f_reference", "msy")
_Z_95 = 1.959963984540054
# With fewer replicates than this for each drawn setting, chance alone explains too much.
_REPLICATES_A_DRIVER = 5


def status_probabilities(values: Mapping[str, Floats]) -> pa.Table:
    """The share of replicates with each status, with its Monte Carlo error and 95% interval."""
    overfishing, overfished = values["f_over_reference"] > 1, values["ssb_over_msst"] < 1
    if not (count := overfishing.size):
        return STATUS_PROBABILITIES.from_rows([])
    statuses = {
        "overfishing": overfishing,
        "overfished": overfished,
        "below_reference_ssb": values["ssb_over_reference"] < 1,
        "both": overfishing & overfished,
        "overfishing_only": overfishing & ~overfished,
        "overfished_only": overfished & ~overfishing,
        "neither": ~overfishing & ~overfished,
    }
    share = np.array([holds.mean() for holds in statuses.values()])
    variance = share * (1 - share) / count
    # Wilson's interval, which unlike the standard error does not vanish at a share of 0 or 1.
    pull = _Z_95**2 / count
    reach = _Z_95 * np.sqrt(variance + pull / (4 * count))
    return STATUS_PROBABILITIES.from_columns(
        status=list(statuses),
        probability=share,
        monte_carlo_error=np.sqrt(variance),
        lower=((share + pull / 2 - reach) / (1 + pull)).clip(0, share),
        upper=((share + pull / 2 + reach) / (1 + pull)).clip(share, 1),
        replicates=count,
    )


def drivers(values: Mapping[str, Floats], drawn_paths: list[str]) -> pa.Table:
    """Each result's ranks regressed on those of the draws.

    A draw's share is its standardised slope times its correlation. The shares add up to R², also
    where draws are correlated, and the rest is mostly the resampling of the data.
    """
    rows: list[dict[str, object]] = []
    for quantity in SUMMARISED:
        exists = np.isfinite(values[quantity])
        paths = [path for path in drawn_paths if _varies(values[path][exists])]
        is_enough = exists.sum() >= _REPLICATES_A_DRIVER * (len(paths) + 1)
        if not (paths and is_enough and _varies(values[quantity][exists])):
            continue
        result = _unit_ranks(values[quantity][exists])
        draws = np.column_stack([_unit_ranks(values[path][exists]) for path in paths])
        with one_blas_thread():
            correlations = result @ draws
            shares = np.linalg.lstsq(draws, result)[0] * correlations
        rows += [
            {"quantity": quantity, "path": path, "rank_correlation": r, "variance_share": share}
            for path, r, share in zip(paths, correlations, shares, strict=True)
        ]
        rows.append({"quantity": quantity, "variance_share": 1 - shares.sum()})
    return ENSEMBLE_DRIVERS.from_rows(rows)


def _varies(values: Floats) -> bool:
    return np.unique(values).size > 1


def _unit_ranks(values: Floats) -> Floats:
    """Ranks, with ties at their mean, centred and scaled to a length of one."""
    _, group, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (counts.cumsum() - counts / 2)[group]
    ranks -= ranks.mean()
    return np.asarray(ranks / np.sqrt((ranks**2).sum()))
