"""Arithmetic on the items of a bam.dat, for the sizes in a layout and the values in a wiring.

Python's parser reads a formula, and only the kinds of node handled here are computed.
"""

import ast
import math
import operator
from collections.abc import Callable
from statistics import fmean, geometric_mean
from typing import Any

from otolith.schemas.errors import suggest

Lookup = Callable[[str], Any]

MAX_CHARACTERS = 50_000
# Operations that wait on one another, as the terms of a sum do.
MAX_OPERATIONS = 500
# Names that are defined by other names.
MAX_DEFINITION_DEPTH = 120
_SHOWN_CHARACTERS = 80


class FormulaError(ValueError):
    """A formula that cannot be computed. The caller knows where it was written."""


def _last(values: list[float], count: float) -> list[float]:
    if not 1 <= count <= len(values):
        raise ValueError(f"there are not {count:g} values")
    return values[-int(count) :]


def _pair(years: list[float], values: list[float]) -> dict[int, float]:
    return {int(year): values[place] for place, year in enumerate(years)}


_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": math.exp,
    "log": math.log,
    "sum": math.fsum,
    "mean": fmean,
    "geomean": geometric_mean,
    "last": _last,
    "pair": _pair,
}


def compute(formula: str, lookup: Lookup) -> Any:
    """The formula's value, with each name in it given by `lookup`."""
    formula = formula.strip()
    values: dict[ast.expr, Any] = {}
    try:
        for node in _in_order(formula):
            values[node] = value = _value(node, values, lookup, formula)
    except FormulaError:
        raise
    except SyntaxError:
        raise FormulaError(f"'{_shown(formula)}' is not a formula; check its brackets.") from None
    except (ArithmeticError, IndexError, KeyError, TypeError, ValueError) as error:
        raise FormulaError(f"'{_shown(formula)}' cannot be computed: {error}.") from None
    if isinstance(value, float) and not math.isfinite(value):
        raise FormulaError(f"'{_shown(formula)}' cannot be computed: the result is too large.")
    return value


def _shown(formula: str) -> str:
    return formula if len(formula) <= _SHOWN_CHARACTERS else f"{formula[:_SHOWN_CHARACTERS]}..."


def _written(node: ast.expr, formula: str) -> str:
    return _shown(ast.get_source_segment(formula, node) or formula)


def _in_order(formula: str) -> list[ast.expr]:
    """The formula's parts, each after those that it needs."""
    too_long = FormulaError(
        f"'{_shown(formula)}' is too long. A formula may have {MAX_CHARACTERS:,} characters, and "
        f"{MAX_OPERATIONS} operations in a row. Use sum(), or name its parts under template.define."
    )
    if len(formula) > MAX_CHARACTERS:
        raise too_long
    try:
        waiting = [(ast.parse(formula, mode="eval").body, 0)]
    except (MemoryError, RecursionError):  # How Python's parser says that it is too deep.
        raise too_long from None
    parts = []
    while waiting:
        node, depth = waiting.pop()
        if depth > MAX_OPERATIONS:
            raise too_long
        parts.append(node)
        waiting += [(operand, depth + 1) for operand in _operands(node, formula)]
    return parts[::-1]


def _operands(node: ast.expr, formula: str) -> list[ast.expr]:
    match node:
        case ast.Constant(value=int() | float()) | ast.Name():
            return []
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return [operand]
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return [left, right]
        case ast.Subscript(value=vector, slice=position):
            return [vector, position]
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name not in _FUNCTIONS:
                raise FormulaError(f"there is no function '{name}'. {suggest(name, _FUNCTIONS)}")
            return arguments
    raise FormulaError(
        f"'{_written(node, formula)}' is not allowed. A formula holds names, numbers, + - * /, "
        f"a position such as [1], and the functions {', '.join(_FUNCTIONS)}."
    )


def _value(node: Any, values: dict[ast.expr, Any], lookup: Lookup, formula: str) -> Any:
    def number(operand: ast.expr) -> float:
        if not isinstance(value := values[operand], int | float):
            written = _written(operand, formula)
            raise FormulaError(f"'{written}' holds several numbers. Pick one, as in {written}[1].")
        return value

    match node:
        case ast.Constant(value=int() | float() as constant):
            return float(constant)
        case ast.Name():
            return lookup(node.id)
        case ast.UnaryOp():
            return -number(node.operand)
        case ast.BinOp():
            return _OPERATORS[type(node.op)](number(node.left), number(node.right))
        case ast.Subscript():
            vector, place = values[node.value], number(node.slice)
            if place not in range(1, len(vector) + 1):
                raise IndexError(f"positions run from 1 to {len(vector)}")
            return vector[int(place) - 1]
    return _FUNCTIONS[node.func.id](*(values[argument] for argument in node.args))
