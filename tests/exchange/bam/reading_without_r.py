"""An .rdat as `read_in_r` gives it, for machines without R. A test holds the two equal.

The part of R that such a file uses differs from Python only in its literals and names.
"""

import ast
import math
import re

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|\d+L|row\.names|class|NA_real_')
_ESCAPE = re.compile(r"\\U\{(\w+)\}|\\(.)")
_IN_PYTHON = {"row.names": "rows", "class": "kind", "NA_real_": "None"}


def read_without_r(path):
    source = _TOKEN.sub(_in_python, path.read_text(encoding="ascii"))
    found = list(_elements(_value(ast.parse(source.strip(), mode="eval").body), []))
    classes = {name: kind for name, kind, _ in found}
    assert len(classes) == len(found)
    return {name: values for name, _, values in found} | {"classes": classes}


def _in_python(token):
    text = token[0]
    if text.startswith('"'):
        return repr(_ESCAPE.sub(lambda one: one[2] or chr(int(one[1], 16)), text[1:-1]))
    return "" if text.startswith("#") else _IN_PYTHON.get(text, text.removesuffix("L"))


def _value(node):
    """A vector is a list, and R's list a tuple. What has attributes is a dict."""
    if not isinstance(node, ast.Call):
        literal = ast.literal_eval(node)
        return math.nan if literal is None else literal
    arguments = [_value(argument) for argument in node.args]
    if node.func.id == "structure":
        return {"data": arguments[0]} | {key.arg: _value(key.value) for key in node.keywords}
    return {"list": tuple, "c": list, "numeric": list, "character": list}[node.func.id](arguments)


def _elements(value, path):
    name = "$".join(path)
    match value:
        case str():
            yield name, "character", value
        case {"data": tuple(columns), "names": names, "kind": "data.frame", "rows": rows}:
            for heading, column in zip(names, columns, strict=True):
                yield f"{name}${heading}", "data.frame", dict(zip(rows, column, strict=True))
        case {"data": tuple(elements), "names": names}:
            for key, element in zip(names, elements, strict=True):
                yield from _elements(element, [*path, key])
        case {"data": numbers, "dim": shape, "dimnames": (rows, columns)}:
            assert shape == [len(rows), len(columns)]
            labels = [f"{row},{column}" for column in columns for row in rows]
            yield name, "matrix", dict(zip(labels, numbers, strict=True))
        case {"data": numbers, "names": names}:
            yield name, "numeric", dict(zip(names, numbers, strict=True))
        case _:
            yield name, "numeric", {"1": float(value)}
