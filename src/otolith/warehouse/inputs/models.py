"""The SQL files, and what each refers to."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import takewhile

from otolith.schemas.sources.states import STATES
from otolith.warehouse.database import literal

_SQL = files("otolith.warehouse.inputs") / "sql"
_CONDITION = re.compile(r"(.*)-- if setting_(\w+)")
_COMMENT_OR_TEXT = re.compile(r"--.*|'[^']*'")


@dataclass(frozen=True)
class SqlModel:
    """One query, from one file."""

    name: str
    sql: str

    @property
    def comment(self) -> str:
        opening = takewhile(lambda line: line.startswith("--"), self.sql.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in opening)

    @property
    def is_view(self) -> bool:
        """Whether a rule's rows are so many that it is quicker to make them again than to keep."""
        return "-- as a view" in self.sql.splitlines()

    def uses(self, prefix: str) -> list[str]:
        """The names that follow a prefix such as `staging.` or `rule_` in the query."""
        code = _COMMENT_OR_TEXT.sub("", self.sql)
        return list(dict.fromkeys(re.findall(rf"(?<![\w.]){re.escape(prefix)}(\w+)", code)))

    def given(self, is_set: Callable[[str], bool]) -> "SqlModel | None":
        """Without the lines whose `-- if setting_NAME` fails, or None if one stands alone."""
        lines = []
        for line in self.sql.splitlines():
            condition = _CONDITION.fullmatch(line)
            if not condition or is_set(condition[2]):
                lines.append(line)
            elif not condition[1].strip():
                return None
        return SqlModel(self.name, "\n".join([*lines, ""]))


def macros() -> str:
    return (_SQL / "macros.sql").read_text(encoding="utf-8")


@cache
def models(folder: str) -> dict[str, SqlModel]:
    """The models of one folder and those within it, in the order of their names."""
    found = [*_models_in(_SQL / folder), *([_states()] if folder == "staging" else [])]
    by_name = {model.name: model for model in sorted(found, key=lambda model: model.name)}
    if len(by_name) < len(found):
        raise ValueError(f"Two files in sql/{folder} have one name.")
    return by_name


def _models_in(folder: Traversable) -> Iterator[SqlModel]:
    for file in folder.iterdir():
        if file.is_dir():
            yield from _models_in(file)
        elif file.name.endswith(".sql"):
            yield SqlModel(file.name.removesuffix(".sql"), file.read_text(encoding="utf-8"))


def _states() -> SqlModel:
    """Made from the list by which the reader knows states, so that the two cannot differ."""
    rows = (
        (each.code, each.code[:2], each.names[0].upper(), each.fips and str(each.fips), each.coast)
        for each in STATES
    )
    values = ", ".join(f"({', '.join(literal(cell or None) for cell in row)})" for row in rows)
    return SqlModel(
        "states",
        "-- The states and Florida's two coasts, by their code in the raw tables.\n"
        f"FROM (VALUES {values}) AS states(code, state, name, fips, coast)",
    )


def views(schema: str) -> list[SqlModel]:
    """The views of one of the lake's schemas, each after those that it reads."""
    declared = models(schema)
    ordered: dict[str, SqlModel] = {}

    def add(model: SqlModel) -> None:
        for name in model.uses(f"{schema}."):
            if name in declared:
                add(declared[name])
        ordered.setdefault(model.name, model)

    for model in declared.values():
        add(model)
    return list(ordered.values())
