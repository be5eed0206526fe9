"""The `simulated` example: a known population, and its records in every provider's layout."""

from otolith.examples.simulated.example import write_simulated
from otolith.examples.simulated.sizes import EXAMPLE, TINY, Size

__all__ = ["EXAMPLE", "TINY", "Size", "write_simulated"]
