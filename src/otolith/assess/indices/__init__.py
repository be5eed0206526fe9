"""Indices of abundance: from trip records, merged, and compared."""

from otolith.assess.indices.correlations import Correlation, correlate_indices
from otolith.assess.indices.delta_glm import StandardisedIndex, standardise_index
from otolith.assess.indices.merging import MergedIndex, merge_indices
from otolith.assess.indices.selection import TripSelection, select_trips

__all__ = [
    "Correlation",
    "MergedIndex",
    "StandardisedIndex",
    "TripSelection",
    "correlate_indices",
    "merge_indices",
    "select_trips",
    "standardise_index",
]
