"""Weights of data sets that the fit works out from its own residuals."""

from typing import Literal

from pydantic import Field

from otolith.schemas.stock.base import Section

# The spread of fewer yearly residuals says too little.
FEWEST_YEARS = 5


class Weighting(Section):
    """The model is refitted until each data set's residuals have the spread that it claims."""

    compositions: Literal["francis"] | None = None
    """Tune each `sample_size_multiplier` by Francis's method. A Dirichlet-multinomial
    composition that is tuned becomes multinomial."""
    indices: Literal["sdnr"] | None = None
    """Tune each `cv_divisor`, until the standard deviation of normalised residuals is 1."""
    leave_alone: list[str] = Field(default_factory=list)
    """Data sets that keep their given weights, such as `index.headboat`."""
