"""Pydantic's errors, in the words of the stock file."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, Tag
from pydantic_core import ErrorDetails

from otolith.schemas.errors import suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.curves import FORM_NAMES
from otolith.schemas.stock.paths import over_limit
from otolith.schemas.words import quoted
from otolith.stock_file.document import Mistake, Node

Location = Sequence[str | int]

_KEYS_EXPECTED = "Give settings here, as `key: value` lines indented under this one."
_LIST_EXPECTED = "Give a list in square brackets, such as [1, 2]."
_REMEDIES = {
    "bool_parsing": "Write true or false.",
    "bool_type": "Write true or false.",
    "dict_type": _KEYS_EXPECTED,
    "finite_number": "Write a finite number.",
    "float_parsing": "Write a number, with a point as its decimal mark and no other marks.",
    "float_type": "Write one number.",
    "int_from_float": "Write a whole number.",
    "int_parsing": "Write a whole number.",
    "int_type": "Write one whole number.",
    "list_type": _LIST_EXPECTED,
    "model_type": _KEYS_EXPECTED,
    "string_pattern_mismatch": "A name cannot be empty or hold a dot.",
    "string_type": "Write one word or phrase.",
    "tuple_type": _LIST_EXPECTED,
}


def keys_of(location: Location) -> list[str]:
    """The location without the marks that pydantic adds for shapes and keys."""
    return [str(part) for part in location if not _is_tag(part) and part != "[key]"]


def describe(errors: list[ErrorDetails], root: Node) -> Iterator[Mistake]:
    """Each of pydantic's `errors` as a mistake with a remedy, at its line in the file `root`.

    A key that is misspelt is not also called missing.
    """
    meant = {
        (*error["loc"][:-1], match)
        for error in errors
        if error["type"] == "extra_forbidden"
        for match in get_close_matches(_last_key(error), _valid_keys(error["loc"][:-1]), n=1)
    }
    for error in errors:
        if error["type"] == "missing" and error["loc"] in meant:
            continue
        keys = keys_of(error["loc"])
        if error["type"] == "unknown_form" and root.nearest([*keys, "form"])[1]:
            keys.append("form")
        node, is_there = root.nearest(keys)
        place = [".".join(keys)] if keys else []
        if is_there and node.members is None and error["type"] != "extra_forbidden":
            place.append(f"value {quoted(node.spelling)}")
        prefix = ", ".join(place) + ": " if place else ""
        yield Mistake(node.line, prefix + _remedy(error, node))


def _last_key(error: ErrorDetails) -> str:
    return str(error["loc"][-1]).lower()


def _remedy(error: ErrorDetails, node: Node) -> str:
    kind = error["type"]
    if kind == "extra_forbidden":
        if _last_key(error).isdigit() and node.value() is None:
            return "There is no such key. If this is part of a number, use a decimal point."
        return "There is no such key. " + suggest(_last_key(error), _valid_keys(error["loc"][:-1]))
    if kind == "missing":
        is_item = isinstance(error["loc"][-1], int)
        return "The list is too short; add this item." if is_item else "This is needed; add it."
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return "This is not a choice here. " + suggest(node.spelling.lower(), choices)
    if kind == "unknown_form" and node.members is None:
        return "There is no such form. " + suggest(node.spelling.lower(), FORM_NAMES)
    if kind == "int_parsing" and error["loc"][-1] == "[key]":
        return "The keys here are whole numbers, such as years."
    if too_large := over_limit(error):
        return too_large
    if kind == "float_parsing" and node.spelling.endswith("%"):
        return "Write it without the % sign: as a fraction, unless the key's name says percent."
    message = error["msg"].removeprefix("Value error, ").replace(" after validation", "")
    message = re.sub(r"^(Input|Tuple|Dictionary|String)\b", "This", message)
    return _REMEDIES.get(kind, f"{message[0].upper()}{message[1:]}.")


def _is_tag(part: str | int) -> bool:
    return isinstance(part, str) and part.startswith("<") and part.endswith(">")


def _valid_keys(location: Location) -> list[str]:
    """The keys of the section at this location."""
    shapes = list(_shapes(Stock, ()))
    for part in location:
        if _is_tag(part):
            shapes = [(shape, tags) for shape, tags in shapes if part in tags]
        else:
            shapes = [inner for shape, _ in shapes for inner in _shapes(_member(shape, part), ())]
    return sorted({key for shape, _ in shapes for key in _fields(shape)})


def _shapes(annotation: Any, tags: tuple[str, ...]) -> Iterator[tuple[Any, tuple[str, ...]]]:
    """Each type that an annotation allows, with the tags that lead to it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        own_tags = tuple(mark.tag for mark in arguments[1:] if isinstance(mark, Tag))
        yield from _shapes(arguments[0], tags + own_tags)
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _shapes(argument, tags)
    else:
        yield annotation, tags


def _member(shape: Any, key: str | int) -> Any:
    if get_origin(shape) in (dict, list):
        return get_args(shape)[-1]
    return _fields(shape).get(str(key))


def _fields(shape: Any) -> dict[str, Any]:
    if get_origin(shape) or not (isinstance(shape, type) and issubclass(shape, BaseModel)):
        return {}
    shape.model_rebuild()  # Sections are built late, and until then some annotations are text.
    return {name: field.annotation for name, field in shape.model_fields.items()}
