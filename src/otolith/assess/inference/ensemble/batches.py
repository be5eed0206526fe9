"""What a worker returns for a batch of replicates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from otolith.assess.compiled import Floats
from otolith.assess.inference.ensemble.filters import Reasons, reason_in_words
from otolith.assess.model.terminal import Terminal, joined
from otolith.assess.results import Results, combine


class Batch(NamedTuple):
    """All but the tables have one entry for each replicate, in order."""

    tables: Results
    reasons: list[Reasons]
    # By name: the draws, and the results that are summarised or trimmed.
    values: dict[str, Floats]
    # None if they are not to be projected.
    terminal: Terminal | None


def joined_batches(parts: Sequence[Batch]) -> Batch:
    """One batch with the replicates of all the parts, in order."""
    terminals = [part.terminal for part in parts if part.terminal]
    return Batch(
        combine(part.tables for part in parts),
        [reasons for part in parts for reasons in part.reasons],
        {name: np.concatenate([part.values[name] for part in parts]) for name in parts[0].values},
        joined(terminals) if terminals else None,
    )


def with_reasons(fits: pa.Table, reasons: Sequence[Reasons]) -> pa.Table:
    """The rows of `results.fits`, with the filters' verdicts."""
    verdicts = {
        "kept": [not failed for failed in reasons],
        "reason": [reason_in_words(failed) for failed in reasons],
    }
    for name, column in verdicts.items():
        place = fits.schema.get_field_index(name)
        fits = fits.set_column(place, name, pa.array(column, fits.schema.field(name).type))
    return fits
