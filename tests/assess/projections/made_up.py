"""Terminal of projections that come from no model, and ways to read their results."""

import numpy as np

from otolith.assess.advice.projections.advice import Projector
from otolith.assess.advice.projections.outlook import Outlook
from otolith.assess.dynamics.equilibrium import Regime, per_recruit
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT
from otolith.assess.model.model import Units
from otolith.assess.model.status import Recent, status
from otolith.assess.model.terminal import Terminal, stacked_regimes
from otolith.schemas.stock.projections import Projections, Scenario
from otolith.schemas.stock.reference_points import ReferencePoints

AGES = np.arange(1, 13)
FIRST_YEAR = 2021
PAST_YEARS = 10


def with_unfished(regime):
    spawning = per_recruit(regime._replace(unfished_spawning_per_recruit=1.0), 0.0).spawning
    return regime._replace(unfished_spawning_per_recruit=spawning)


def regime_of(natural_mortality=0.2, steepness=0.7, sigma=0.5, **changes):
    weight = 0.01 * (1 - np.exp(-0.25 * (AGES + 0.5))) ** 3
    landed = 1 / (1 + np.exp(-2.0 * (AGES - 3)))
    regime = Regime(
        natural_mortality=np.full(AGES.size, natural_mortality),
        spawning_output=weight * (AGES >= 3),
        weight=weight,
        landings_selectivity=landed / landed.max(),
        discards_selectivity=0.2 * (1 - landed / landed.max()),
        landings_weight=1.1 * weight,
        discards_weight=0.8 * weight,
        spawning_time=0.3,
        r0=1e6,
        steepness=steepness,
        bias=float(np.exp(sigma**2 / 2)),
        unfished_spawning_per_recruit=1.0,
        curve=BEVERTON_HOLT,
    )
    return with_unfished(regime._replace(**changes))


def start_at(regime, numbers, last_ssb, f_current, sigma=0.5, first_year=FIRST_YEAR):
    """One fit. Its first fleet takes all the discards and the younger share of the landings."""
    own = status(regime, Recent(f_current, last_ssb, regime.r0, 0.2, last_ssb), ReferencePoints())
    first_share = np.linspace(0.8, 0.2, len(numbers))
    by_age = {
        "numbers": numbers,
        "ssb": np.full(PAST_YEARS, last_ssb),
        "recruits": regime.r0 * np.linspace(0.5, 1.4, PAST_YEARS),
        "landed_by_fleet": np.array([first_share, 1 - first_share]) * regime.landings_selectivity,
        "discarded_by_fleet": np.outer([1, 0], regime.discards_selectivity),
        "release_mortality": [0.25, np.nan],
    }
    single = {"last_deviation_year": first_year - 1, "sigma": sigma, "autocorrelation": 0.0}
    single |= {name: getattr(own, name) for name in ("f_current", "f_reference", "ssb_reference")}
    single |= {"msst": own.msst, "landings_current": own.msy}
    arrays = {name: np.array(value, float)[..., None] for name, value in (by_age | single).items()}
    return Terminal(regime=stacked_regimes([regime]), **arrays)


def start_in_equilibrium(regime, f, sigma=0.5, scale=1.0):
    total = regime.landings_selectivity + regime.discards_selectivity
    survival = np.exp(-regime.natural_mortality - f * total)
    survivors = np.append(1, survival[:-1].cumprod())
    survivors[-1] /= 1 - survival[-1]
    solution = per_recruit(regime, f)
    recruits = scale * solution.recruits
    return start_at(regime, recruits * survivors, recruits * solution.spawning, f, sigma)


def outlook_with(seed=1, lag_years=1, ages=AGES, first_year=FIRST_YEAR, **settings):
    return Outlook(
        first_year=first_year,
        ages=ages,
        lag_years=lag_years,
        fleets=["line", "sport"],
        recruit_years=np.arange(first_year - PAST_YEARS, first_year),
        units=Units("t_whole", "t_whole", "t_whole"),
        reference_points=ReferencePoints(),
        settings=Projections.model_validate(settings),
        seed=seed,
    )


def project(base, scenario, replicates=None, **settings):
    projector = Projector(outlook_with(**settings), base, replicates)
    return projector.tables("tried", Scenario.model_validate(scenario))


def series(results, column, statistic=None, scenario=None):
    """A column by year: of `advice`, or of one statistic of `projections`."""
    rows = results["projections" if statistic else "advice"].to_pylist()
    rows = [row for row in rows if row.get("statistic") == statistic]
    return np.array([row[column] for row in rows if scenario in (None, row["scenario"])], float)


def described(results, scenario="tried"):
    return next(row for row in results["scenarios"].to_pylist() if row["scenario"] == scenario)
