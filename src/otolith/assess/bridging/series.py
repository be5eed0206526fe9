"""A stock's inputs as separate series, so that those of two assessments can be mixed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from otolith.schemas.inputs import INPUT_TABLES, Inputs

Row = dict[str, Any]

_KEYS = {
    "removals": ("fleet", "kind"),
    "indices": ("fleet",),
    "compositions": ("fleet", "kind", "measure"),
    "biology": ("quantity",),
    "ageing_error": (),
}
# A year in the other tables is when a value starts to hold, not when it was observed.
_OBSERVED_YEARLY = ("removals", "indices", "compositions")


class Series(NamedTuple):
    table: str
    key: tuple[str, ...]

    @property
    def fleet(self) -> str | None:
        return self.key[0] if self.table in _OBSERVED_YEARLY else None

    @property
    def name(self) -> str:
        match self:
            case ("indices", (fleet,)):
                return f"{fleet} index"
            case ("compositions", (fleet, kind, measure)):
                return f"{fleet}{' discard' if kind == 'discards' else ''} {measure} compositions"
        return " ".join(self.key) or self.table.replace("_", " ")


def split_by_series(inputs: Inputs, years: range) -> tuple[dict[Series, list[Row]], list[Any]]:
    """The rows of each series, and apart from those the observations outside these years."""
    within: dict[Series, list[Row]] = defaultdict(list)
    outside = []
    for table, keys in _KEYS.items():
        for row in getattr(inputs, table).to_pylist():
            series = Series(table, tuple(row[key] for key in keys))
            if series.fleet is None or row["year"] in years:
                within[series].append(row)
            else:
                outside.append((series, row))
    return dict(within), outside


def joined(rows: Iterable[tuple[Series, Row]], records: Mapping[str, Any]) -> Inputs:
    """Inputs of these rows, in key order as the lake gives them."""
    by_table = defaultdict(list)
    for series, row in rows:
        by_table[series.table].append(row)
    tables = {}
    for table in INPUT_TABLES:
        order = [(column.name, "ascending", "at_start") for column in table.columns]
        tables[table.name] = table.from_rows(by_table[table.name]).sort_by(order)
    return Inputs(**tables, records=records)


def describe_change(series: Series, before: list[Row], after: list[Row]) -> str:
    if not before or not after:
        return "added" if after else "removed"
    if series.fleet is None:
        return "revised"
    old, new = _by_year(before), _by_year(after)
    years = sorted(year for year in old.keys() | new.keys() if old.get(year) != new.get(year))
    when = f"{len(years)} years of {years[0]}-{years[-1]}" if years[1:] else str(years[0])
    if series.table != "removals" or len({row["unit"] for row in (*before, *after)}) > 1:
        return f"revised in {when}"
    old_total, new_total = (sum(row["value"] for row in rows) for rows in (before, after))
    change = f", by {new_total / old_total - 1:+.1%} in all" if old_total else ""
    return f"revised in {when}{change}"


def _by_year(rows: list[Row]) -> dict[int, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["year"]].append(row)
    return grouped
