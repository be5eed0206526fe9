"""Holding a table's own totals against what was read of it."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.sources import Source
from otolith.warehouse.reading.headings import amounts_of
from otolith.warehouse.reading.layout import Layout
from otolith.warehouse.reading.ledger import Ledger, Reason
from otolith.warehouse.reading.numbers import NumberReader

_TOTAL = Reason("A row of totals is no record.")
_OTHER_TOTAL = Reason(
    "This row of totals is not the sum of the rows that were read, so some may be missing or "
    "changed. Check them against the provider's table, or start this row with # if it is no sum.",
    matters=True,
)
_MOST_ROUNDING = 0.02
"""As a share of the total, whose last digits may be zeros that were not written."""


def adds_up(total: float, summed: float, terms: int) -> bool:
    """Whether they agree, if the total and its terms were each rounded to its last digit."""
    exponent = Decimal(f"{total:.12g}").as_tuple().exponent
    step = 10.0 ** min(int(exponent), 0)
    rounding = min(step * (0.5 + math.sqrt(terms)), _MOST_ROUNDING * abs(total))
    return math.isclose(total, summed, rel_tol=1e-9, abs_tol=rounding)


class ColumnSums:
    """The running sum of each column of amounts."""

    def __init__(self, source: Source, layout: Layout) -> None:
        amounts = {column.name for column in amounts_of(source)}
        self._sums = {place: 0.0 for place, name in layout.used.items() if name in amounts}
        self._rows = 0

    def add(self, rows: int, by_place: Mapping[int, pa.Array]) -> None:
        self._rows += rows
        for place in self._sums:
            self._sums[place] += pc.sum(by_place[place]).as_py() or 0.0

    def account_for(
        self, totals: Mapping[int, Sequence[str]], numbers: NumberReader, ledger: Ledger
    ) -> None:
        for row, cells in totals.items():
            stated = numbers.read(pa.array(cells, pa.string()), in_percent=False).to_pylist()
            agrees = all(
                adds_up(total, self._sums[place], self._rows)
                for place, total in enumerate(stated)
                if place in self._sums and total is not None and math.isfinite(total)
            )
            ledger.rows([row], _TOTAL if agrees else _OTHER_TOTAL)
