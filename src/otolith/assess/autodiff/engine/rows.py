"""Operations on rows of ages.

A table gives the first place of each row, so that the years of a selectivity block share one
row rather than each holding a copy.
"""

import numpy as np

from otolith.assess.autodiff.engine.elementwise import add_scaled, dot, fill
from otolith.assess.autodiff.engine.rearranging import Places
from otolith.assess.compiled import Floats, allocating_kernel, inline_kernel, kernel, summing_kernel


@summing_kernel
def _row_dot(memory: Floats, first: int, other: Floats, other_first: int, width: int) -> float:
    result = 0.0
    for age in range(width):
        result += memory[first + age] * other[other_first + age]
    return result


@inline_kernel
def _add_scaled_row(
    out: Floats, out_first: int, factor: float, memory: Floats, first: int, width: int
) -> None:
    for age in range(width):
        out[out_first + age] += factor * memory[first + age]


@kernel
def row_dots(memory: Floats, table: Places, width: int, out: Floats) -> None:
    """The dot product of each pair of rows, such as numbers at age and selectivity."""
    for pair in range(out.size):
        out[pair] = _row_dot(memory, table[2 * pair], memory, table[2 * pair + 1], width)


@kernel
def row_dots_reverse(
    memory: Floats, adjoints: Floats, table: Places, width: int, d_out: Floats
) -> None:
    for pair in range(d_out.size):
        left, right = table[2 * pair], table[2 * pair + 1]
        _add_scaled_row(adjoints, left, d_out[pair], memory, right, width)
        _add_scaled_row(adjoints, right, d_out[pair], memory, left, width)


@kernel
def sum_scaled_rows(memory: Floats, table: Places, width: int, out: Floats) -> None:
    """Rows times factors, each added to a row of the result: F at age from each fleet's F."""
    fill(out, 0.0)
    for term in range(table.size // 3):
        target, factor, row = table[3 * term], table[3 * term + 1], table[3 * term + 2]
        _add_scaled_row(out, target, memory[factor], memory, row, width)


@kernel
def sum_scaled_rows_reverse(
    memory: Floats, adjoints: Floats, table: Places, width: int, d_out: Floats
) -> None:
    for term in range(table.size // 3):
        target, factor, row = table[3 * term], table[3 * term + 1], table[3 * term + 2]
        adjoints[factor] += _row_dot(memory, row, d_out, target, width)
        _add_scaled_row(adjoints, row, memory[factor], d_out, target, width)


@kernel
def proportions(memory: Floats, table: Places, width: int, out: Floats, scale: Floats) -> None:
    """The product of each pair of rows, scaled to sum to one."""
    for pair in range(table.size // 2):
        left, right, row = table[2 * pair], table[2 * pair + 1], out[pair * width :]
        scale[pair] = factor = 1 / _row_dot(memory, left, memory, right, width)
        for age in range(width):
            row[age] = memory[left + age] * memory[right + age] * factor


@kernel
def proportions_reverse(
    memory: Floats,
    adjoints: Floats,
    table: Places,
    width: int,
    out: Floats,
    scale: Floats,
    d_out: Floats,
) -> None:
    for pair in range(table.size // 2):
        left, right = table[2 * pair], table[2 * pair + 1]
        d_row, factor = d_out[pair * width : (pair + 1) * width], scale[pair]
        d_mean = dot(d_row, out[pair * width :])
        for age in range(width):
            adjoints[left + age] += (d_row[age] - d_mean) * factor * memory[right + age]
        for age in range(width):
            adjoints[right + age] += (d_row[age] - d_mean) * factor * memory[left + age]


@allocating_kernel
def matrix_product(x: Floats, y: Floats, inner: int, out: Floats) -> None:
    """x times y, where x has `inner` columns. Matrices lie row after row."""
    rows, columns = x.size // inner, y.size // inner
    np.dot(x.reshape(rows, inner), y.reshape(inner, columns), out.reshape(rows, columns))


@allocating_kernel
def matrix_product_reverse(
    x: Floats, y: Floats, d_x: Floats, d_y: Floats, inner: int, spare: Floats, d_out: Floats
) -> None:
    rows, columns = x.size // inner, y.size // inner
    d_product = d_out.reshape(rows, columns)
    if d_x.size:
        np.dot(d_product, y.reshape(inner, columns).T, spare[: x.size].reshape(rows, inner))
        add_scaled(d_x, 1.0, spare)
    if d_y.size:
        np.dot(x.reshape(rows, inner).T, d_product, spare[: y.size].reshape(inner, columns))
        add_scaled(d_y, 1.0, spare)
