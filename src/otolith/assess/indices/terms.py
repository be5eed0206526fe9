"""Forward selection of a model's terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from otolith.assess.indices.design import Term, term_name
from otolith.assess.indices.glm import NotEstimableError
from otolith.assess.indices.parts import Part, PartFit

Criterion = Literal["aic", "bic", "deviance"]

_ALWAYS: tuple[Term, ...] = ((), (0,))


@dataclass(frozen=True)
class TermTrial:
    """One term, tried at one step."""

    distribution: str
    step: int
    term: str
    gain: float | None
    """The fall in AIC or BIC, or the share by which deviance per degree of freedom fell."""
    added: bool = False
    problem: str | None = None
    """Why the model could not be fitted with this term."""


def select_terms(
    part: Part, candidates: Sequence[Term], criterion: Criterion | None, min_share: float
) -> tuple[PartFit, list[TermTrial]]:
    """Adds the best term until none gains enough. An interaction waits for both its factors."""
    if criterion is None:
        return part.fit([*_ALWAYS, *candidates]), []
    terms, trials = list(_ALWAYS), list[TermTrial]()
    current, waiting = part.fit(terms), list(candidates)
    least_gain = min_share if criterion == "deviance" else 0.0
    for step in range(1, len(candidates) + 1):
        ready = [term for term in waiting if len(term) == 1 or all((p,) in terms for p in term)]
        fitted = []
        for term in ready:
            trial = TermTrial(part.distribution, step, term_name(part.factors, term), None)
            try:
                fit = part.fit([*terms, term])
            except NotEstimableError as error:
                trials.append(replace(trial, problem=str(error)))
                waiting.remove(term)
                continue
            gain = _gain(criterion, current, fit) if fit.parameters > current.parameters else 0.0
            fitted.append((gain, len(trials), term, fit))
            trials.append(replace(trial, gain=gain))
        if not fitted or max(fitted)[0] <= least_gain:
            break
        _, place, term, current = max(fitted)
        trials[place] = replace(trials[place], added=True)
        terms.append(term)
        waiting.remove(term)
    return current, trials


def _gain(criterion: Criterion, before: PartFit, after: PartFit) -> float:
    if criterion != "deviance":
        return float(getattr(before, criterion) - getattr(after, criterion))
    old, new = (fit.deviance / (fit.trips - len(fit.estimates.names)) for fit in (before, after))
    return 1 - new / old
