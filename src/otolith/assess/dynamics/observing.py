"""What a fleet or a survey sees of a population, and random data about that.

Matrices are years by classes, or years by bins.
"""

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.groups import Values


def selected(numbers: Values, selectivity: Values) -> Values:
    """Σ N s in each year. With s times weight, it is in weight.

    Times F, with the year's mean numbers, it is a catch. Times catchability, with the numbers at
    the time of a survey, it is an index.
    """
    if isinstance(numbers, Array):
        return fn.row_dots(numbers, selectivity)
    return (numbers * selectivity).sum(axis=1)


def proportions(numbers: Values, selectivity: Values) -> Values:
    """Each class's share of what is selected in its year: N s / Σ N s."""
    if isinstance(numbers, Array):
        return fn.proportions(numbers, selectivity)
    return numbers * selectivity / selected(numbers, selectivity)[:, None]


def draw_series(median: Floats, log_sd: Floats, random: np.random.Generator) -> Floats:
    """Catches or an index with lognormal errors: median exp(log_sd z), for standard normal z."""
    return median * random.lognormal(0.0, log_sd)


def draw_compositions(
    chances: Floats,
    sample_sizes: Integers,
    random: np.random.Generator,
    concentration: Floats | None = None,
) -> Floats:
    """The proportions in a multinomial sample of each year's `chances`.

    With a `concentration` for each year, the chances are first drawn from a Dirichlet distribution
    whose parameters sum to it, so that the sample is Dirichlet-multinomial.
    """
    if concentration is not None:
        chances = np.array([random.dirichlet(row) for row in chances * concentration[:, None]])
    return random.multinomial(sample_sizes, chances) / sample_sizes[:, None]
