"""How much is simulated."""

from dataclasses import dataclass
from typing import Self

_RECORDS_A_YEAR = 10_070
"""In all files together, at an intensity of 1."""


@dataclass(frozen=True)
class Size:
    years: int
    intensity: float
    """Multiplies the numbers of dealers' records, trips, interviews and sets."""

    @classmethod
    def of_records(cls, records: int) -> Self:
        """The example's years, with about this many records in all."""
        return cls(EXAMPLE.years, records / (EXAMPLE.years * _RECORDS_A_YEAR))

    def count(self, usual: float, at_least: int = 1) -> int:
        return max(at_least, round(usual * self.intensity))


EXAMPLE = Size(years=24, intensity=1.0)
TINY = Size(years=12, intensity=0.25)
