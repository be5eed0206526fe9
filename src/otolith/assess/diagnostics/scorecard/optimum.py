"""Is the base fit the best optimum, and do the data determine it?"""

from itertools import compress

from otolith.assess.diagnostics.figures import rows_of
from otolith.assess.diagnostics.scorecard.marks import (
    Evidence,
    Verdict,
    failures,
    furthest_from_zero,
    listed,
    mark_of,
)
from otolith.assess.inference.other_optima import RISE_95, SAME_OBJECTIVE
from otolith.assess.inference.search import GRADIENT_TOLERANCE
from otolith.assess.model.roles import Role
from otolith.schemas.stock.diagnostics import Convergence, switched_on

# An optimum this much better is another answer, and not the same one found more exactly.
_LARGE_GAIN = 0.5
_INSEPARABLE = 0.9999
# Half the 99.9th percentile of chi-squared with one degree of freedom, as many pairs are compared.
_CONFLICT = 5.4
_PRODUCTIVITY = ("recruitment.log_r0", "recruitment.steepness", "natural_mortality")


def gradient(evidence: Evidence) -> Verdict | None:
    """Did the search reach an optimum?"""
    if (value := evidence.figures["max_gradient"].get("base")) is None:
        return None
    rule = f"Fail if the largest gradient is above {GRADIENT_TOLERANCE:g}."
    if value <= GRADIENT_TOLERANCE:
        meaning = f"The search reached an optimum: the largest gradient is {value:.1e}."
        return Verdict("pass", meaning, rule, value=value)
    meaning = f"The search stopped short, at a gradient of {value:.2g}, so no result is final."
    return Verdict("fail", meaning, rule, value=value)


def hessian(evidence: Evidence) -> Verdict | None:
    """Does the objective rise in every direction from it?"""
    if (is_positive := evidence.figures["hessian_positive_definite"].get("base")) is None:
        return None
    rule = "Fail if the Hessian is not positive definite."
    if not is_positive:
        meaning = "The data do not determine every parameter, so there are no standard errors."
        return Verdict("fail", meaning, rule)
    meaning = "The objective rises in every direction, so each parameter has a standard error."
    return Verdict("pass", meaning, rule, value=evidence.figures["hessian_condition"]["base"])


def bounds(evidence: Evidence) -> Verdict | None:
    """Does a bound hold an estimate back?"""
    if not evidence.figures["parameters_on_bounds"]:
        return None
    rule = (
        "Caution if an estimate is on a bound, other than a log_theta on its upper one, which "
        "only makes a multinomial. Fail if it is R0, steepness or natural mortality."
    )
    parameters = evidence.base.model.parameters
    dispersions = set(compress(parameters.names(), parameters.with_role(Role.LOG_THETA)))
    on_bound = [
        name
        for name, estimate in evidence.figures["on_bound"].items()
        if not (name in dispersions and estimate > 0)
    ]
    if not on_bound:
        return Verdict("pass", "No bound holds an estimate back.", rule, value=0)
    if vital := [name for name in on_bound if name in _PRODUCTIVITY]:
        meaning = (
            f"A bound, not the data, sets {listed(vital)}, and with it the reference points. "
            "Fix it at a value that you can defend, or give it a prior."
        )
        return Verdict("fail", meaning, rule, vital[0], len(on_bound))
    meaning = f"A bound, not the data, sets {listed(on_bound, most=2)}."
    return Verdict("caution", meaning, rule, on_bound[0], len(on_bound))


def correlations(evidence: Evidence) -> Verdict | None:
    """Can the data tell each pair of estimates apart?"""
    settings = switched_on(evidence.settings.convergence, Convergence)
    if not (settings and evidence.figures["max_correlation"]):
        return None
    pair, value = furthest_from_zero(evidence.figures["max_correlation"])
    rule = (
        f"Caution if two estimates, yearly F aside, are correlated by {settings.high_correlation:g}"
        f" or more. Fail from {_INSEPARABLE:g}."
    )
    count = len(rows_of(evidence.tables, "correlations"))
    mark = mark_of(caution=count > 0, fail=abs(value) >= _INSEPARABLE)
    meaning = f"The data tell the estimates apart: the closest correlation is {value:.2f}."
    if mark != "pass":
        meaning = f"The data can hardly tell {pair} apart: their correlation is {value:.3f}."
        meaning += f" In all, {count} pairs are highly correlated." if count > 1 else ""
    return Verdict(mark, meaning, rule, pair, value)


def jitter(evidence: Evidence) -> Verdict | None:
    """Do scattered starts come back to the base fit?"""
    if not evidence.figures["jitter_starts"]:
        return None
    starts, same, gain = (
        evidence.figures[f"jitter_{name}"]["base"] for name in ("starts", "same_optimum", "gain")
    )
    rule = (
        f"Caution if a start ends more than {SAME_OBJECTIVE:g} below the base fit's objective, or "
        f"if under half end at it. Fail if one ends more than {_LARGE_GAIN:g} below."
    )
    mark = mark_of(caution=gain > SAME_OBJECTIVE or same < starts / 2, fail=gain > _LARGE_GAIN)
    meaning = f"{same:.0f} of {starts:.0f} starts came back to the base fit, and none did better."
    if gain > SAME_OBJECTIVE:
        fits = [row for row in rows_of(evidence.tables, "fits", "jitter") if row["converged"]]
        best = min(fits, key=lambda row: row["objective"])["member"]
        meaning = f"The base fit is not the best: start {best} ended {gain:.2f} lower."
    return Verdict(mark, meaning, rule, value=gain)


def profiles(evidence: Evidence) -> Verdict | None:
    """Do the profiles agree with the base fit, and the data sets with one another?"""
    figures = evidence.figures
    if not figures["profile_converged"]:
        return None
    rule = (
        f"Caution if an estimate's profile rises by under {RISE_95:g}, if the data reject a fixed "
        f"value by more than that, if one data set would gain over {_CONFLICT:g} at another value, "
        f"or if a refit fails. Fail if an estimate's profile dips over {_LARGE_GAIN:g} below the "
        "base fit."
    )
    estimated = set(evidence.base.model.parameters.names())
    gains = figures["profile_gain"]
    for path, gain in gains.items():
        if path in estimated and gain > _LARGE_GAIN:
            meaning = (
                f"The base fit is not the best: the objective is {gain:.2f} lower with {path} at "
                f"{figures['profile_best'][path]:.4g}."
            )
            return Verdict("fail", meaning, rule, path, gain)
    doubts = _profile_doubts(evidence, estimated)
    failed = failures(evidence.failed("profile"))
    if not doubts:
        meaning = f"The data sets do not disagree about {listed(list(gains) or ['anything'])}."
        return Verdict("caution" if failed else "pass", meaning + failed, rule)
    subject, value, _ = doubts[0]
    return Verdict("caution", " ".join(one[2] for one in doubts[:3]) + failed, rule, subject, value)


def _profile_doubts(evidence: Evidence, estimated: set[str]) -> list[tuple[str, float, str]]:
    figures, doubts = evidence.figures, []
    for path, gain in figures["profile_gain"].items():
        rise, best = figures["profile_rise"][path], figures["profile_best"][path]
        if path in estimated and rise < RISE_95:
            doubts.append((path, rise, f"The data say little about {path}."))
        elif path not in estimated and gain > RISE_95:
            sentence = f"The data prefer {path} at {best:.3g}, by {gain:.1f}, to its fixed value."
            doubts.append((path, gain, sentence))
    if figures["profile_conflict"]:
        subject, gain = furthest_from_zero(figures["profile_conflict"])
        path, _, data_set = subject.partition(": ")
        if gain > _CONFLICT:
            sentence = f"The other data and {data_set} disagree about {path}, by {gain:.1f}."
            doubts.append((subject, gain, sentence))
    return doubts
