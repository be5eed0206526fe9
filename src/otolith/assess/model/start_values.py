"""Start values that depend on the data: the stock's scale, each F, and catchability."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.model.layout import Model, SeriesCells
from otolith.assess.model.settings import Estimated

_ROUNDS = 12
# The stock starts large enough that the heaviest F of any fleet is about this. A search that
# begins with too many fish is far safer than one that begins with too few.
_HEAVIEST_F = 0.15
_LARGEST_LOG_F = 1.0
_LOG_OF_ANY_NUMBER = 600.0


def complete_start_values(model: Model) -> None:
    """Set the start of each such parameter for which the stock file gives none."""
    cells = model.start
    open_starts = {one.path: one for one in model.parameters.entries if not one.start_is_given}
    log_r0 = open_starts.get("recruitment.log_r0")
    log_f = _open_parameters(model, open_starts, "log_f")
    model.program.run(cells)

    for round_number in range(_ROUNDS if log_f or log_r0 else 0):
        if log_r0 and log_f and round_number < _ROUNDS - 3:
            needed = max((cells[one.cells] + _shortfall(cells, of)).max() for one, of in log_f)
            _shift(cells, log_r0, (needed - np.log(_HEAVIEST_F)) * (0.5 if round_number else 1.0))
        elif log_r0 and not log_f:
            removals = [series for series in model.series if series.kind != "index"]
            _shift(cells, log_r0, max((_shortfall(cells, of).mean() for of in removals), default=0))
        model.program.run(cells)
        for parameter, series in log_f:
            headroom = _LARGEST_LOG_F - cells[parameter.cells]
            _shift(cells, parameter, np.minimum(_shortfall(cells, series), headroom))
        model.program.run(cells)

    for parameter, series in _open_parameters(model, open_starts, "log_q"):
        # In full, since an index may be on any scale.
        _shift(cells, parameter, _shortfall(cells, series, _LOG_OF_ANY_NUMBER).mean())
    model.program.run(cells)


def _open_parameters(
    model: Model, open_starts: dict[str, Estimated], key: str
) -> list[tuple[Estimated, SeriesCells]]:
    paths = {f"{series.path}.{key}": series for series in model.series}
    return [(open_starts[path], series) for path, series in paths.items() if path in open_starts]


def _shortfall(cells: Floats, series: SeriesCells, most: float = 30.0) -> Floats:
    """Log of observed over predicted."""
    log_ratios = np.log(cells[series.observed] / cells[series.predicted])
    return np.nan_to_num(log_ratios).clip(-most, most)


def _shift(cells: Floats, parameter: Estimated, change: Floats | float) -> None:
    cells[parameter.cells] = (cells[parameter.cells] + change).clip(*parameter.bounds)
