"""Random numbers that depend only on the seed and on what they are for."""

import hashlib

import numpy as np


def generator(seed: int, *purpose: str | int) -> np.random.Generator:
    """A stream of its own for each purpose, such as `"jitter", 3`."""
    digest = hashlib.sha256("\n".join(map(str, purpose)).encode()).digest()
    return np.random.default_rng([int.from_bytes(digest[:16]), seed])
