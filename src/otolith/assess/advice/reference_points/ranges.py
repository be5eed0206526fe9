"""How far recruitment's scatter alone moves the base fit's benchmarks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import Regime, median_recruits
from otolith.assess.model.external_curve import with_external_curve
from otolith.assess.model.model import Units
from otolith.assess.model.status import Recent, status
from otolith.schemas.results.advice import RANGE_PERCENTILES
from otolith.schemas.stock.reference_points import ReferencePoints

_RANDOM_STREAM = 13
_OF_STATUS = (
    *("r0", "fmsy", "msy", "ssb_msy", "dead_discards_msy", "f_reference", "ssb_reference"),
    *("msst", "f_over_reference", "ssb_over_msst"),
)


def curve_bootstrap(
    regime: Regime,
    parent_ssb: Floats,
    recruits: Floats,
    recent: Recent,
    rules: ReferencePoints,
    corrects: bool,
    seed: int,
) -> dict[str, Floats]:
    """By quantity: the external curve's own value, and then one for each resample of residuals."""
    assert rules.external_curve
    on_curve = median_recruits(regime, parent_ssb)
    shape = rules.external_curve.bootstrap, recruits.size
    resampled = np.random.default_rng([seed, _RANDOM_STREAM]).choice(recruits / on_curve, shape)
    rows = []
    for tried in (recruits, *(on_curve * resampled)):
        refitted = with_external_curve(regime, parent_ssb, tried, rules.external_curve, corrects)
        found = status(refitted, recent, rules)
        residuals = np.log(tried / median_recruits(refitted, parent_ssb))
        of_curve = {
            "steepness": refitted.steepness,
            "sigma": np.sqrt(residuals @ residuals / (residuals.size - 1)),
            "bias_correction": refitted.bias,
            "autocorrelation": _at_lag_one(residuals),
        }
        rows.append(of_curve | {name: getattr(found, name) for name in _OF_STATUS})
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _at_lag_one(residuals: Floats) -> float:
    centred = residuals - residuals.mean()
    return float(centred[1:] @ centred[:-1] / (centred @ centred)) if centred.any() else np.nan


def range_rows(method: str, values: Mapping[str, Floats], units: Units) -> list[dict[str, Any]]:
    """Rows of `results.benchmark_ranges`. Each array holds the estimate, and then the trials."""
    unit_of = {"r0": "fish", "fmsy": "per_year", "f_reference": "per_year"}
    unit_of |= dict.fromkeys(("msy", "dead_discards_msy"), units.catch)
    unit_of |= dict.fromkeys(("ssb_msy", "ssb_reference", "msst"), units.ssb)
    rows = []
    for quantity, column in values.items():
        estimate, trials = column[0], column[1:][np.isfinite(column[1:])]
        row = {"method": method, "quantity": quantity, "trials": trials.size}
        row |= {"estimate": None if np.isnan(estimate) else estimate, "unit": unit_of.get(quantity)}
        if trials.size:
            ends = np.percentile(trials, list(RANGE_PERCENTILES.values()))
            row |= dict(zip(RANGE_PERCENTILES, ends, strict=True))
        rows.append(row)
    return rows
