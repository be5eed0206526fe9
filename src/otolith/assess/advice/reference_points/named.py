"""Fishing mortalities that have a name."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.dynamics.equilibrium import (
    Regime,
    f_at_msy,
    f_at_spr,
    f_at_tenth_of_slope,
)
from otolith.assess.dynamics.recruitment import MEAN
from otolith.assess.model.status import msy_f, spr_f
from otolith.schemas.stock.reference_points import ReferencePoints


def named_f(regime: Regime, name: str, rules: ReferencePoints) -> float:
    """The F called `msy`, `max`, `f0_1`, or by its SPR as `spr_40`. NaN if there is none."""
    if name == "msy":
        return msy_f(regime, rules)
    if name == "max":
        # With constant recruits, the most yield is the most yield per recruit.
        return f_at_msy(regime._replace(curve=MEAN), rules.max_f)
    if name == "f0_1":
        return f_at_tenth_of_slope(regime, rules.max_f)
    return spr_f(regime, float(name.removeprefix("spr_")), rules)


def replacement_f(regime: Regime, parent_ssb: Floats, recruits: Floats, max_f: float) -> float:
    """The F at which a recruit just replaces itself, at the median of past recruits per spawner.

    NaN if it would not even without fishing, or still would at `max_f`.
    """
    spr = float(1 / np.median(recruits / parent_ssb) / regime.unfished_spawning_per_recruit)
    return f_at_spr(regime, spr, max_f) if spr <= 1 else np.nan
