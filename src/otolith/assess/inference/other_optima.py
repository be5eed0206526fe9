"""A look beyond the first optimum that a search finds.

These likelihoods often have several: a dome can fall early and gently or late and steeply, a
dispersion can have a second optimum on its bound, and a strong year class can sit a year earlier.
Each probe moves the estimates in one such way, and searches from there with the known curvature. A
few fresh searches then come at the optimum by other paths.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from otolith.assess.autodiff.engine.minimiser import Basin
from otolith.assess.compiled import Floats, Integers, one_blas_thread
from otolith.assess.inference.cold_start import jittered, search_in_phases
from otolith.assess.inference.fit import Fit, Optimum, polished
from otolith.assess.inference.refitter import Refitter
from otolith.assess.inference.search import Outcome, Search, preconditioner_of
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import at_start

# Two searches whose objectives are this close have done equally well.
SAME_OBJECTIVE = 0.01
# Half the 95th percentile of chi-squared with one degree of freedom.
RISE_95 = 1.92

_SAME_STATUS = 0.02
# On the search's scale, where the bounds are at ±π/2: 5% of the range from each.
_NEAR_BOUND = float(np.arcsin(0.9))
_SCALES = Role.LOG_Q, Role.LOG_R0
_SWAPS = 8
_LEAPS, _LEAP_ERRORS, _LONGEST_LEAP = 8, 3.0, 1.0
_JITTERED_STARTS, _JITTER = 2, 0.3
_PROBE_GRADIENT = 0.02
# Evaluations with what was moved held, then free, and then more if it is within reach of the best.
_HELD, _TRIAL, _PURSUIT, _WITHIN_REACH = 20, 60, 300, 30.0
# A probe is given up once it is back within this distance, on the search's scale.
_BACK_HOME = 0.15
_MOST_MOVES = 5
_NOTHING = np.arange(0)


def looked_further(fit: Fit) -> Fit:
    """The fit at the best optimum that probes lead to, with the others that they found."""
    for move in range(_MOST_MOVES):
        with one_blas_thread(), np.errstate(all="ignore"):
            prober = _Prober(fit)
            found = [*prober.probes(), *(() if move else prober.fresh_searches())]
        before = replace(fit, evaluations=fit.evaluations + prober.evaluations)
        fit = best_of(before, found)
        if fit.shares_values_with(before):
            break
    return fit


def best_of(fit: Fit, found: Iterable[Optimum]) -> Fit:
    """The fit, moved to the best of these optima of its own model unless `optimum` forbids it.

    A point at which the Hessian is singular does not take the place of a proper optimum.
    """
    optima = sorted((*fit.other_optima, *found), key=lambda one: one.objective)
    # A fit that has failed may move to a point that is merely as good.
    to_beat = fit.objective + SAME_OBJECTIVE * (-1 if fit.converged else 1)
    for one in optima if fit.model.stock.optimum == "best" else ():
        if not one.objective < np.nan_to_num(to_beat, nan=np.inf):
            break
        there = fit.copy()
        there[fit.model.parameters.values] = one.estimates
        if (better := polished(there, fit.evaluations)).converged:
            optima, fit = [*optima, *([Optimum.at(fit)] if fit.converged else [])], better
            break
    others: list[Optimum] = []
    for one in sorted(optima, key=lambda one: one.objective):
        if not any(_is_same(one, known) for known in (Optimum.at(fit), *others)):
            others.append(one)
    close = (one for one in others if one.objective < fit.objective + RISE_95)
    return replace(fit, other_optima=tuple(close))


def _is_same(one: Optimum, other: Optimum) -> bool:
    ratios = [[each.status.f_over_reference, each.status.ssb_over_msst] for each in (one, other)]
    is_alike = np.allclose(ratios[0], ratios[1], rtol=_SAME_STATUS, equal_nan=True)
    return is_alike and abs(one.objective - other.objective) <= SAME_OBJECTIVE


class _Prober:
    """Gives each optimum that is new, and better than the fit or about as good."""

    def __init__(self, fit: Fit) -> None:
        self._fit, self.evaluations, parameters = fit, 0, fit.model.parameters
        self._search = Search(fit.copy(), parameters.matters)
        self._home, self._preconditioner = (
            self._search.position(),
            preconditioner_of(fit.hessian.copy()),
        )
        self._refitter = Refitter(parameters.matters, self._preconditioner)
        self._entries = list(compress(parameters.each(), parameters.matters))
        self._known = [*fit.other_optima, *([Optimum.at(fit)] if fit.converged else [])]

    def probes(self) -> Iterator[Optimum]:
        for start, held in self._starts():
            yield from self._if_new(self._probe(start, held))

    def fresh_searches(self) -> Iterator[Optimum]:
        """From the start values with no phases, and then from jittered ones with them."""
        model, search, solution = self._fit.model, self._search, self._search.solution
        parameters, random = model.parameters, np.random.default_rng(1)
        solution[parameters.values] = starts = at_start(model).estimates
        solution.recompute()
        position = search.start()
        yield from self._if_new(self._counted(search.descend(position, _PROBE_GRADIENT)))
        for _ in range(_JITTERED_STARTS):
            solution[parameters.values] = jittered(parameters, starts, _JITTER, random)
            outcome = search_in_phases(solution, parameters.matters, _PROBE_GRADIENT)
            yield from self._if_new(self._counted(outcome))

    def _starts(self) -> Iterator[tuple[Floats, Integers]]:
        """Each position to search from, and the places in it to hold at first."""
        home, is_bounded = self._home, self._search.is_bounded
        for place, entry in enumerate(self._entries):
            is_single = entry.years_or_ages is None
            if is_single and is_bounded[place] and entry.meaning.role not in _SCALES:
                for end in (-_NEAR_BOUND, _NEAR_BOUND):
                    if abs(home[place] - end) > 2 * _BACK_HOME:
                        yield np.where(np.arange(home.size) == place, end, home), _NOTHING
        roles = [entry.meaning.role for entry in self._entries]
        cohorts = np.flatnonzero([role is Role.RECRUITMENT_DEVIATIONS for role in roles])
        for first in np.argsort(-abs(np.diff(home[cohorts])), kind="stable")[:_SWAPS]:
            start, pair = home.copy(), cohorts[first : first + 2]
            start[pair] = home[pair[::-1]]
            yield start, pair
        random = np.random.default_rng(0)
        for _ in range(_LEAPS if home.size else 0):
            leap = _LEAP_ERRORS * random.standard_normal(home.size) @ self._preconditioner
            yield home + leap.clip(-_LONGEST_LEAP, _LONGEST_LEAP), _NOTHING

    def _probe(self, start: Floats, held: Integers) -> Outcome:
        search, home = self._search, Basin(self._home, _BACK_HOME)
        position = search.matched_to_catches(start)
        if held.size:
            # Without those columns, no step moves them.
            narrowed = self._preconditioner.copy()
            narrowed[:, held] = 0.0
            self._counted(search.minimise(position, narrowed, _PROBE_GRADIENT, _HELD))
            position = search.matched_to_catches(position)
        for most in (_TRIAL, _PURSUIT):
            outcome = search.minimise(position, self._preconditioner, _PROBE_GRADIENT, most, home)
            self._counted(outcome)
            if (
                outcome.evaluations < most
                or outcome.objective > self._fit.objective + _WITHIN_REACH
            ):
                break
        return outcome

    def _if_new(self, outcome: Outcome) -> Iterator[Optimum]:
        """The search stands where it ended."""
        search, gain = self._search, np.nan_to_num(self._fit.objective, nan=np.inf)
        gain -= outcome.objective
        is_close = gain > -RISE_95 and outcome.max_gradient <= _PROBE_GRADIENT
        if (gain > SAME_OBJECTIVE or is_close) and not self._is_known(self._here()):
            outcome = self._refitter.from_nearby(search, search.position())
            if self._counted(outcome).converged and not self._is_known(here := self._here()):
                self._known.append(here)
                yield here

    def _here(self) -> Optimum:
        self._search.solution.recompute()
        return Optimum.at(self._search.solution)

    def _is_known(self, optimum: Optimum) -> bool:
        return any(_is_same(optimum, known) for known in self._known)

    def _counted(self, outcome: Outcome) -> Outcome:
        self.evaluations += outcome.evaluations
        return outcome
