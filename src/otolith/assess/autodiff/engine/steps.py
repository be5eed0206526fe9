"""Steps, and the passes that run them forwards and backwards."""

from enum import IntEnum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from otolith.assess.autodiff.engine import elementwise, fused_years, rearranging, rows
from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.compiled import Floats, kernel


class Operation(IntEnum):
    """What a step can do. Each has a branch in `forward`, and a way back in `reverse`."""

    ADD = auto()
    MULTIPLY = auto()
    GATHER = auto()
    SUM_RUNS = auto()
    REPEAT = auto()
    CUMULATIVE_SUM = auto()
    RUNNING_MAXIMA = auto()
    ROW_DOTS = auto()
    SUM_SCALED_ROWS = auto()
    PROPORTIONS = auto()
    MATRIX_PRODUCT = auto()
    FUSED_YEARS = auto()
    EXP = auto()
    LOG = auto()
    RECIPROCAL = auto()
    LOGISTIC = auto()
    NORMAL_CDF = auto()
    LOG_RISING = auto()


# The result fills memory `out` to `out_end`, and spare room follows it up to `spare_end`. An
# operand that needs no derivative has an empty adjoint: its `d_x_end` equals its `x`.
_PLACES = "operation out out_end spare_end x x_end d_x_end y y_end d_y_end table table_end"
STEP = np.dtype(
    [(name, np.uint32) for name in _PLACES.split()]
    + [("width", np.int64), ("x_factor", np.float64), ("y_factor", np.float64)],
    align=True,
)
Steps = NDArray[Any]


@kernel
def forward(steps: Steps, tables: Places, memory: Floats) -> None:
    """Run the steps in order, each from its operands in `memory` to its result there."""
    for place in range(steps.size):
        step = steps[place]
        operation, width = step["operation"], step["width"]
        x, y = memory[step["x"] : step["x_end"]], memory[step["y"] : step["y_end"]]
        out = memory[step["out"] : step["out_end"]]
        spare = memory[step["out_end"] : step["spare_end"]]
        table = tables[step["table"] : step["table_end"]]

        if operation == Operation.ADD:
            elementwise.add(x, y, step["x_factor"], step["y_factor"], out)
        elif operation == Operation.MULTIPLY:
            elementwise.multiply(x, y, out)
        elif operation == Operation.GATHER:
            rearranging.gather(memory, table, out)
        elif operation == Operation.SUM_RUNS:
            rearranging.sum_runs(x, table, out)
        elif operation == Operation.REPEAT:
            rearranging.repeat(x, table, out)
        elif operation == Operation.CUMULATIVE_SUM:
            rearranging.cumulative_sum(x, out)
        elif operation == Operation.RUNNING_MAXIMA:
            rearranging.running_maxima(x, width, step["x_factor"], out, spare)
        elif operation == Operation.ROW_DOTS:
            rows.row_dots(memory, table, width, out)
        elif operation == Operation.SUM_SCALED_ROWS:
            rows.sum_scaled_rows(memory, table, width, out)
        elif operation == Operation.PROPORTIONS:
            rows.proportions(memory, table, width, out, spare)
        elif operation == Operation.MATRIX_PRODUCT:
            rows.matrix_product(x, y, width, out)
        elif operation == Operation.FUSED_YEARS:
            fused_years.run_years(memory, table, width, out)
        elif operation == Operation.EXP:
            elementwise.exp(x, out, spare)
        elif operation == Operation.LOG:
            elementwise.log(x, out, spare)
        elif operation == Operation.RECIPROCAL:
            elementwise.reciprocal(x, out, spare)
        elif operation == Operation.LOGISTIC:
            elementwise.logistic(x, out, spare)
        elif operation == Operation.NORMAL_CDF:
            elementwise.normal_cdf(x, out, spare)
        elif operation == Operation.LOG_RISING:
            elementwise.log_rising(x, y, out, spare)


@kernel
def reverse(steps: Steps, tables: Places, memory: Floats, adjoints: Floats) -> None:
    """Pass each result's adjoint back to its operands, and clear it for the next pass."""
    for place in range(steps.size - 1, -1, -1):
        step = steps[place]
        operation, width = step["operation"], step["width"]
        x, y = memory[step["x"] : step["x_end"]], memory[step["y"] : step["y_end"]]
        d_x, d_y = adjoints[step["x"] : step["d_x_end"]], adjoints[step["y"] : step["d_y_end"]]
        out, d_out = memory[step["out"] : step["out_end"]], adjoints[step["out"] : step["out_end"]]
        spare = memory[step["out_end"] : step["spare_end"]]
        table = tables[step["table"] : step["table_end"]]

        if operation == Operation.ADD:
            elementwise.add_reverse(d_x, d_y, step["x_factor"], step["y_factor"], d_out)
        elif operation == Operation.MULTIPLY:
            elementwise.multiply_reverse(x, y, d_x, d_y, d_out)
        elif operation == Operation.GATHER:
            rearranging.gather_reverse(adjoints, table, d_out)
        elif operation == Operation.SUM_RUNS:
            rearranging.sum_runs_reverse(d_x, table, d_out)
        elif operation == Operation.REPEAT:
            rearranging.repeat_reverse(d_x, table, d_out)
        elif operation == Operation.CUMULATIVE_SUM:
            rearranging.cumulative_sum_reverse(d_x, d_out)
        elif operation == Operation.RUNNING_MAXIMA:
            rearranging.running_maxima_reverse(d_x, spare, d_out)
        elif operation == Operation.ROW_DOTS:
            rows.row_dots_reverse(memory, adjoints, table, width, d_out)
        elif operation == Operation.SUM_SCALED_ROWS:
            rows.sum_scaled_rows_reverse(memory, adjoints, table, width, d_out)
        elif operation == Operation.PROPORTIONS:
            rows.proportions_reverse(memory, adjoints, table, width, out, spare, d_out)
        elif operation == Operation.MATRIX_PRODUCT:
            rows.matrix_product_reverse(x, y, d_x, d_y, width, spare, d_out)
        elif operation == Operation.FUSED_YEARS:
            fused_years.run_years_reverse(memory, adjoints, table, width, out, d_out)
        else:
            elementwise.function_reverse(spare, d_x, d_out)
        elementwise.fill(d_out, 0.0)
