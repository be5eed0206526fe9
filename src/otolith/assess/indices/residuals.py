"""Quantile residuals (Dunn and Smyth 1996), which are standard normal if the model is right."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy.special import expit, gammainc, kolmogorov, ndtr, ndtri

from otolith.assess.indices.parts import Part, PartFit
from otolith.assess.indices.trips import Trips
from otolith.assess.statistics.columns import Floats, Integers

_QUANTILES = (np.arange(200) + 0.5) / 200
# With many trips any misfit is significant, so it must also be large to earn a warning.
_SIGNIFICANT = 0.001
_LARGE_DISTANCE = 0.03
_LARGE_DISPERSION = 2.0
_LARGE_VARIANCE_RATIO = 2.0
_TRIPS_FOR_A_VARIANCE = 200


@dataclass(frozen=True, eq=False)
class ResidualSummary:
    """A summary of the residuals of one part."""

    distribution: str
    skewness: float
    excess_kurtosis: float
    ks_distance: float
    """Kolmogorov and Smirnov's, from the standard normal."""
    ks_p_value: float
    """Too large, as it ignores that the model was fitted to the same trips."""
    quantiles: pa.Table
    """`expected` and `observed`, for a Q-Q plot."""
    by_level: pa.Table
    """`factor`, `level`, `trips`, `mean` and `sd`, for all factors, in the model or not."""


def summarise_residuals(
    trips: Trips, part: Part, fit: PartFit, rng: np.random.Generator
) -> ResidualSummary:
    is_fitted = part.is_used[trips.stratum] & ((trips.cpue > 0) | (fit.distribution == "binomial"))
    stratum = (np.cumsum(part.is_used) - 1)[trips.stratum[is_fitted]]
    chances = _chances(fit, trips.cpue[is_fitted], fit.stratum_predictor[stratum], rng)
    residuals = ndtri(np.clip(chances, 1e-15, 1 - 1e-15))
    steps = (np.arange(len(chances)) + 0.5) / len(chances)
    distance = float(np.abs(np.sort(chances) - steps).max() + 0.5 / len(chances))
    standard = (residuals - residuals.mean()) / residuals.std()
    quantiles = {"expected": ndtri(_QUANTILES), "observed": np.quantile(residuals, _QUANTILES)}
    return ResidualSummary(
        distribution=fit.distribution,
        skewness=float(np.mean(standard * standard**2)),
        excess_kurtosis=float(np.mean((standard**2) ** 2) - 3),
        ks_distance=distance,
        ks_p_value=float(kolmogorov(distance * np.sqrt(len(chances)))),
        quantiles=pa.table(quantiles),
        by_level=_by_level(part, stratum, residuals),
    )


def residual_doubts(part: Part, fit: PartFit, summary: ResidualSummary) -> Iterator[str]:
    if fit.distribution == "binomial":
        spare_strata = len(part.counts) - len(fit.estimates.names)
        if spare_strata >= 20 and fit.dispersion > _LARGE_DISPERSION:
            yield (
                f"The share of positive trips varies {fit.dispersion:.1f} times as much as the "
                "model allows, so the CVs are too small. Add factors or interactions."
            )
        return
    if summary.ks_p_value < _SIGNIFICANT and summary.ks_distance > _LARGE_DISTANCE:
        yield (
            f"The positive catch rates are not {fit.distribution} (Kolmogorov-Smirnov distance "
            f"{summary.ks_distance:.2f}). Try the other distribution, and look for outliers."
        )
    years = summary.by_level.slice(0, len(part.factors[0].levels)).to_pylist()
    variances = [year["sd"] ** 2 for year in years if year["trips"] >= _TRIPS_FOR_A_VARIANCE]
    if variances and max(variances) > _LARGE_VARIANCE_RATIO * min(variances):
        yield (
            "The scatter of positive catch rates differs widely between years, which distorts "
            "the CVs and a lognormal index's trend. Look for a change in limits or reporting."
        )


def _chances(fit: PartFit, cpue: Floats, predictor: Floats, rng: np.random.Generator) -> Floats:
    """Where each trip falls in its fitted distribution; at random within a step."""
    if fit.distribution == "binomial":
        none, within = expit(-predictor), rng.random(len(cpue))
        return np.asarray(np.where(cpue > 0, none + within * (1 - none), within * none))
    if fit.distribution == "gamma":
        return np.asarray(gammainc(1 / fit.dispersion, cpue * np.exp(-predictor) / fit.dispersion))
    return np.asarray(ndtr((np.log(cpue) - predictor) / np.sqrt(fit.dispersion)))


def _by_level(part: Part, stratum: Integers, residuals: Floats) -> pa.Table:
    sums, squares = (np.bincount(stratum, residuals**power).astype(np.float64) for power in (1, 2))
    tables = []
    for factor in part.factors:
        counts = factor.totals(part.counts)
        mean = factor.totals(sums) / counts
        columns = {
            "factor": [factor.name] * len(counts),
            "level": factor.levels,
            "trips": counts.astype(np.int64),
            "mean": mean,
            "sd": np.sqrt(np.maximum(factor.totals(squares) / counts - mean**2, 0)),
        }
        tables.append(pa.table(columns))
    return pa.concat_tables(tables)
