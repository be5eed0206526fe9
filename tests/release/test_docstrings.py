"""What `help` tells a program's author of each promised name."""

import ast
import dataclasses
import importlib
import inspect
import re
from itertools import pairwise

import pytest

from tests.release.surface import PACKAGES


def promised():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            yield name, (value := getattr(package, name))
            for owner in ours(value) if inspect.isclass(value) else ():
                for key, member in vars(owner).items():
                    # Of a property, or of a class method.
                    function = getattr(member, "fget", getattr(member, "__func__", member))
                    if inspect.isfunction(function) and not key.startswith("_"):
                        yield f"{name}.{key}", function


def ours(cls):
    return [each for each in cls.__mro__ if each.__module__.startswith("otolith")]


def as_written(value):
    """From the source, since a dataclass without a docstring makes one of its signature."""
    return ast.parse(inspect.cleandoc(f"\n{inspect.getsource(value)}")).body[0]


def described_fields(cls):
    for owner in ours(cls):
        for field, following in pairwise(as_written(owner).body):
            if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr):
                yield field.target.id


PROMISED = dict(promised())


def test_functions_methods_and_properties_are_all_found():
    kinds = ["run", "GrowthFit", "GrowthFit.draw", "ProductionFit.msy", "ProductionData.from_table"]
    assert set(kinds) <= PROMISED.keys()


@pytest.mark.parametrize("name", PROMISED)
def test_a_promised_name_has_a_docstring_that_names_each_argument(name):
    value = PROMISED[name]
    text = ast.get_docstring(as_written(value))
    assert text
    if dataclasses.is_dataclass(value):
        assert {field.name for field in dataclasses.fields(value)} <= {*described_fields(value)}
    elif inspect.isfunction(value):
        arguments = inspect.signature(value).parameters
        named = re.findall(r"`(\w+)`", text) + re.findall(r"(?m)^    (\w+): ", text)
        assert arguments.keys() - {"self", "cls"} <= set(named)
        for argument in arguments.values():
            if type(default := argument.default) in (int, float):
                assert re.search(rf"\b{re.escape(f'{default:,g}')}\b", text), argument.name
            elif isinstance(default, str):
                assert f"`{default}`" in text, argument.name
