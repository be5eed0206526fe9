"""The .rdat format: an R expression that `dget` reads as a list."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_WIDTH = 100


@dataclass(frozen=True)
class NamedVector:
    values: Mapping[Any, float]


@dataclass(frozen=True)
class Matrix:
    values: ArrayLike
    rows: Sequence[float]
    columns: Sequence[float]


@dataclass(frozen=True)
class DataFrame:
    columns: Mapping[str, ArrayLike]
    rows: Sequence[float]


def rdat_text(content: Mapping[str, Any]) -> str:
    """The file for these elements. It is plain ASCII, so R reads it alike in every locale."""
    return f"### Written by Otolith. Read it into R with dget().\n\n{_expression(content)}\n"


def _expression(value: Any) -> str:
    match value:
        case str():
            return _string(value)
        case NamedVector(values):
            return _structure(_numbers(list(values.values())), names=_strings(values))
        case Matrix(values, rows, columns):
            return _structure(
                _numbers(np.ravel(values, order="F")),
                dim=f"c({len(rows)}L, {len(columns)}L)",
                dimnames=f"list({_strings(rows)},\n{_strings(columns)})",
            )
        case DataFrame(columns, rows):
            attributes = {"row.names": _strings(rows), "class": '"data.frame"'}
            return _list({name: _numbers(column) for name, column in columns.items()}, attributes)
        case Mapping():
            return _list({name: _expression(element) for name, element in value.items()}, {})
    return _number(value)


def _list(elements: Mapping[str, str], attributes: Mapping[str, str]) -> str:
    # Names go in an attribute: written as arguments, R would pass them through the locale.
    body = ",\n".join(f"# {_string(name)[1:-1]}\n{text}" for name, text in elements.items())
    return _structure(f"list(\n{body})", names=_strings(elements), **attributes)


def _structure(data: str, **attributes: str) -> str:
    listed = "".join(f",\n{name} = {value}" for name, value in attributes.items())
    return f"structure({data}{listed})"


def _number(value: float) -> str:
    return f"{value:.15g}" if math.isfinite(value) else "NA_real_"


def _numbers(values: ArrayLike) -> str:
    listed = ", ".join(map(_number, np.asarray(values, dtype=float).tolist()))
    return f"c({textwrap.fill(listed, _WIDTH, break_on_hyphens=False)})" if listed else "numeric()"


def _strings(values: Iterable[str | float]) -> str:
    texts = [_string(value if isinstance(value, str) else f"{value:g}") for value in values]
    lines = (", ".join(texts[at : at + 8]) for at in range(0, len(texts), 8))
    return "c(" + ",\n".join(lines) + ")" if texts else "character()"


def _string(text: str) -> str:
    return '"' + "".join(map(_escaped, text)) + '"'


def _escaped(character: str) -> str:
    if character in '"\\':
        return f"\\{character}"
    if " " <= character <= "~":
        return character
    # R's strings can hold neither a NUL nor half of a surrogate pair.
    is_valid = character != "\0" and not "\ud800" <= character <= "\udfff"
    return f"\\U{{{ord(character) if is_valid else 0xFFFD:x}}}"
