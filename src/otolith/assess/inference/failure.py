"""The likely cause of a fit that has not converged, and what to try."""

from collections import Counter
from itertools import compress

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.search import GRADIENT_TOLERANCE, Search
from otolith.assess.model.model import Model
from otolith.assess.model.parameters import Parameter
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution

NO_SIZE = "The data do not determine the stock's size"
SIZE_REMEDY = (
    "Add an index or ages from years in which the catches changed the stock, or give "
    "recruitment.log_r0 or an index's log_q a prior."
)

# As a share of M, of full selection or of the unfished stock, this is next to nothing.
_NO_TRACE = 0.01
_IMPOSSIBLE_F = 5.0
# A catch has an F of its own, so it is missed by both of these only if something is wrong.
_MISSED_LOG_RATIO, _MISSED_ERRORS = float(np.log(3)), 5.0
# A parameter with this share of the flattest direction is part of it.
_PART_OF_FLAT = 0.15
_LEAST_CURVATURE = 1e-2
_FOLLOWERS = Role.LOG_F, Role.LOG_Q


def cause_of_failure(solution: Solution, hessian: Floats, max_gradient: float) -> str:
    """What goes wrong with the whole stock comes first, since it drags the parameters with it."""
    model = solution.model
    cause = _nothing_selected(solution) or _runaway_size(solution)
    if cause := cause or missed_catch(solution, _IMPOSSIBLE_F):
        return cause
    if max_gradient <= GRADIENT_TOLERANCE:
        return f"The Hessian is not positive definite. {_flat_direction(model, hessian)}"
    search = Search(solution.copy(), model.parameters.matters)
    with np.errstate(all="ignore"):
        gradient = search.evaluate(search.position()[None])[1][0]
    steepest = _searched(model)[np.nan_to_num(abs(gradient), nan=np.inf).argmax()].path
    return (
        f"The search stopped at a gradient of {max_gradient:.2g}, above {GRADIENT_TOLERANCE:g}, "
        f"which is steepest for {steepest}. Try other start values, or estimate fewer parameters."
    )


def _nothing_selected(solution: Solution) -> str | None:
    for one in solution.model.components:
        if one.kind == "landings" and solution[one.selectivity].max() < _NO_TRACE:
            return (
                f"The selectivity of {one.fleet} is near zero at every age. Check its values and "
                "its bounds against the model's ages."
            )
    return None


def _runaway_size(solution: Solution) -> str | None:
    """Either the stock itself has grown without end, or the unfished one behind it."""
    if not solution.model.parameters.with_role(Role.LOG_R0).any():
        return None
    regime = solution.regime
    is_untouched = solution.f_full.max() < _NO_TRACE * regime.natural_mortality.min()
    unfished = regime.r0 * regime.unfished_spawning_per_recruit
    if is_untouched or solution.ssb.max() < _NO_TRACE * unfished:
        return (
            f"{NO_SIZE}: the search drifted to an unfished stock that dwarfs the catches. Check "
            f"natural_mortality. {SIZE_REMEDY}"
        )
    return None


def missed_catch(solution: Solution, highest_f: float = np.inf) -> str | None:
    """About the first catch that is far above its prediction, or needs more than this F."""
    model = solution.model
    f_of = {(one.fleet, one.kind): one.f for one in model.components if one.f is not None}
    for series in model.series:
        if series.is_fitted and (f := f_of.get((series.fleet, series.kind))) is not None:
            needed = solution[f.at(year=series.years)]
            shortfall = np.log(
                solution[series.observed] / np.maximum(solution[series.predicted], 1e-300)
            )
            allowed = (_MISSED_ERRORS * np.sqrt(solution[series.log_variance])).clip(
                _MISSED_LOG_RATIO
            )
            for year in series.years[(needed > highest_f) | (shortfall > allowed)][:1]:
                return (
                    f"The fitted stock cannot give the {series.kind} of {series.fleet} in {year}. "
                    "Check that catch and its unit, the fleet's selectivity, and any value or "
                    f"bounds given for recruitment.log_r0 and {series.path}.log_f."
                )
    return None


def _flat_direction(model: Model, hessian: Floats) -> str:
    """F and catchability only follow what else moves, so they are blamed last."""
    hessian = np.nan_to_num(hessian)
    # At a unit diagonal, two parameters that trade off have equal parts, whatever their units.
    scale = np.sqrt(abs(hessian.diagonal()).clip(_LEAST_CURVATURE))
    flattest = np.linalg.eigh(hessian / np.outer(scale, scale))[1][:, 0]
    shares, meanings = Counter[str](), {one.path: one.meaning for one in model.parameters.entries}
    for entry, share in zip(_searched(model), flattest**2, strict=True):
        shares[entry.path] += share
    leaders = {path: shares[path] for path in shares if meanings[path].role not in _FOLLOWERS}
    whole = sum(leaders.values())
    flat = [path for path in leaders if leaders[path] > max(_PART_OF_FLAT * whole, 1e-4)]
    flat = sorted(flat, key=lambda path: -leaders[path]) or [shares.most_common(1)[0][0]]
    if flat == ["recruitment.log_r0"]:
        return f"{NO_SIZE}. {SIZE_REMEDY}"
    if (curve := meanings[flat[0]].selectivity_of) and not any(
        one.component.setting.path == curve and one.is_fitted.any() for one in model.compositions
    ):
        return (
            f"No ages or lengths of {curve} are fitted, so the data do not determine its "
            "selectivity. Fix its values, or give it another fleet's with same_as."
        )
    if len(flat) > 1:
        return f"The data cannot tell {flat[0]} from {flat[1]}. Fix one, or give it a prior."
    return f"The data do not determine {flat[0]}. Fix it at a value, or give it a prior."


def _searched(model: Model) -> list[Parameter]:
    """The entry behind each element of the gradient."""
    return list(compress(model.parameters.each(), model.parameters.matters))
