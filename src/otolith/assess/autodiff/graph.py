"""The record of a model's steps, and the arrays whose arithmetic adds to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from otolith.assess.autodiff.engine.objective import run
from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.autodiff.engine.steps import STEP, Operation, Steps
from otolith.assess.compiled import Floats, Integers

_NO_CELLS = np.empty(0, np.int64)
# Results begin on whole cache lines, relative to the first cell.
_CELLS_PER_LINE = 8


@dataclass(frozen=True)
class Program:
    """A finished record."""

    steps: Steps
    # Only those that depend on a parameter and lead to the objective.
    search_steps: Steps
    tables: Places
    value_cell: int
    # The cells that the objective depends on.
    is_needed: Any

    def run(self, cells: Floats) -> None:
        """Compute every result from the parameters, settings and data in `cells`."""
        run(self.steps, self.tables, cells)


class Array:
    """An array whose values the engine will compute. It holds only the places of its cells.

    Indexing and reshaping rearrange those places, and cost nothing when the model runs.
    """

    __slots__ = ("graph", "is_packed", "places", "varies")
    # Makes NumPy defer to the reflected operators below.
    __array_ufunc__ = None

    def __init__(self, graph: Graph, places: Any, varies: bool, is_packed: bool = False) -> None:
        self.graph = graph
        self.places: Integers = np.asarray(places)
        self.varies = varies
        # Whether its cells are known to be consecutive.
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

    def reshape(self, *shape: int) -> Array:
        return Array(self.graph, self.places.reshape(shape), self.varies, self.is_packed)

    def broadcast_to(self, *shape: int) -> Array:
        if self.shape == shape:
            return self
        places = np.empty(shape, np.int64)
        places[...] = self.places
        return Array(self.graph, places, self.varies)

    def packed(self) -> Array:
        """The same values in consecutive cells, copied there if need be."""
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

    __radd__ = __add__
    __rmul__ = __mul__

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


class Graph:
    """Collects steps, and the first values of the cells that no step computes."""

    def __init__(self) -> None:
        self._cell_count = 0
        self._first_values: list[tuple[int, Floats]] = []
        self._numbers: dict[float, Array] = {}
        self._steps: list[tuple[float, ...]] = []
        self._reads: list[tuple[Array, ...]] = []
        self._tables: list[Integers] = [_NO_CELLS]
        self._table_length = 0

    def given(self, values: ArrayLike, varies: bool = False) -> Array:
        """Cells that hold data or settings or, if they vary in the search, parameters."""
        numbers = np.asarray(values, dtype=np.float64)
        self._first_values.append((self._cell_count, numbers.ravel()))
        return self._allocate(numbers.shape, numbers.size, varies)

    def array(self, operand: Operand) -> Array:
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
        table: Integers = _NO_CELLS,
        reads: tuple[Array, ...] = (),
        width: int = 0,
        spare: int = 0,
        factors: tuple[float, float] = (1.0, 1.0),
    ) -> Array:
        """Add a step. `reads` are the arrays that its table points to."""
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
        if size >= _CELLS_PER_LINE:
            self._cell_count += -self._cell_count % _CELLS_PER_LINE
        out = self._cell_count
        result = self._allocate(shape, size, any(array.varies for array in reads))
        self._cell_count += spare

        table_span = self._table_length, self._table_length + table.size
        if table.size:
            self._tables.append(table.ravel())
            self._table_length += table.size
        step = operation.value, out, out + size, self._cell_count, *spans, *table_span, width
        self._steps.append((*step, *factors))
        self._reads.append(reads)
        return result

    def finish(self, objective: Array) -> tuple[Program, Floats]:
        """The program, and cells that hold all the given values."""
        is_needed = np.zeros(self._cell_count, bool)
        is_needed[objective.places] = True
        in_search = np.zeros(len(self._steps), bool)
        for place in range(len(self._steps) - 1, -1, -1):
            varying = [array for array in self._reads[place] if array.varies]
            if varying and is_needed[slice(*self._steps[place][1:3])].any():
                in_search[place] = True
                for array in varying:
                    is_needed[array.places] = True

        cells = np.zeros(self._cell_count)
        for first, values in self._first_values:
            cells[first : first + values.size] = values
        steps = np.array(self._steps, dtype=STEP)
        tables = np.concatenate(self._tables).astype(np.uint32)
        return Program(steps, steps[in_search], tables, objective.places.item(), is_needed), cells

    def _allocate(self, shape: tuple[int, ...], size: int, varies: bool) -> Array:
        places = np.arange(self._cell_count, self._cell_count + size).reshape(shape)
        self._cell_count += size
        return Array(self, places, varies, is_packed=True)
