"""The judge of every comparison with a report must be able to say no."""

from math import nan

import pytest

from tests.replays.printed import Figure


@pytest.mark.parametrize(
    ("published", "reproduced", "agrees"),
    [
        ([100, 200], [100.9, 198.1], True),
        ([100, 200], [100, 202.1], False),
        ([0.1, 0.2], [0.59, 0.2], True),
        ([100, nan], [100, 7], True),
        ([100, 200], [100, nan], False),
        ([nan, nan], [1, 2], False),
        ([], [], False),
    ],
)
def test_each_legible_value_must_be_within_the_share_or_distance(published, reproduced, agrees):
    assert Figure("SSB", published, reproduced, share=0.01, distance=0.5).agrees() == agrees
