"""Do the residuals look like the noise that the likelihoods assume?"""

from otolith.assess.diagnostics.scorecard.marks import Evidence, Verdict, known, listed, mark_of


def _judge(evidence: Evidence, test: str, method: str, sound: str, unsound: str) -> Verdict | None:
    """Mark the smallest p-value, times the number of tests (Bonferroni)."""
    p_values, limits = known(evidence.figures[test]), evidence.limits
    if not p_values:
        return None
    adjusted = {name: min(p * len(p_values), 1.0) for name, p in p_values.items()}
    worst_first = sorted(p_values, key=p_values.__getitem__)
    p = adjusted[worst_first[0]]
    rule = (
        f"{method} The smallest p-value, times the number of tests, gets a caution below "
        f"{limits.caution_p:g} and fails below {limits.fail_p:g}."
    )
    mark = mark_of(caution=p < limits.caution_p, fail=p < limits.fail_p)
    suspect = [
        name for name in worst_first if adjusted[name] < max(limits.caution_p, limits.fail_p)
    ]
    meaning = unsound.format(listed(suspect)) if suspect else sound
    return Verdict(mark, meaning, rule, worst_first[0], p)


def residual_spread(evidence: Evidence) -> Verdict | None:
    """Is any data set fitted worse than its stated errors allow?"""
    return _judge(
        evidence,
        "sdnr_p",
        "A chi-squared test that the standard deviation of normalised residuals is above 1.",
        "No data set is fitted worse than its CVs or sample sizes allow.",
        "The misfit of {} is more than the CVs or sample sizes allow: the data weigh too much, or "
        "the model lacks something.",
    )


def residual_runs(evidence: Evidence) -> Verdict | None:
    """Do residuals keep one sign for too long?"""
    return _judge(
        evidence,
        "runs_p",
        "An exact test for too few runs of one sign, in indices and in mean age or length.",
        "Residuals change sign as often as chance would have them.",
        "The residuals of {} stay on one side for years at a time, so something changes that the "
        "model holds constant.",
    )


def residual_trend(evidence: Evidence) -> Verdict | None:
    """Do residuals drift over the years?"""
    return _judge(
        evidence,
        "trend_p",
        "A t test for a straight line through the residuals of indices and of mean age or length.",
        "No data set drifts away from the model over the years.",
        "The residuals of {} drift over the years, as they do when catchability or selectivity "
        "changes.",
    )


def composition_spread(evidence: Evidence) -> Verdict | None:
    """Do the bins scatter more than the likelihood expects?"""
    return _judge(
        evidence,
        "osa_sd_p",
        "A chi-squared test that the standard deviation of one-step-ahead residuals is above 1.",
        "The compositions scatter no more than their likelihoods expect.",
        "The bins of {} scatter more than the likelihood expects, so the sample sizes overstate "
        "what is known.",
    )


def composition_pattern(evidence: Evidence) -> Verdict | None:
    """Is any bin missed in the same direction year after year?"""
    return _judge(
        evidence,
        "osa_bin_p",
        "A chi-squared test that each bin's one-step-ahead residuals average zero.",
        "No age or length is missed in the same direction year after year.",
        "Some bins of {} are missed in the same direction year after year, which points to "
        "selectivity, growth or natural mortality.",
    )


def missing_catch(evidence: Evidence) -> Verdict | None:
    """Would the other data fit better with the later catches scaled?"""
    verdict = _judge(
        evidence,
        "missing_catch_p",
        "A likelihood-ratio test of one factor on all catches from a year on.",
        "The other data show no year from which the catches are too high or too low.",
        "",
    )
    if verdict is None or verdict.mark == "pass":
        return verdict
    factor = evidence.figures["missing_catch_factor"][str(verdict.subject)]
    return verdict._replace(
        meaning=f"The other data fit best with catches {verdict.subject} at {factor:.2g} times "
        "those given. Reporting or natural mortality may have changed, or an index may drift."
    )
