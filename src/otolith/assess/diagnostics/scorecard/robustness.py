"""Does stock status survive other weights, fewer data and other assumptions?"""

import math
from collections.abc import Container
from typing import NamedTuple

from otolith.assess.diagnostics import age_structured_production as production
from otolith.assess.diagnostics.scorecard.marks import (
    Evidence,
    Verdict,
    failures,
    listed,
    mark_of,
)
from otolith.assess.model.data_sets import fitted_indices, indices_and_compositions

# Root mean square log ratios of SSB: about a third, and a factor of two.
_DISTANCE_CAUTION = 0.3
_DISTANCE_FAIL = 0.7


class _Shift(NamedTuple):
    """How one refit moves one of the two ratios that decide status."""

    member: str
    ratio: str
    change: float
    crosses_one: bool

    def __str__(self) -> str:
        consequence = ", which changes stock status" if self.crosses_one else ""
        return f"moves {self.ratio} by {self.change:+.0%}{consequence}"


def _shifts(evidence: Evidence, analysis: str) -> list[_Shift]:
    """The largest come first."""
    status = evidence.base.status
    f_name = "F/Fmsy" if status.basis == "msy" else f"F/F{status.basis.removeprefix('spr_')}%"
    ratios = (("ssb", "SSB/MSST", status.ssb_over_msst), ("f", f_name, status.f_over_reference))
    shifts = [
        _Shift(member, ratio, change, (value > 1) != (value * (1 + change) > 1))
        for key, ratio, value in ratios
        for member, change in evidence.figures[f"{analysis}_{key}_change"].items()
        if math.isfinite(change)
    ]
    return sorted(shifts, key=lambda shift: -abs(shift.change))


def _judge_shifts(
    evidence: Evidence, analysis: str, doing: str, doubt: str, excused: Container[str] = ()
) -> Verdict | None:
    """A member that is `excused` cannot fail the diagnostic."""
    if not evidence.figures[f"{analysis}_ssb_change"]:
        return None
    limit, shifts = evidence.limits.status_change, _shifts(evidence, analysis)
    rule = (
        f"Caution if a refit moves SSB/MSST or F over its reference by more than {limit:.0%}, or "
        "does not settle. Fail if such a move also takes the ratio across 1."
    )
    if not shifts:
        return Verdict("caution", "No refit gave a stock status to compare." + doubt, rule)
    decisive = [one for one in shifts if one.crosses_one and abs(one.change) > limit]
    failing = [one for one in decisive if one.member not in excused]
    worst = (failing or decisive or shifts)[0]
    mark = mark_of(caution=abs(worst.change) > limit or bool(doubt), fail=bool(failing))
    meaning = f"{doing.format(worst.member)} {worst}."
    if abs(worst.change) <= limit:
        meaning += " That is the largest effect."
    elif worst.member in excused:
        meaning += " No other data can stand in for these, so the status rests on them."
    return Verdict(mark, meaning + doubt, rule, worst.member, worst.change)


def reweighting(evidence: Evidence) -> Verdict | None:
    """Does status hold with weights tuned to the residuals?"""
    is_settled = evidence.figures["reweighting_settled"].get("base")
    doubt = "" if is_settled else " The weights did not settle."
    return _judge_shifts(evidence, "reweighting", "Tuning the weights to the residuals", doubt)


def leave_one_out(evidence: Evidence) -> Verdict | None:
    """Does status hold without each data set?"""
    doubt = failures(evidence.failed("leave_one_out"))
    verdict = _judge_shifts(evidence, "leave_one_out", "Leaving out {}", doubt, _alone(evidence))
    exception = " Leaving out the only index, or data of the only survey, does not fail."
    return verdict and verdict._replace(rule=verdict.rule + exception)


def _alone(evidence: Evidence) -> set[str]:
    """Data sets without which the model is another kind of model, and not one with fewer data."""
    model = evidence.base.model
    indices, data_sets = fitted_indices(model), indices_and_compositions(model)
    of_surveys = [one for one in data_sets if one.of.fleet in model.stock.surveys]
    is_one_survey = len({one.of.fleet for one in of_surveys}) == 1
    alone = [*(indices if len(indices) == 1 else ()), *(of_surveys if is_one_survey else ())]
    return {one.name for one in alone}


def sensitivities(evidence: Evidence) -> Verdict | None:
    """Does status hold under each other assumption?"""
    if not (count := len(evidence.figures["sensitivity_ssb_change"])):
        return None
    rule = (
        "Caution if a run changes whether the stock is overfished or being overfished, or does "
        "not converge. Fail if more than half of the runs change it."
    )
    shifts, failed = _shifts(evidence, "sensitivity"), failures(evidence.failed("sensitivity"))
    if not shifts:
        return Verdict("caution", "No run gave a stock status to compare." + failed, rule)
    crossing = [one for one in shifts if one.crosses_one]
    changed, worst = list(dict.fromkeys(one.member for one in crossing)), (crossing or shifts)[0]
    meaning = f"Stock status is the same in every run. The furthest, {worst.member}, {worst}."
    if changed:
        meaning = f"Stock status changes in {len(changed)} of {count} runs: {listed(changed)}."
    mark = mark_of(caution=bool(changed or failed), fail=len(changed) > count / 2)
    return Verdict(mark, meaning + failed, rule, worst.member, worst.change)


def age_structured_production(evidence: Evidence) -> Verdict | None:
    """Do catches and indices alone give the same spawning output?"""
    distances = evidence.figures["production_ssb_distance"]
    if not distances:
        return None
    rule = (
        "Without compositions, the root mean square log ratio of SSB to the base fit's. Caution if "
        f"it is above {_DISTANCE_CAUTION:g} with recruits on the curve, or a refit fails. Fail if "
        f"it is above {_DISTANCE_FAIL:g} both so and with recruits estimated."
    )
    on_curve, estimated = (distances[name] for name in production.MEMBERS.values())
    failed = failures(evidence.failed(production.ANALYSIS))
    if on_curve <= _DISTANCE_CAUTION:
        meaning = "Catches and indices alone give much the same SSB: fishing explains its course."
    elif estimated <= _DISTANCE_CAUTION:
        meaning = "Catches and indices give much the same SSB only if recruitment may vary."
    elif math.isnan(on_curve) and math.isnan(estimated):
        meaning = "Catches and indices alone cannot be fitted."
    else:
        meaning = "Catches and indices alone give another SSB, so it rests on the compositions."
    mark = mark_of(
        caution=on_curve > _DISTANCE_CAUTION or bool(failed),
        fail=on_curve > _DISTANCE_FAIL and estimated > _DISTANCE_FAIL,
    )
    return Verdict(mark, meaning + failed, rule, production.MEMBERS[1], on_curve)
