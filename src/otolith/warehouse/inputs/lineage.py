"""Which SQL model reads which, found from the files alone."""

from typing import NamedTuple

from otolith.warehouse.inputs.models import PREFIXES, SqlModel, all_models, names_after


class Lineage(NamedTuple):
    """A model, which has its layer, grain and key, with all that it reads for any stock."""

    model: SqlModel
    parents: list[SqlModel]
    tables: list[str]
    """The stored tables, as `raw.NAME` or `results.NAME`."""
    settings: list[str]
    """The tables `setting_NAME`."""


def lineage() -> list[Lineage]:
    """The lineage of every model, in the order of folders and names.

    A parent is a model whose name the query has in any of its conditional parts. Raises KeyError
    for a name that no file has.
    """
    every = all_models()
    named = {PREFIXES[each.layer] + each.name: each for each in every if each.layer in PREFIXES}
    return [_lineage_of(model, named) for model in every]


def _lineage_of(model: SqlModel, named: dict[str, SqlModel]) -> Lineage:
    def read(*prefixes: str) -> list[str]:
        return sorted(each + name for each in prefixes for name in names_after(each, model.sql))

    tables = [name for name in read("raw.", "results.") if name not in named]
    parents = [named[name] for name in read(*PREFIXES.values()) if name not in tables]
    return Lineage(model, parents, tables, read("setting_"))
