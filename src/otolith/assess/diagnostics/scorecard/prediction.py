"""Does the model predict what it has not seen, and recover what is known to be true?"""

import math
from collections.abc import Mapping

from otolith.assess.diagnostics.figures import rows_of
from otolith.assess.diagnostics.hindcast import ALL_INDICES
from otolith.assess.diagnostics.scorecard.marks import (
    Evidence,
    Verdict,
    failures,
    furthest_from_zero,
    known,
    mark_of,
)
from otolith.assess.diagnostics.self_test import SUSPECTS, worst_bias

_RHO_FAILS_AT = 1.5
_MASE_FAILS_AT = 2.0
# A ratio of fewer errors than this is too noisy to fail a model.
_FEWEST_FORECASTS = 5
_LEAST_CONVERGED = 0.9
_CAUSES = {
    "recruitment deviations": "The cause is recruitment, which each fit shrinks towards the curve",
    "steepness": "The cause is steepness, which these data estimate poorly",
}
_IN_WORDS = {
    "ssb": "SSB",
    "f_full": "F",
    "ssb_current": "the last year's SSB",
    "f_current": "current F",
    "ssb_over_msst": "SSB/MSST",
    "f_over_reference": "F over its reference",
}


def retrospective(evidence: Evidence) -> Verdict | None:
    """Do estimates hold as years are added, by Mohn's rho?"""
    if not rows_of(evidence.tables, "fits", "retrospective"):
        return None
    lowest, highest = evidence.limits.mohns_rho
    rule = (
        f"Caution if Mohn's rho of SSB or F is outside {lowest:g} to {highest:g}, or if a peel "
        f"fails. Fail beyond {_RHO_FAILS_AT:g} times those limits."
    )
    failed, all_rho = failures(evidence.failed("retrospective")), evidence.figures["mohns_rho"]
    rho = known({name: all_rho.get(name, math.nan) for name in ("ssb", "f_full")})
    if not rho:
        return Verdict("caution", "Mohn's rho could not be computed." + failed, rule)
    name, excess = furthest_from_zero(
        {name: value / (highest if value > 0 else lowest) for name, value in rho.items()}
    )
    figures = " and ".join(f"{value:+.2f} for {_IN_WORDS[one]}" for one, value in rho.items())
    meaning = f"Estimates hold as years are added: Mohn's rho is {figures}."
    if excess > 1:
        direction = "down" if rho[name] > 0 else "up"
        meaning = (
            f"New data keep revising {_IN_WORDS[name]} {direction}, and may do so again: "
            f"Mohn's rho is {figures}."
        )
    mark = mark_of(caution=excess > 1 or bool(failed), fail=excess > _RHO_FAILS_AT)
    return Verdict(mark, meaning + failed, rule, name, rho[name])


def hindcast(evidence: Evidence) -> Verdict | None:
    """Are the indices forecast better than by their last value, by the MASE?"""
    if not evidence.settings.hindcast:
        return None
    rule = (
        "Caution if the MASE of all indices together is above 1, or cannot be computed. Fail if "
        f"it is above {_MASE_FAILS_AT:g}, on {_FEWEST_FORECASTS} or more forecasts."
    )
    mase = evidence.figures["mase"].get(ALL_INDICES, math.nan)
    if math.isnan(mase):
        meaning = "Skill is untested: no peel that converged had an index to forecast."
        return Verdict("caution", meaning, rule)
    count = evidence.figures["mase_forecasts"][ALL_INDICES]
    mark = mark_of(caution=mase > 1, fail=mase > _MASE_FAILS_AT and count >= _FEWEST_FORECASTS)
    meaning = (
        f"The model forecasts the indices {'worse' if mase > 1 else 'better'} than their last "
        f"value does: MASE is {mase:.2f} on {count:.0f} forecast{'s' * (count > 1)}."
    )
    return Verdict(mark, meaning, rule, ALL_INDICES, mase)


def self_test(evidence: Evidence) -> Verdict | None:
    """Are the estimates recovered from data that they would have produced?"""
    figures, limit = evidence.figures, evidence.limits.self_test_bias
    if not figures["self_test_converged"]:
        return None
    rule = (
        "The median relative error of SSB, F and each status ratio, less two Monte Carlo errors, "
        f"gets a caution above {limit:.0%} and fails above {2 * limit:.0%}. Caution too if under "
        f"{_LEAST_CONVERGED:.0%} of the refits converge."
    )
    bias, converged = known(figures["self_test_bias"]), figures["self_test_converged"]["base"]
    if not (worst := worst_bias(figures)):
        return Verdict("caution", "Too few refits converged to measure bias.", rule)
    is_biased = (excess := worst[1]) > limit
    name = worst[0] if is_biased else furthest_from_zero(bias)[0]
    found = "a biased estimate" if is_biased else f"no bias clearly over {limit:.0%}"
    meaning = (
        f"Data simulated from the model give {found}: the median error in {_IN_WORDS[name]} is "
        f"{bias[name]:+.0%}" + ("." if is_biased else ", and no other is larger.")
    )
    if is_biased:
        meaning += f" {_cause(bias[name], figures['self_test_bias_left'])}"
    if is_shaky := converged < _LEAST_CONVERGED:
        meaning += f" Only {converged:.0%} of the refits converged."
    mark = mark_of(caution=is_biased or is_shaky, fail=excess > 2 * limit)
    return Verdict(mark, meaning, rule, name, bias[name])


def _cause(bias: float, left: Mapping[str, float]) -> str:
    """The narrowest suspect that accounts for over half of it."""
    for suspect in SUSPECTS:
        if abs(left.get(suspect, math.inf)) < abs(bias) / 2:
            cause = _CAUSES.get(suspect, f"The cause is the estimate of {suspect}")
            return f"{cause}: with the truth in its place, the error is {left[suspect]:+.0%}."
    return "No one group of parameters accounts for half of it."
