"""Residuals of a composition, as a grid of years by bins."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch
from numpy.typing import NDArray

from otolith.report.drawing import BLUE, PALE, RED, add_legend, new_axes

LARGE = 2

_EDGES = (-LARGE, -1, 1, LARGE)
_COLOURS = {"< -2": BLUE, "< -1": "#9ccbe8", "near 0": PALE, "> 1": "#f3c08f", "> 2": RED}


def residual_grid(
    years: NDArray[Any], bins: NDArray[Any], residuals: NDArray[Any], bin_label: str
) -> Axes:
    """`residuals` are years by bins. NaN is left blank."""
    first, last = years[0], years[-1]
    grid = np.full((bins.size, last - first + 1), np.nan)
    grid[:, years - first] = residuals.clip(-9, 9).T
    axes = new_axes("Year", bin_label)
    axes.grid(False)
    axes.imshow(
        grid,
        cmap=ListedColormap(list(_COLOURS.values())),
        norm=BoundaryNorm([-10, *_EDGES, 10], len(_COLOURS)),
        extent=(first - 0.5, last + 0.5, -0.5, bins.size - 0.5),
        origin="lower",
        aspect="auto",
        interpolation="none",
    )
    labelled = range(0, bins.size, math.ceil(bins.size / 6))
    axes.set_yticks(labelled, [f"{bins[place]:g}" for place in labelled])
    add_legend(axes, [Patch(color=fill, label=text) for text, fill in _COLOURS.items()])
    return axes
