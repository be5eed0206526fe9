"""A year of many paths, reduced to the figures that are kept."""

from typing import Any, NamedTuple

import numpy as np

from otolith.assess.advice.projections.fishing import FishedYear
from otolith.assess.advice.projections.paths import Paths, Step
from otolith.assess.advice.projections.rebuilding import ssb_over_target
from otolith.assess.compiled import Floats
from otolith.assess.dynamics.solving import TOLERANCE
from otolith.schemas.stock.projections import Harvest, Rebuilding

CATCH = ("landings", "landed_fish", "dead_discards", "discarded_fish")
QUANTITIES = (*CATCH, "f_full", "ssb", "biomass", "recruits", "shortfall")
_PERCENTILES = {"p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}
STATISTICS = ("mean", *_PERCENTILES)
# An F that was solved to equal the limit is not above it.
_MARGIN = 1 + 100 * TOLERANCE


class YearSummary(NamedTuple):
    """What is kept of one projected year."""

    harvest: Harvest
    # `STATISTICS` by `QUANTITIES`.
    statistics: Floats
    # The other columns of `results.advice`.
    risks: dict[str, float]
    # Fleets by `CATCH`.
    fleet_shares: Floats

    @property
    def medians(self) -> Floats:
        return np.asarray(self.statistics[STATISTICS.index("median")])


def quantities(paths: Paths, step: Step) -> Floats:
    """`QUANTITIES` by paths."""
    fished = step.fished
    catch = (getattr(fished, name) for name in CATCH)
    stock = fished.f, fished.ssb, fished.biomass, fished.recruits
    return np.array([paths.each(one) for one in (*catch, *stock, _shortfall(paths, step))])


def summarise(paths: Paths, step: Step, as_printed: Step, goal: Rebuilding) -> YearSummary:
    """The two steps are those of `Paths.beside_printed`."""
    values, terminal, fished = quantities(paths, step), paths.terminal, step.fished
    values.sort(axis=1)
    percentiles = [_percentile(values, share) for share in _PERCENTILES.values()]
    limits = np.sort(paths.landings_at_limit(step.before, step.harvest.shares))
    rebuilt = ssb_over_target(paths, step, goal)
    f_ratios = paths.each(as_printed.fished.f / terminal.f_reference)
    risks = {
        "overfishing_limit": float(_percentile(limits, 0.5)),
        "p_overfishing": _share_above(f_ratios, _MARGIN),
        "p_overfishing_error": _error_of_share(f_ratios, _MARGIN, terminal.fits),
        "p_f_above_reference": _share_above(paths.each(fished.f / terminal.f_reference), _MARGIN),
        "p_overfished": 1 - _share_above(paths.each(fished.ssb / terminal.msst), 1.0),
        "p_rebuilt": _share_above(rebuilt, 1.0),
        "p_shortfall": float(np.mean(values[-1] > 0)),
        "shortfall": float(values[-1].mean()),
    }
    statistics = np.array([values.mean(axis=1), *percentiles])
    return YearSummary(step.harvest, statistics, risks, _fleet_shares(fished))


def _percentile(in_order: Floats, share: float) -> Any:
    """Along the last axis, as `np.quantile` has it, which would be far slower than one sort."""
    below, rest = divmod(share * (in_order.shape[-1] - 1), 1)
    lower, upper = in_order[..., int(below)], in_order[..., int(below) + (rest > 0)]
    return lower + rest * (upper - lower)


def _share_above(ratios: Floats, level: float) -> float:
    """The share at the level or above. NaN if there is no reference point to make ratios with."""
    return np.nan if np.isnan(ratios).any() else float(np.mean(ratios >= level))


def _error_of_share(ratios: Floats, level: float, fits: int) -> float:
    """Paths that extend one replicate are alike, so each replicate counts as one cluster."""
    share, clusters = _share_above(ratios, level), fits if fits > 1 else ratios.size
    if clusters == 1:
        return np.nan
    totals = np.bincount(np.arange(ratios.size) % clusters, (ratios >= level) - share)
    return float(np.sqrt(totals @ totals * clusters / (clusters - 1)) / ratios.size)


def _shortfall(paths: Paths, step: Step) -> Floats:
    """In weight, even if the landings were asked for in fish."""
    asked, fished = paths.asked(step.harvest), step.fished
    if asked is None:
        return np.zeros(1)
    if step.harvest.landings is None:
        asked = asked * fished.landings / fished.landed_fish
    return np.where(fished.f < paths.outlook.max_f, 0.0, (asked - fished.landings).clip(0))


def _fleet_shares(fished: FishedYear) -> Floats:
    """Each fleet's share of what all the paths take together."""
    mix, f = fished.mix, np.broadcast_to(fished.f, fished.ssb.shape)
    if mix.effort.shape[1] == 1:
        exposed = np.einsum("adm,dm->am", fished.mean_numbers, f) * mix.effort
    else:
        exposed = np.einsum("adm,kdm->kam", fished.mean_numbers, f * mix.effort)
    landed = exposed * mix.landed_by_fleet[:, :, 0]
    discarded = exposed * mix.discarded_by_fleet[:, :, 0]
    weights = mix.landings_weight[:, 0], mix.discards_weight[:, 0]
    parts = landed * weights[0], landed, discarded * weights[1], discarded
    amounts = np.array([part.sum(axis=(1, 2)) for part in parts]).T
    total = amounts.sum(axis=0)
    return np.asarray(amounts / np.where(total > 0, total, 1.0))
