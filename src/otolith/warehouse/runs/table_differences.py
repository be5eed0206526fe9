"""Whether a table that was made again is the one that the lake holds."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from otolith.schemas.words import counted, listed

# How a search got there. On another processor it takes other steps to the same optimum.
_OF_THE_SEARCH = ("evaluations", "max_gradient")
_KEYS_SHOWN = 3


def first_difference(stored: pa.Table, again: pa.Table, tolerance: float) -> str | None:
    """The first column in which the table made `again` differs from the `stored`, in words.

    Returns None if they agree. Rows are sorted first, and only shared columns count. `tolerance` is
    relative, or absolute below 1. Unless it is 0, columns on the search's own course are left out.
    """
    if stored.num_rows != again.num_rows:
        return f"had {counted(stored.num_rows, 'row')}, and now has {again.num_rows:,}"
    left_out = _OF_THE_SEARCH if tolerance else ()
    names = [name for name in again.column_names if name in stored.column_names]
    names = [name for name in names if name not in left_out]
    # The lake keeps no order. Numbers sort last, so that rounding does not reorder the rows.
    keys = [name for name in names if not pa.types.is_floating(again[name].type)]
    order = [(name, "ascending") for name in dict.fromkeys([*keys, *names])]
    stored, again = (table.select(names).sort_by(order) for table in (stored, again))
    for name in names:
        old, new = stored[name].cast(again[name].type), again[name]
        if (rows := np.flatnonzero(~_agree(old, new, tolerance))).size:
            was, now = (table.slice(rows[0], 1).to_pylist()[0] for table in (stored, again))
            place = [f"{key} {was[key]}" for key in keys[:_KEYS_SHOWN] if key != name]
            return (
                f"differs in {rows.size:,} of {len(old):,} values of {name}. "
                f"{f'For {listed(place)}, it' if place else 'One'} was {was[name]!r} and is now "
                f"{now[name]!r}"
            )
    return None


def _agree(old: pa.ChunkedArray, new: pa.ChunkedArray, tolerance: float) -> np.ndarray:
    if not pa.types.is_floating(new.type):
        both_null = pc.and_(old.is_null(), new.is_null())
        return np.asarray(pc.coalesce(pc.equal(old, new), both_null).to_numpy(), bool)
    ours, theirs = old.to_numpy(), new.to_numpy()
    scale = np.nan_to_num(abs(ours), nan=1.0, posinf=1.0).clip(min=1.0)
    return np.asarray(np.isclose(ours, theirs, rtol=0, atol=tolerance * scale, equal_nan=True))
