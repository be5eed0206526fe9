"""The accounts in words: one omission for each source and reason."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby

import pyarrow as pa

from otolith.schemas.omissions import OMISSIONS, Omission, Part
from otolith.schemas.words import spans_of
from otolith.warehouse.inputs.accounting.accounts import USED, Tally, accounts, tallies
from otolith.warehouse.inputs.accounting.reasons import REASONS
from otolith.warehouse.inputs.models import models
from otolith.warehouse.inputs.workspace import Workspace

_MOST_PLACES, _MOST_SPANS = 8, 4
_ORDER = {fate: place for place, fate in enumerate(REASONS)}


def left_out(work: Workspace) -> pa.Table:
    """Rows of `OMISSIONS`: the records that no model takes, and the values ignored in the rest.

    None is marked as mattering, since `sql/checks/warnings` judges that from the same fates.
    """
    with work.in_parallel():
        found = [
            (account.source, omission)
            for account in accounts(work)
            for omission in _omissions("record", account.tallies, account.aim)
        ]
        for query in filter(work.applies, models("omissions/values").values()):
            for source, values in sorted(tallies(work, query).items()):
                found += [(source, omission) for omission in _omissions("value", values)]
    return OMISSIONS.from_rows({"source": source, **asdict(each)} for source, each in found)


def _omissions(part: Part, given: list[Tally], aim: str = "") -> Iterator[Omission]:
    unused = [tally for tally in given if tally.fate != USED and tally.records]
    for fate, group in groupby(sorted(unused, key=lambda t: _ORDER[t.fate]), lambda t: t.fate):
        alike = list(group)
        place = "; ".join(filter(None, [aim and f"for {aim}", _places(alike), _years(alike)]))
        yield Omission(part, sum(t.records for t in alike), place or "any year", REASONS[fate])


def _places(alike: list[Tally]) -> str:
    places = sorted({tally.place for tally in alike if tally.place})
    more = f" and {len(places) - _MOST_PLACES} more" if places[_MOST_PLACES:] else ""
    return ", ".join(places[:_MOST_PLACES]) + more


def _years(alike: list[Tally]) -> str:
    years = sorted({tally.year for tally in alike if tally.year is not None})
    spans = spans_of(years)
    return spans if spans.count(",") < _MOST_SPANS else f"some of {years[0]}-{years[-1]}"
