"""Balancing the records that were read against the fates that `sql/omissions` gives them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from otolith.schemas.sources import SOURCES
from otolith.warehouse.database import identifier
from otolith.warehouse.inputs.models import SqlModel, models
from otolith.warehouse.inputs.settings.purposes import Purpose, purposes
from otolith.warehouse.inputs.settings.records import provider_of
from otolith.warehouse.inputs.workspace import Workspace

USED, UNEXPLAINED = "used", "unexplained"


class Tally(NamedTuple):
    """Records of one fate, place and year."""

    fate: str
    records: int
    place: str | None = None
    year: int | None = None
    is_own: bool = True
    """False for another species that a rule reads, such as one mistaken for the stock."""


@dataclass(frozen=True)
class Account:
    """What became of one source's records. A source that is read for two aims has two."""

    source: str
    aim: str
    """Empty if it is the source's only one."""
    read: int
    tallies: list[Tally]

    def count(self, fate: str) -> int:
        """The number of records that have this `fate`."""
        return sum(tally.records for tally in self.tallies if tally.fate == fate)


def accounts(work: Workspace) -> Iterator[Account]:
    """An account for each source in `work`, and for each aim that it is read for.

    Whatever no query gives a fate is `unexplained`, so each account adds up to what was read.
    """
    wanted = purposes(work.stock)
    counts = _counts(work, wanted)
    queries = sorted({purpose.query for found in wanted.values() for purpose in found})
    fates = {query: tallies(work, models("omissions/records")[query]) for query in queries}
    for source, found in wanted.items():
        read, own = counts[source]
        if not found:
            yield Account(source, "", read, [Tally("unread", read)])
        for purpose in found:
            given = fates[purpose.query].get(source, [])
            rest = _rest(purpose, given, read, own)
            yield Account(source, purpose.aim if found[1:] else "", read, [*given, *rest])


def _rest(purpose: Purpose, given: list[Tally], read: int, own: int) -> Iterator[Tally]:
    """The records that never reached the purpose's query."""
    unseen = read - sum(tally.records for tally in given)
    if purpose.selects == "species":
        others = read - own - sum(tally.records for tally in given if not tally.is_own)
        yield Tally("other_species", others)
        unseen -= others
    yield Tally("no_single_trip" if purpose.selects == "trips" else UNEXPLAINED, unseen)


def _counts(work: Workspace, wanted: dict[str, list[Purpose]]) -> dict[str, tuple[int, int]]:
    """Each raw table's records, and those of the stock's species. No rule has a say in these."""
    queries = []
    for name, found in wanted.items():
        source, is_own = SOURCES[name], "true"
        if source.coverage and any(purpose.selects == "species" for purpose in found):
            codes = f"FROM setting_species WHERE provider = '{provider_of(source)}'"
            is_own = f"{identifier(source.coverage.subject)} IN (SELECT species_code {codes})"
        queries.append(
            f"SELECT '{name}' AS source, count(*) AS read, count(*) FILTER ({is_own}) AS own "
            f"FROM raw.{name}"
        )
    rows = work.query(" UNION ALL ".join(queries)).to_pylist() if queries else []
    return {row["source"]: (row["read"], row["own"]) for row in rows}


def tallies(work: Workspace, query: SqlModel) -> dict[str, list[Tally]]:
    """By source, the tallies that a `query` of `sql/omissions` gives in `work`.

    A query has `source`, `fate` and `records`, and any of the other columns here.
    """
    sql = f"""
        SELECT source, if(is_used_otherwise, '{USED}', coalesce(fate, '{UNEXPLAINED}')) AS fate,
            sum(records)::BIGINT AS records, place, year, coalesce(is_own, true) AS is_own
        FROM (
            ({work.prepared(query)}) UNION ALL BY NAME
            SELECT NULL::VARCHAR AS place, NULL::BIGINT AS year, NULL::BOOLEAN AS is_own,
                NULL::BOOLEAN AS is_used_otherwise
            WHERE false
        )
        GROUP BY ALL"""
    found = defaultdict(list)
    for row in work.query(sql).to_pylist():
        found[row.pop("source")].append(Tally(**row))
    return found
