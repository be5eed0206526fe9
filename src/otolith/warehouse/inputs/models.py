"""The SQL files: what each declares, and what each refers to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import takewhile
from typing import Any

from jinja2 import TemplateSyntaxError, nodes

from otolith.warehouse.inputs.templates import JINJA, EveryCondition, render

_SQL = files("otolith.warehouse.inputs") / "sql"
_DECLARATION = re.compile(r"\s*\{\{\s*model\(.*?\)\s*\}\}\s*", re.DOTALL)
_COMMENT_OR_TEXT = re.compile(r"--.*|'[^']*'")

PREFIXES = {
    "staging": "staging.",
    "rules": "rule_",
    "estimation": "estimation_",
    "results": "results.",
}
"""By layer, what a query writes before the name of a model that it reads."""


@dataclass(frozen=True)
class SqlModel:
    """One query, from one file. The file opens with `{{ model(grain=..., key=...) }}`."""

    folder: str
    """Within `sql`, such as `rules/commercial`."""
    name: str
    template: str
    """The file below its declaration."""
    grain: str
    """What one row is."""
    key: Sequence[str]
    """The columns in which no two rows agree, nulls counting as equal. With none, it is one row."""
    needs: Sequence[str] = ()
    """The tables of settings that must have rows for the query to apply to a stock."""
    is_view: bool = False
    """Whether a rule's rows are so many that it is quicker to make them again than to keep."""

    @classmethod
    def parse(cls, folder: str, name: str, text: str) -> "SqlModel":
        """The model in a file's `text`. Raises ValueError unless it states its grain and key."""
        try:
            if not (declaration := _DECLARATION.match(text)):
                raise ValueError("It has no declaration.")
            model = cls(folder, name, text[declaration.end() :], **_arguments(declaration[0]))
            if not (model.grain and isinstance(model.key, list)) or isinstance(model.needs, str):
                raise ValueError("The grain must be words, and `key` and `needs` lists.")
        except (TemplateSyntaxError, TypeError, ValueError, nodes.Impossible) as error:
            form = '{{ model(grain="what one row is", key=["its", "columns"]) }}'
            raise ValueError(f"sql/{folder}/{name}.sql must open with {form}. {error}") from None
        return model

    @property
    def layer(self) -> str:
        return self.folder.partition("/")[0]

    @cached_property
    def sql(self) -> str:
        """The query with all its conditional parts."""
        return render(self.template, EveryCondition())

    @property
    def comment(self) -> str:
        opening = takewhile(lambda line: line.startswith("--"), self.template.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in opening)


def _arguments(declaration: str) -> dict[str, Any]:
    """Read from Jinja's syntax tree, which takes a fraction of the time of running it."""
    keywords = JINJA.parse(declaration).find_all(nodes.Keyword)
    return {keyword.key: keyword.value.as_const() for keyword in keywords}


def names_after(prefix: str, sql: str) -> list[str]:
    """The names that follow a `prefix` such as `staging.` or `rule_` in the code of `sql`."""
    code = _COMMENT_OR_TEXT.sub("", sql)
    return list(dict.fromkeys(re.findall(rf"(?<![\w.]){re.escape(prefix)}(\w+)", code)))


def macros() -> str:
    """The statements that define the functions which the queries share."""
    return (_SQL / "macros.sql").read_text(encoding="utf-8")


@cache
def models(folder: str) -> dict[str, SqlModel]:
    """By name and in its order, the models of a `folder` of `sql` and of those within it."""
    found = list(_models_in(_SQL / folder, folder))
    by_name = {model.name: model for model in sorted(found, key=lambda model: model.name)}
    if len(by_name) < len(found):
        raise ValueError(f"Two files in sql/{folder} have one name.")
    return by_name


def all_models() -> list[SqlModel]:
    """Every model, in the order of folders and names."""
    layers = (each for each in _SQL.iterdir() if each.is_dir())
    found = (model for layer in layers for model in _models_in(layer, layer.name))
    return sorted(found, key=lambda model: (model.folder, model.name))


def _models_in(directory: Traversable, folder: str) -> Iterator[SqlModel]:
    for file in directory.iterdir():
        if file.is_dir():
            yield from _models_in(file, f"{folder}/{file.name}")
        elif file.name.endswith(".sql"):
            text = file.read_text(encoding="utf-8")
            yield SqlModel.parse(folder, file.name.removesuffix(".sql"), text)


def views(schema: str) -> list[SqlModel]:
    """The views of the lake's `schema`, `staging` or `results`, each after those that it reads."""
    declared = models(schema)
    ordered: dict[str, SqlModel] = {}

    def add(model: SqlModel) -> None:
        for name in names_after(PREFIXES[schema], model.sql):
            if name in declared:
                add(declared[name])
        ordered.setdefault(model.name, model)

    for model in declared.values():
        add(model)
    return list(ordered.values())
