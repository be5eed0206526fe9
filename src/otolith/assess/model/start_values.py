"""Start values that depend on the data: the stock's scale, each F, and catchability."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.model.parameters import Parameter
from otolith.assess.model.series import Series
from otolith.assess.model.solution import Solution

_ROUNDS = 12
# The stock starts large enough that the heaviest F of any fleet is about this. A search that
# begins with too many fish is far safer than one that begins with too few.
_HEAVIEST_F = 0.15
_LARGEST_LOG_F = 1.0
_LOG_OF_ANY_NUMBER = 600.0


def complete_start_values(start: Solution) -> None:
    """Set, in place, each such parameter for which the stock file gives no start."""
    model = start.model
    open_starts = {one.path: one for one in model.parameters.entries if not one.start_is_given}
    log_r0 = open_starts.get("recruitment.log_r0")
    log_f = _open_parameters(model.series, open_starts, "log_f")
    start.recompute()
    for round_number in range(_ROUNDS if log_f or log_r0 else 0):
        if log_r0 and log_f and round_number < _ROUNDS - 3:
            needed = max((start[one.values] + _shortfall(start, of)).max() for one, of in log_f)
            _shift(start, log_r0, (needed - np.log(_HEAVIEST_F)) * (0.5 if round_number else 1.0))
        elif log_r0 and not log_f:
            removals = [series for series in model.series if series.kind != "index"]
            _shift(start, log_r0, max((_shortfall(start, of).mean() for of in removals), default=0))
        start.recompute()
        for parameter, series in log_f:
            headroom = _LARGEST_LOG_F - start[parameter.values]
            _shift(start, parameter, np.minimum(_shortfall(start, series), headroom))
        start.recompute()
    for parameter, series in _open_parameters(model.series, open_starts, "log_q"):
        # In full, since an index may be on any scale.
        _shift(start, parameter, _shortfall(start, series, _LOG_OF_ANY_NUMBER).mean())
    start.recompute()


def _open_parameters(
    all_series: list[Series], open_starts: dict[str, Parameter], key: str
) -> list[tuple[Parameter, Series]]:
    paths = {f"{series.path}.{key}": series for series in all_series}
    return [(open_starts[path], series) for path, series in paths.items() if path in open_starts]


def _shortfall(start: Solution, series: Series, most: float = 30.0) -> Floats:
    return start.log_shortfall(series.observed, series.predicted, most)


def _shift(start: Solution, parameter: Parameter, change: Floats | float) -> None:
    start[parameter.values] = (start[parameter.values] + change).clip(*parameter.bounds)
