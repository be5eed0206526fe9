import math

import pyarrow as pa
import pytest

from otolith.report.comparison.bridge import Bridge, Step
from otolith.report.comparison.headline import QUANTITIES, Headline
from otolith.warehouse.runs.table_differences import first_difference


def differs(old, new, tolerance=0.0):
    return first_difference(pa.table({"ssb": old}), pa.table({"ssb": new}), tolerance)


@pytest.mark.parametrize(
    "values", [[1.0, None, math.inf, math.nan], ["a", None], [True, None], [3, None]]
)
def test_a_column_agrees_with_itself(values):
    assert differs(values, values) is None


@pytest.mark.parametrize(
    ("old", "new"),
    [(1.0, 1.0 + 2**-52), (1.0, None), (None, 0.0), (math.inf, 1e308)],
)
def test_the_least_change_of_a_number_is_a_difference(old, new):
    assert f"was {old!r} and is now {new!r}" in differs([-5.0, old], [new, -5.0])


def test_text_and_row_counts_are_compared_whatever_the_tolerance():
    assert "1 of 2 values" in differs(["a", None], ["a", "b"], tolerance=1)
    assert differs([1.0], [1.0, 1.0], tolerance=1) == "had 1 row, and now has 2"


def test_a_tolerance_is_relative_above_one_and_forgives_the_search():
    assert differs([1000.0, 0.0], [1000.9, 0.0009], tolerance=1e-3) is None
    assert differs([1000.0], [1001.1], tolerance=1e-3)
    fits = [pa.table({"member": [7], "evaluations": [count]}) for count in (80, 95)]
    assert first_difference(*fits, tolerance=1e-3) is None
    assert "For member 7, it was 80 and is now 95" in first_difference(*fits, tolerance=0)


def status(f_ratio):
    return Headline(dict.fromkeys(QUANTITIES) | {"f_over_reference": f_ratio}, "t_whole", None)


def test_what_refits_do_not_explain_becomes_steps_of_its_own():
    steps = [Step(["landings"], status(2.0))]
    bridge = Bridge.between(["a", "b"], [status(1.0), status(1.75)], status(1.25), steps, [])
    assert [effect["f_over_reference"] for effect in bridge.effects] == [0.25, 0.75, -0.25]
    assert bridge.main_cause("f_over_reference").changes == ["landings"]
    assert bridge.quantities == ["f_over_reference"]
