"""Functions of recorded arrays. Each is one or a few of the engine's operations."""

from collections.abc import Callable, Sequence

import numpy as np

from otolith.assess.autodiff.engine.fused_years import StockRecruit
from otolith.assess.autodiff.engine.steps import Operation
from otolith.assess.autodiff.graph import Array, Graph, Operand
from otolith.assess.compiled import Integers

# Values within this of a tie have their maximum rounded off, which moves it by less than this.
KINK_ROUNDING = 1e-5


def exp(x: Array) -> Array:
    """e to the power of each element. It saturates beyond ±700."""
    return x.apply(Operation.EXP)


def log(x: Array) -> Array:
    """The natural logarithm of each element."""
    return x.apply(Operation.LOG)


def logistic(x: Array) -> Array:
    """1 / (1 + exp(-x))."""
    return x.apply(Operation.LOGISTIC)


def normal_cdf(x: Array) -> Array:
    """Φ(x), the standard normal distribution function."""
    return x.apply(Operation.NORMAL_CDF)


def square(x: Array) -> Array:
    """x², element by element."""
    x = x.packed()
    return x * x


def power(x: Array, exponent: Operand) -> Array:
    """x to the power `exponent`, as exp(exponent ln x), for positive x."""
    return exp(log(x) * exponent)


def log_rising(x: Array, count: Array) -> Array:
    """ln Γ(x + count) - ln Γ(x), for counts that are data."""
    return x.graph.record(Operation.LOG_RISING, x.shape, x, count, spare=x.size)


def _joined(join: Callable[[list[Integers]], Integers], parts: Sequence[Operand]) -> Array:
    graph = next(part.graph for part in parts if isinstance(part, Array))
    arrays = [graph.array(part) for part in parts]
    places = join([array.places for array in arrays])
    return Array(graph, places, any(array.varies for array in arrays))


def concatenate(parts: Sequence[Operand]) -> Array:
    """All the elements of all the parts, in one dimension. With no parts it is empty."""
    if not parts:
        return Array(Graph(), np.arange(0), varies=False)
    return _joined(lambda places: np.concatenate(places, axis=None), parts)


def stack_rows(parts: Sequence[Operand]) -> Array:
    """A matrix of the parts, which are rows or matrices, one below another."""
    return _joined(np.vstack, parts)


def where(condition: object, x: Operand, y: Operand) -> Array:
    """Elements of x where a condition on the model's structure holds, and else of y."""
    return _joined(lambda places: np.where(np.asarray(condition), *places), (x, y))


def sum_runs(x: Array, counts: Sequence[int] | Integers) -> Array:
    """The totals of consecutive runs of elements."""
    edges = np.concatenate(([0], np.cumsum(counts)))
    return x.graph.record(Operation.SUM_RUNS, (len(counts),), x, table=edges)


def total(x: Array) -> Array:
    """The sum of all the elements."""
    return x.graph.record(Operation.SUM_RUNS, (), x, table=np.array([0, x.size]))


def mean(x: Array) -> Array:
    """The mean of all the elements."""
    return total(x) / x.size


def row_sums(x: Array) -> Array:
    """The sum of each row of a matrix."""
    return sum_runs(x, np.full(x.shape[0], x.shape[1]))


def cumulative_sum(x: Array) -> Array:
    """Each element plus all those before it."""
    return x.cumsum()


def running_maxima(x: Array, rounding: float = KINK_ROUNDING) -> Array:
    """In each row, the largest element so far."""
    width, factors = x.shape[1], (rounding, 0.0)
    return x.graph.record(
        Operation.RUNNING_MAXIMA, x.shape, x, width=width, spare=x.size, factors=factors
    )


def row_maxima(x: Array, rounding: float = KINK_ROUNDING) -> Array:
    """The largest element of each row, smoothed where two lie within `rounding`."""
    return running_maxima(x, rounding)[:, -1]


def positive_part(x: Array) -> Array:
    """max(x, 0), with the kink rounded on the positive side so that zero stays zero."""
    floor = x.graph.array(0.0)
    pairs = _joined(
        lambda places: np.stack(np.broadcast_arrays(*places), axis=-1),
        (floor, x - KINK_ROUNDING),
    )
    return row_maxima(pairs.reshape(x.size, 2)).reshape(*x.shape)


def by_block(function: Callable[..., Array], *matrices: Array) -> Array:
    """A function of matrices of years by ages, computed once for each run of equal years."""
    years = max(len(matrix) for matrix in matrices)
    changes = np.zeros(years, bool)
    changes[0] = True
    for matrix in matrices:
        if len(matrix) > 1:
            changes[1:] |= (matrix.places[1:] != matrix.places[:-1]).any(axis=1)
    result = function(*(matrix[changes] if len(matrix) > 1 else matrix for matrix in matrices))
    return result[np.cumsum(changes) - 1]


def with_packed_rows(x: Array) -> Array:
    """The same matrix, with each row in consecutive places, as the operations on rows need."""
    if x.is_packed or (x.places[:, 1:] - x.places[:, :-1] == 1).all():
        return x
    return by_block(Array.packed, x)


def _row_pairs(x: Array, y: Array) -> tuple[Integers, tuple[Array, Array]]:
    x, y = with_packed_rows(x), with_packed_rows(y)
    table = np.empty((max(len(x), len(y)), 2), np.int64)
    table[:, 0], table[:, 1] = x.places[:, 0], y.places[:, 0]
    return table, (x, y)


def row_dots(x: Array, y: Array) -> Array:
    """The dot product of each row of x with that row of y. Either may have a single row."""
    table, reads = _row_pairs(x, y)
    shape, width = (len(table),), x.shape[1]
    return x.graph.record(Operation.ROW_DOTS, shape, table=table, reads=reads, width=width)


def proportions(x: Array, y: Array) -> Array:
    """x times y, with each row scaled to sum to one."""
    table, reads = _row_pairs(x, y)
    rows, width = len(table), x.shape[1]
    return x.graph.record(
        Operation.PROPORTIONS, (rows, width), table=table, reads=reads, width=width, spare=rows
    )


def sum_scaled_rows(factors: Array, rows: Array, targets: Integers, target_count: int) -> Array:
    """A matrix to whose row `targets[i]` is added `factors[i] * rows[i]`."""
    rows, width = with_packed_rows(rows), rows.shape[1]
    table = np.column_stack((targets * width, factors.places, rows.places[:, 0]))
    shape, reads = (target_count, width), (factors, rows)
    return rows.graph.record(
        Operation.SUM_SCALED_ROWS, shape, table=table, reads=reads, width=width
    )


def weighted_sum(factors: Array, rows: Array) -> Array:
    """The sum of the rows, each times its factor."""
    return sum_scaled_rows(factors, rows, np.zeros(len(rows), np.int64), 1).reshape(-1)


def fused_years(
    first_numbers: Array,
    survival: Array,
    spawning_per_fish: Array,
    alpha: Array,
    beta: Array,
    curve: StockRecruit,
    lag_years: int,
) -> tuple[Array, Array]:
    """The fast path of `dynamics.trajectory.through_years`, which describes it."""
    years, ages = survival.shape
    reads = tuple(x.packed() for x in (first_numbers, survival, spawning_per_fish, alpha, beta))
    spans = [x.places.item(0) + offset for x in reads for offset in (0, x.size)]
    table, number_count = np.array([curve, lag_years, *spans]), (years + 1) * ages
    out = survival.graph.record(
        Operation.FUSED_YEARS, (number_count + years,), table=table, reads=reads, width=ages
    )
    return out[:number_count].reshape(years + 1, ages), out[number_count:]
