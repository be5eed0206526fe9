"""The SQL files, and running them in the order that their references to each other set."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import takewhile

from otolith.warehouse.database import Connection

_SQL = files("otolith.warehouse") / "sql"


@dataclass(frozen=True)
class Model:
    """One query, from one file."""

    name: str
    sql: str

    @property
    def comment(self) -> str:
        opening = takewhile(lambda line: line.startswith("--"), self.sql.splitlines())
        return " ".join(line.removeprefix("--").strip() for line in opening)

    def uses(self, prefix: str) -> list[str]:
        """The names that follow a prefix such as `staging.` or `rule_` in the query."""
        code = re.sub(r"--.*", "", self.sql)
        return list(dict.fromkeys(re.findall(rf"\b{re.escape(prefix)}(\w+)", code)))


@cache
def models(folder: str) -> dict[str, Model]:
    """The models of one folder, in the order of their names."""
    found = {
        file.name.removesuffix(".sql"): file.read_text(encoding="utf-8")
        for file in (_SQL / folder).iterdir()
        if file.name.endswith(".sql")
    }
    return {name: Model(name, found[name]) for name in sorted(found)}


def staging_models() -> list[Model]:
    """The staging views, each after those that it reads."""
    staging = models("staging")
    ordered: dict[str, Model] = {}

    def add(model: Model) -> None:
        for name in model.uses("staging."):
            add(staging[name])
        ordered.setdefault(model.name, model)

    for model in staging.values():
        add(model)
    return list(ordered.values())


class Rules:
    """Makes each file of `sql/rules` a temporary table, `rule_NAME`, when it is first needed."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._built: set[str] = set()
        connection.execute((_SQL / "macros.sql").read_text(encoding="utf-8"))

    def prepare(self, model: Model) -> None:
        for name in model.uses("rule_"):
            if name not in self._built:
                rule = models("rules")[name]
                self.prepare(rule)
                self._connection.execute(f"CREATE OR REPLACE TEMP TABLE rule_{name} AS {rule.sql}")
                self._built.add(name)
