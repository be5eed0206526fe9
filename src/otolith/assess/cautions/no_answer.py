"""When fits that are about as good as the best differ too much for there to be an answer."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from otolith.assess.cautions.rows import Caution, figure
from otolith.schemas.results import SIZE, UNDETERMINED

# Those fits differ by this factor, as a CV of about 0.6 would have them.
_TENFOLD = 10.0
# For a status ratio they also lie this far beyond 1 on both sides.
_CLEARLY = 1.25


def no_answer(
    size: str,
    sizes: Sequence[float],
    ratios: Mapping[str, Sequence[float]],
    names: Mapping[str, str],
    fits: str = "fits that are about as good",
) -> Iterator[Caution]:
    """From those fits' sizes and status ratios, each with its name. Messages lack their remedy."""
    if max(sizes) > _TENFOLD * min(sizes):
        how = f"{fits} differ in it more than tenfold"
        yield Caution(UNDETERMINED, SIZE, f"The data do not determine {size}: {how}.")
        return
    for subject, values in ratios.items():
        known = [one for one in values if np.isfinite(one)]
        lowest, highest = min(known, default=1.0), max(known, default=1.0)
        if lowest * _CLEARLY < 1 < highest / _CLEARLY and highest > _TENFOLD * lowest:
            how = f"{fits} put it at {figure(lowest)} and at {figure(highest)}"
            yield Caution(
                UNDETERMINED, subject, f"The data do not determine {names[subject]}: {how}."
            )
