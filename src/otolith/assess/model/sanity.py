"""Checks of the model at its start values, for mistakes that no single setting shows."""

import numpy as np

from otolith.assess.autodiff.functions import KINK_ROUNDING
from otolith.assess.model.solution import Solution
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.stock.limits import MAX_PARAMETERS


def check_at_start(start: Solution) -> None:
    """Raises `InputError` for the first mistake that the model's first results show."""
    model, biology = start.model, start.model.biology
    if (count := model.parameters.values.size) > MAX_PARAMETERS:
        raise InputError(
            f"The model has {count:,} parameters, and the limit is {MAX_PARAMETERS:,}. Shorten "
            "the years of its deviations, or pool some fleets."
        )
    if not (start[biology.natural_mortality] > 0).all():
        raise SettingError("natural_mortality_at_age", "must be above 0 at every age")
    for name, array in biology.shares.items():
        shares = start[array]
        for share in shares[~((shares >= 0) & (shares <= 1 + KINK_ROUNDING))][:1]:
            raise SettingError(f"spawning.{name}", f"has {share:g}; give shares between 0 and 1")
    output = start[biology.spawning_output]
    if not ((output >= 0).all() and (output.sum(axis=1) > 0).all()):
        raise SettingError(
            "spawning",
            "gives no spawning output, or a negative one. Check that some fish are mature, and "
            "that fecundity is positive at every mature age",
        )
    if model.recruitment.lag_years == 0 and output[:, 0].any():
        raise SettingError(
            "recruitment.lag_years",
            f"recruits come from their own year's spawning, so age {model.ages[0]} cannot spawn. "
            "Make its maturity 0, or set lag_years to 1",
        )
    for one in model.components:
        if not (start[one.selectivity] >= 0).all():
            raise InputError(
                f"The selectivity of '{one.fleet}' {one.kind} is negative or undefined at "
                "some age. Check its values and start values."
            )
    for name, value in start.terms.items():
        if not np.isfinite(value):
            raise InputError(
                f"The model cannot compute the term '{name}' at its start values. Look for fish "
                "observed at an age that is never selected, and for a start that its prior forbids."
            )
