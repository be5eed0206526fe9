"""Whether the base fit is a proper optimum: its gradient, Hessian, bounds and correlations."""

import numpy as np

from otolith.assess.diagnostics.figures import figure_tables
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.uncertainty import covariance
from otolith.assess.model.roles import Role
from otolith.assess.results import Results
from otolith.schemas.results.diagnostics import CORRELATIONS
from otolith.schemas.stock.diagnostics import Convergence


def convergence_tables(base: Fit, settings: Convergence) -> Results:
    """Those figures, and each pair of estimates whose correlation the `settings` call high."""
    parameters = base.model.parameters
    names, estimates = np.array(parameters.names(), str), base.estimates
    on_bound = parameters.on_bound(estimates) & parameters.matters
    firsts, seconds, correlations = _correlations(base)
    closest = np.argsort(-abs(correlations), kind="stable")
    high = closest[abs(correlations[closest]) >= settings.high_correlation]
    figures = {
        "max_gradient": {"base": base.max_gradient},
        "hessian_positive_definite": {"base": float(base.is_positive_definite)},
        "hessian_condition": {"base": _condition_number(base)},
        "parameters_on_bounds": {"base": float(on_bound.sum())},
        "on_bound": dict(zip(names[on_bound].tolist(), estimates[on_bound], strict=True)),
        "max_correlation": {
            f"{names[firsts[pair]]} and {names[seconds[pair]]}": correlations[pair]
            for pair in closest[:1]
        },
    }
    return figure_tables(figures) | {
        "correlations": CORRELATIONS.from_columns(
            parameter=names[firsts[high]],
            other_parameter=names[seconds[high]],
            correlation=correlations[high],
        )
    }


def _correlations(base: Fit) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each pair of estimates. Yearly F is left out: given the catch, it mirrors abundance."""
    matrix = covariance(base)
    is_log_f = base.model.parameters.with_role(Role.LOG_F)
    compared = np.flatnonzero((matrix.diagonal() > 0) & ~is_log_f)
    firsts, seconds = (compared[side] for side in np.triu_indices(compared.size, 1))
    errors = np.sqrt(matrix.diagonal())
    return firsts, seconds, matrix[firsts, seconds] / (errors[firsts] * errors[seconds])


def _condition_number(base: Fit) -> float:
    """Of the Hessian scaled to a unit diagonal, so that the parameters' units do not count."""
    if not (base.is_positive_definite and base.hessian.size):
        return np.nan
    scale = np.sqrt(base.hessian.diagonal())
    eigenvalues = np.linalg.eigvalsh(base.hessian / np.outer(scale, scale))
    return float(eigenvalues[-1] / eigenvalues[0])
