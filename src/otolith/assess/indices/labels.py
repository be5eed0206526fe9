"""Columns of labels as integer codes."""

from typing import Any

import numpy as np
import pyarrow as pa

from otolith.assess.statistics.columns import Integers, column

MISSING = -1


def encode(table: pa.Table, name: str) -> tuple[Integers, pa.Array]:
    """Each row's place among the column's sorted labels, or `MISSING`; and those labels."""
    import pyarrow.compute as pc

    values: Any = column(table, name)
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_string_view(values.type) or pa.types.is_null(values.type):
        values = values.cast(pa.large_string())
    labels = values.unique()
    labels = labels.filter(pc.invert(labels.is_null(nan_is_null=True)))
    if pa.types.is_string(labels.type) or pa.types.is_large_string(labels.type):
        labels = labels.filter(pc.not_equal(labels, ""))
    labels = labels.sort()
    codes = pc.index_in(values, value_set=labels).fill_null(MISSING)
    return codes.to_numpy().astype(np.int64), labels
