"""The record of a model's steps, and the arrays whose arithmetic adds to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.autodiff.engine.objective import run
from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.autodiff.engine.steps import STEP, Operation, Steps
from otolith.assess.compiled import Floats, Integers

_NO_PLACES = np.empty(0, np.int64)
# Results begin on whole cache lines, relative to the first place.
_NUMBERS_PER_LINE = 8


@dataclass(frozen=True)
class Program:
    """A finished record."""

    steps: Steps
    # Only those that depend on a parameter and lead to the objective.
    search_steps: Steps
    tables: Places
    value_place: int
    # Whether the objective depends on each place.
    is_needed: Any

    def run(self, memory: Floats) -> None:
        """Compute every result from the parameters, settings and data in `memory`."""
        run(self.steps, self.tables, memory)


class Array:
    """An array whose values the engine will compute. It holds only the places of its numbers.

    Indexing and reshaping rearrange those places, and cost nothing when the model runs. It takes
    arithmetic, `np.exp`, `np.log` and a few more of NumPy's functions, so that one formula serves
    both recorded arrays and ordinary ones.
    """

    __slots__ = ("graph", "is_packed", "places", "varies")

    def __init__(self, graph: Graph, places: Any, varies: bool, is_packed: bool = False) -> None:
        self.graph = graph
        self.places: Integers = np.asarray(places)
        self.varies = varies
        # Whether its places are known to be consecutive.
        self.is_packed = is_packed or self.places.size == 1

    @property
    def shape(self) -> tuple[int, ...]:
        return self.places.shape

    @property
    def size(self) -> int:
        return self.places.size

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: Any) -> Array:
        return Array(self.graph, self.places[index], self.varies)

    def __setitem__(self, index: Any, value: Operand) -> None:
        """Puts other values at these positions. Steps that are already recorded keep the old."""
        other = self.graph.array(value)
        self.places = self.places.copy()
        self.places[index] = other.places
        self.varies, self.is_packed = self.varies or other.varies, self.size == 1

    def copy(self) -> Array:
        """One that can be assigned to without changing this one."""
        return self[...]

    def transpose(self) -> Array:
        return Array(self.graph, self.places.T, self.varies)

    def cumsum(self) -> Array:
        """Each element plus all those before it."""
        return self.graph.record(Operation.CUMULATIVE_SUM, self.shape, self)

    def reshape(self, *shape: int) -> Array:
        return Array(self.graph, self.places.reshape(shape), self.varies, self.is_packed)

    def broadcast_to(self, *shape: int) -> Array:
        if self.shape == shape:
            return self
        places = np.empty(shape, np.int64)
        places[...] = self.places
        return Array(self.graph, places, self.varies)

    def packed(self) -> Array:
        """The same values in consecutive places, copied there if need be."""
        if self.is_packed:
            return self
        places = self.places.ravel()
        if (places[1:] - places[:-1] == 1).all():
            return Array(self.graph, self.places, self.varies, is_packed=True)
        return self.graph.record(Operation.GATHER, self.shape, table=places, reads=(self,))

    def repeat(self, counts: Integers) -> Array:
        """Each element, as many times as its count."""
        edges = np.concatenate(([0], np.cumsum(counts)))
        return self.graph.record(Operation.REPEAT, (int(edges[-1]),), self, table=edges)

    def __add__(self, other: Operand) -> Array:
        return self._combine(Operation.ADD, other)

    def __sub__(self, other: Operand) -> Array:
        return self._combine(Operation.ADD, other, (1.0, -1.0))

    def __rsub__(self, other: Operand) -> Array:
        return self._combine(Operation.ADD, other, (-1.0, 1.0))

    def __mul__(self, other: Operand) -> Array:
        return self._combine(Operation.MULTIPLY, other)

    def __neg__(self) -> Array:
        return self * -1.0

    def __truediv__(self, other: Operand) -> Array:
        if isinstance(other, Array):
            return self * other.apply(Operation.RECIPROCAL)
        return self.__mul__(1 / other)

    def __rtruediv__(self, other: Operand) -> Array:
        reciprocal = self.apply(Operation.RECIPROCAL)
        return reciprocal if isinstance(other, int) and other == 1 else reciprocal * other

    def __matmul__(self, other: Operand) -> Array:
        """A matrix, or one row, times a matrix."""
        y = self.graph.array(other)
        shape, spare = (*self.shape[:-1], y.shape[1]), max(self.size, y.size)
        product = Operation.MATRIX_PRODUCT
        return self.graph.record(product, shape, self, y, width=self.shape[-1], spare=spare)

    __radd__ = __add__
    __rmul__ = __mul__

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> Any:
        """NumPy calls this for its functions of an `Array`, and for arithmetic with its own."""
        if method != "__call__" or options or ufunc not in _UFUNCS:
            return NotImplemented
        return _UFUNCS[ufunc](*operands)

    def apply(self, function: Operation) -> Array:
        """A function of each element."""
        return self.graph.record(function, self.shape, self, spare=self.size)

    def _combine(
        self, operation: Operation, other: Operand, factors: tuple[float, float] = (1.0, 1.0)
    ) -> Array:
        x, y = self, self.graph.array(other)
        shape = x.shape if x.shape == y.shape else np.broadcast(x.places, y.places).shape
        if x.size == 1:
            x, y, factors = y, x, factors[::-1]
        y = y if y.size == 1 else y._spread(shape)
        return self.graph.record(operation, shape, x._spread(shape), y, factors=factors)

    def _spread(self, shape: tuple[int, ...]) -> Array:
        if self.shape == shape or (self.shape == shape[1:] and shape[0] == 1):
            return self
        if self.shape == (shape[0], 1):
            return self.repeat(np.full(shape[0], shape[1]))
        return self.broadcast_to(*shape)


Operand = Array | Floats | Integers | float

_UFUNCS: dict[np.ufunc, Callable[..., Array]] = {
    np.exp: lambda x: x.apply(Operation.EXP),
    np.log: lambda x: x.apply(Operation.LOG),
    np.log1p: lambda x: (x + 1).apply(Operation.LOG),
    np.add: lambda x, y: x + y if isinstance(x, Array) else y + x,
    np.multiply: lambda x, y: x * y if isinstance(x, Array) else y * x,
    np.subtract: lambda x, y: x - y if isinstance(x, Array) else y.__rsub__(x),
    np.divide: lambda x, y: x / y if isinstance(x, Array) else y.__rtruediv__(x),
    np.matmul: lambda x, y: x @ y if isinstance(x, Array) else y.graph.array(x) @ y,
}


class Graph:
    """Collects steps, and the first values of the places that no step computes."""

    def __init__(self) -> None:
        self._memory_size = 0
        self._first_values: list[tuple[int, Floats]] = []
        self._numbers: dict[float, Array] = {}
        self._steps: list[tuple[float, ...]] = []
        self._reads: list[tuple[Array, ...]] = []
        self._tables: list[Integers] = [_NO_PLACES]
        self._table_length = 0

    def given(self, values: ArrayLike, varies: bool = False) -> Array:
        """An array of data or settings or, if they vary in the search, parameters."""
        numbers = np.asarray(values, dtype=np.float64)
        self._first_values.append((self._memory_size, numbers.ravel()))
        return self._allocate(numbers.shape, numbers.size, varies)

    def array(self, operand: Operand) -> Array:
        """The operand itself if it is recorded, and else a constant with its values."""
        if isinstance(operand, Array):
            return operand
        if not isinstance(operand, int | float):
            return self.given(operand)
        if operand not in self._numbers:
            self._numbers[operand] = self.given(operand)
        return self._numbers[operand]

    def record(
        self,
        operation: Operation,
        shape: tuple[int, ...],
        *operands: Array,
        table: Integers = _NO_PLACES,
        reads: tuple[Array, ...] = (),
        width: int = 0,
        spare: int = 0,
        factors: tuple[float, float] = (1.0, 1.0),
    ) -> Array:
        """Add a step, and return its result, which has this `shape`.

        Up to two `operands` reach the kernel as `x` and `y`. Any more go by their places in
        `table`, and must be listed in `reads`. The kernel also gets `width`, the two `factors`,
        and `spare` numbers of working room that last until its reverse pass.
        """
        operands = tuple(operand.packed() for operand in operands)
        reads += operands
        spans = [0] * 6
        for slot, operand in enumerate(operands):
            first = operand.places.item(0)
            end = first + operand.size
            spans[3 * slot : 3 * slot + 3] = first, end, end if operand.varies else first

        size = 1
        for length in shape:
            size *= length
        if size >= _NUMBERS_PER_LINE:
            self._memory_size += -self._memory_size % _NUMBERS_PER_LINE
        out = self._memory_size
        result = self._allocate(shape, size, any(array.varies for array in reads))
        self._memory_size += spare

        table_span = self._table_length, self._table_length + table.size
        if table.size:
            self._tables.append(table.ravel())
            self._table_length += table.size
        step = operation.value, out, out + size, self._memory_size, *spans, *table_span, width
        self._steps.append((*step, *factors))
        self._reads.append(reads)
        return result

    def finish(self, objective: Array) -> tuple[Program, Floats]:
        """The program, and a memory that holds all the given values.

        Nothing more can be recorded, but arrays still say where their values lie.
        """
        is_needed = np.zeros(self._memory_size, bool)
        is_needed[objective.places] = True
        in_search = np.zeros(len(self._steps), bool)
        for place in range(len(self._steps) - 1, -1, -1):
            varying = [array for array in self._reads[place] if array.varies]
            if varying and is_needed[slice(*self._steps[place][1:3])].any():
                in_search[place] = True
                for array in varying:
                    is_needed[array.places] = True

        memory = np.zeros(self._memory_size)
        for first, values in self._first_values:
            memory[first : first + values.size] = values
        steps = np.array(self._steps, dtype=STEP)
        tables = np.concatenate(self._tables).astype(np.uint32)
        # Arrays keep their graph, and would carry all this to every worker.
        vars(self).clear()
        return Program(steps, steps[in_search], tables, objective.places.item(), is_needed), memory

    def _allocate(self, shape: tuple[int, ...], size: int, varies: bool) -> Array:
        places = np.arange(self._memory_size, self._memory_size + size).reshape(shape)
        self._memory_size += size
        return Array(self, places, varies, is_packed=True)
