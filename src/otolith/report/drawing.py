"""The one style of all figures. Each is small enough to be read at the width of a phone."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from otolith.schemas import words

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PINK = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
)
INK, GREY, PALE = "#1c2730", "#66727c", "#e3e8ec"
_COLOURS = (BLUE, ORANGE, GREEN, RED, SKY, PINK)
_DASHES = ("-", "--", "-.", ":")

# In inches. Fixed margins line the figures up, and spare matplotlib a slow layout pass.
_WIDTH, _LEFT, _RIGHT, _BOTTOM, _TOP, _LEGEND_ROW = 4.4, 0.76, 0.16, 0.46, 0.1, 0.2
_LEGEND_CHARACTERS = 60

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "text.color": INK,
    "text.parse_math": False,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.xmargin": 0.02,
    "grid.color": PALE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.6,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.4,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "otolith",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Figures must be both made and saved within this."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The browser sets the text, so it can show letters that matplotlib's font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def new_axes(x_label: str, y_label: str, height_inches: float = 2.0) -> Axes:
    height = _BOTTOM + height_inches + _TOP
    box = (_LEFT / _WIDTH, _BOTTOM / height, 1 - (_LEFT + _RIGHT) / _WIDTH, height_inches / height)
    axes = Figure(figsize=(_WIDTH, height)).add_axes(box, xlabel=x_label, ylabel=y_label)
    axes.grid(axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(lambda value, _: short_number(value, axes.get_ylim()[1]))
    axes.xaxis.set_label_coords(0.5, -0.26 / height_inches)
    axes.yaxis.set_label_coords(-0.58 / (_WIDTH - _LEFT - _RIGHT), 0.5)
    return axes


def short_number(value: float, top: float = 0) -> str:
    """A tick's label, short enough to stay clear of the axis's title.

    Ticks over a twentieth of the axis's `top` share its suffix.
    """
    size = max(abs(value), top if 20 * abs(value) > top else 0)
    if size < 1e6:
        return f"{value:,.6g}" if size < 1e4 else f"{value / 1e3:g}k"
    return f"{value / 1e6:g}M" if size < 1e9 else f"{value:.2g}".replace("e+", "e")


def start_at_zero(axes: Axes) -> None:
    axes.set_ylim(0, 1.06 * axes.dataLim.ymax if 0 < axes.dataLim.ymax < math.inf else 1)


def line_style(place: int) -> dict[str, Any]:
    """For one of several lines. Dashes tell them apart in a grey print too."""
    return {"color": _COLOURS[place % len(_COLOURS)], "linestyle": _DASHES[place % len(_DASHES)]}


def add_legend(axes: Axes, handles: Sequence[Artist] | None = None) -> None:
    """Above the plot, where it hides no data. The figure grows to hold it."""
    handles = handles or axes.get_legend_handles_labels()[0]
    widths = [len(str(handle.get_label())) + 7 for handle in handles]
    fits_one_row = sum(widths) <= _LEGEND_CHARACTERS
    columns = len(widths) if fits_one_row else max(_LEGEND_CHARACTERS // max(widths), 1)
    # matplotlib fills column by column, and a reader goes along the rows.
    by_column = [handle for first in range(columns) for handle in handles[first::columns]]
    axes.legend(handles=by_column, ncols=columns, loc="lower left", bbox_to_anchor=(-0.02, 1))
    figure, box = _figure_of(axes), axes.get_position()
    before = figure.get_figheight()
    figure.set_figheight(before + _LEGEND_ROW * math.ceil(len(handles) / columns))
    shrink = before / figure.get_figheight()
    axes.set_position((box.x0, box.y0 * shrink, box.width, box.height * shrink))


def as_svg(axes: Axes) -> bytes:
    image = io.BytesIO()
    _figure_of(axes).savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue().replace(b"'DejaVu Sans'", b"system-ui, 'Segoe UI', Arial")


def as_file(axes: Axes, form: Literal["png", "pdf"]) -> bytes:
    """For print. Like the page, it is the same each time that it is made."""
    image, undated = io.BytesIO(), {"CreationDate": None} if form == "pdf" else {}
    _figure_of(axes).savefig(image, format=form, dpi=300, metadata=undated)
    return image.getvalue()


def _figure_of(axes: Axes) -> Figure:
    assert isinstance(axes.figure, Figure)
    return axes.figure


def course(years: NDArray[Any], values: NDArray[Any]) -> str:
    """A series in words, for a figure's alt text."""
    known = np.flatnonzero(np.isfinite(values))
    if not known.size:
        return "has no values"
    first, last, peak = (
        f"{words.number(values[place])} in {years[place]}"
        for place in (known[0], known[-1], known[values[known].argmax()])
    )
    return f"goes from {first} to {last}, and is highest at {peak}"
