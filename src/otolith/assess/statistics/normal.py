"""The normal distribution, far into its tails."""

import numpy as np
from scipy.special import log_ndtr

from otolith.assess.statistics.columns import Floats


def log_mass_between(lower: Floats, upper: Floats) -> Floats:
    """The log of the chance that a standard normal value lies between two limits."""
    # The lower tail keeps its digits, so intervals above the mean are mirrored.
    mirrored = lower > 0
    near = log_ndtr(np.where(mirrored, -lower, upper))
    far = log_ndtr(np.where(mirrored, -upper, lower))
    return np.asarray(near + np.log(-np.expm1(far - near)))
