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
    try:
        return _value(ast.parse(formula.strip(), mode="eval").body, lookup)
    except FormulaError:
        raise
    except SyntaxError:
        raise FormulaError(f"'{formula}' is not a formula; check its brackets.") from None
    except (ArithmeticError, IndexError, TypeError, ValueError) as error:
        raise FormulaError(f"'{formula}' cannot be computed: {error}.") from None


def _value(node: ast.expr, lookup: Lookup) -> Any:
    match node:
        case ast.Constant(value=int() | float() as constant):
            return float(constant)
        case ast.Name(id=name):
            return lookup(name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_number(operand, lookup)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_number(left, lookup), _number(right, lookup))
        case ast.Subscript(value=vector, slice=position):
            values, place = _value(vector, lookup), _number(position, lookup)
            if place not in range(1, len(values) + 1):
                raise IndexError(f"positions run from 1 to {len(values)}")
            return values[int(place) - 1]
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name not in _FUNCTIONS:
                raise FormulaError(f"there is no function '{name}'. {suggest(name, _FUNCTIONS)}")
            return _FUNCTIONS[name](*(_value(argument, lookup) for argument in arguments))
    raise FormulaError(
        f"'{ast.unparse(node)}' is not allowed. A formula holds names, numbers, + - * /, "
        f"a position such as [1], and the functions {', '.join(_FUNCTIONS)}."
    )


def _number(node: ast.expr, lookup: Lookup) -> float:
    value = _value(node, lookup)
    if not isinstance(value, int | float):
        written = ast.unparse(node)
        raise FormulaError(f"'{written}' holds several numbers. Pick one, as in {written}[1].")
    return value
