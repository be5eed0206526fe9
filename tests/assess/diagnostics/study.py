"""One data set of the simulation study: how far the fit is from the truth, and how it is marked."""

from typing import NamedTuple

import numpy as np

from otolith.assess.inference import fit_model
from otolith.assess.inference.uncertainty import standard_errors
from otolith.assess.model import build_model
from tests.assess.diagnostics.support import diagnose
from tests.truth.operating_model import assumed_stock, simulate

# The 95th percentile of the standard normal.
Z_90 = 1.6449


class Recovery(NamedTuple):
    """Each array holds the last year's SSB and then its F."""

    converged: bool
    relative_error: np.ndarray
    hessian_covers: np.ndarray


def _last_year(solution):
    return np.array([solution.ssb[-1], solution.f_full[-1]])


def recover(seed, fault=None):
    """The fit's errors, and whether the Hessian's 90% intervals hold the truth."""
    simulated = simulate(seed, fault)
    fit = fit_model(build_model(assumed_stock(), simulated.inputs))
    truth, estimate = np.array([simulated.ssb[-1], simulated.f[-1]]), _last_year(fit)
    log_errors = standard_errors(fit, lambda solution: np.log(_last_year(solution)))
    hessian_covers = abs(np.log(estimate / truth)) <= Z_90 * log_errors
    return Recovery(fit.converged, estimate / truth - 1, hessian_covers)


def marks(seed, fault=None):
    """The scorecard of the default diagnostics, by check."""
    data = simulate(seed, fault).inputs
    fit = fit_model(build_model(assumed_stock(), data))
    return {row["test"]: row["mark"] for row in diagnose(fit, data, seed)["scorecard"].to_pylist()}
