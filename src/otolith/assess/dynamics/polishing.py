"""The last step of a search, which makes its answer a smooth function of what it was given.

A search that narrows a bracket stops anywhere within its tolerance. Standard errors difference such
answers, and multiply that noise by the error of each parameter, which can be in the thousands.
"""

import math

from otolith.assess.compiled import kernel

# The spacing of the three points about a peak, as a share of its scale. Closer ones would leave
# more of the rounding.
SPACING = 1e-4


@kernel
def to_vertex(below: float, at: float, above: float) -> float:
    """From the middle of three evenly spaced values to their parabola's vertex, in spacings.

    It is zero if the vertex does not lie between them.
    """
    shift = (below - above) / (2 * (below - 2 * at + above))
    return shift if math.isfinite(shift) and abs(shift) <= 1 else 0.0
