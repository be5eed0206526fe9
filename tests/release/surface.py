"""All that a program may rely on, a line each: names, flags, keys, headings and columns."""

import dataclasses
import importlib
import inspect
import json
from functools import cache

import typer

from otolith.flows.cli.app import app
from otolith.schemas.checks import CHECKS
from otolith.schemas.sources import SOURCES
from otolith.stock_file.json_schema import stock_file_schema

ESTIMATORS = ("biology", "indices", "production", "statistics")
PACKAGES = ("otolith", *(f"otolith.assess.{name}" for name in ESTIMATORS))
_schema = cache(stock_file_schema)


def surface():
    return {*python_names(), *commands(), *stock_file_keys(), *headings(), *checks()}


def broken(promised):
    """The lines of an earlier surface that no longer hold."""
    paths = {tuple(line.split()[1].split(".")) for line in promised if line.startswith("key ")}
    return sorted({*promised} - surface() - {line for path in paths for line in _key_lines(path)})


def python_names():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            yield from _described(f"python {package.__name__}.{name}", getattr(package, name))


def _described(name, value):
    yield name
    if inspect.isfunction(value) or dataclasses.is_dataclass(value):
        yield from _arguments(name, value)
    if inspect.isclass(value):
        ours = [each for each in value.__mro__ if each.__module__.startswith("otolith")]
        members = {key for each in ours for key in (*vars(each), *inspect.get_annotations(each))}
        for key in (key for key in members if not key.startswith("_")):
            member = getattr(value, key, None)
            yield from _described(f"{name}.{key}", member if inspect.isfunction(member) else None)


def _arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}({each.name})"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}({each.name}) is argument {place + 1}"
        if isinstance(each.default, str | int | float | None):
            yield f"{name}({each.name}) defaults to {each.default!r}"


def commands():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"command {name} argument {place + 1}" for place in range(len(arguments)))
        for option in (each for each in command.params if each not in arguments):
            yield from (f"command {name} {flag}" for flag in (*option.opts, *option.secondary_opts))
            if option.envvar:
                yield f"command {name} ${option.envvar}"


def stock_file_keys():
    """Each kind of section is listed once, under the shortest path that leads to it."""
    waiting, seen = [()], set()
    for path in waiting:
        yield from _key_lines(path)
        unseen = [shape for shape in _shapes_at(path) if id(shape) not in seen]
        seen.update(map(id, unseen))
        waiting += dict.fromkeys((*path, key) for shape in unseen for key, _ in _children(shape))


def _key_lines(path):
    shapes = _shapes_at(path)
    if shapes and path:
        yield f"key {'.'.join(path)}"
    for shape in shapes:
        for value in shape.get("enum", [shape["const"]] if "const" in shape else []):
            yield f"key {'.'.join(path)} may be {json.dumps(value)}"


def _shapes_at(path):
    if not path:
        return [_schema()]
    children = (child for shape in _shapes_at(path[:-1]) for child in _children(shape))
    return [shape for key, node in children if key == path[-1] for shape in _shapes_of(node)]


def _shapes_of(node):
    if "$ref" in node:
        return _shapes_of(_schema()["$defs"][node["$ref"].rpartition("/")[2]])
    return [shape for each in node.get("anyOf", ()) for shape in _shapes_of(each)] or [node]


def _children(shape):
    yield from shape.get("properties", {}).items()
    named_by_user = shape.get("patternProperties", {}).values()
    inner = (shape.get("items"), shape.get("additionalProperties"), *named_by_user)
    yield from (("*", each) for each in inner if isinstance(each, dict))


def headings():
    for source in SOURCES.values():
        for column in source.columns:
            yield f"source {source.name} column {column.name}"
            yield from (f"source {source.name} heading {alias}" for alias in column.aliases)


def checks():
    return (f"check {name}" for name, audit in CHECKS.items() if audit.severity == "warning")
