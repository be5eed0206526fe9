"""Result tables by name, as `otolith.schemas.results` declares them."""

from collections.abc import Iterable

import pyarrow as pa

Results = dict[str, pa.Table]


def combine(parts: Iterable[Results]) -> Results:
    """One set of tables that holds the rows of all the parts, in order."""
    by_name: dict[str, list[pa.Table]] = {}
    for part in parts:
        for name, table in part.items():
            by_name.setdefault(name, []).append(table)
    return {name: pa.concat_tables(tables) for name, tables in by_name.items()}
