"""Checks of an estimator against the truth behind simulated data."""

import numpy as np
from scipy.stats import binom


def assert_covers(hits, level):
    """The share of hits must be one that `level` would give 999 times in 1000."""
    fewest, most = binom.interval(0.999, len(hits), level)
    assert fewest <= np.sum(hits) <= most, f"covered {np.mean(hits):.3f}, claimed {level}"


def assert_recovers(replicates, truth, level=0.9):
    """Each estimate is centred on the truth, and its interval covers it as often as claimed."""
    for name, true in truth.items():
        values = np.array([estimates[name] for estimates in replicates])
        assert abs(values.mean() - true) < 0.4 * values.std(), f"{name}: {values.mean()}"
        lower, upper = np.array([one.interval(name, level) for one in replicates]).T
        assert_covers((lower <= true) & (true <= upper), level)


def generators(count):
    return (np.random.default_rng([2026, replicate]) for replicate in range(count))
