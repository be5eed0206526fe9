"""The page of `otolith diff`: a bridge as figures."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.ticker import MaxNLocator

from otolith.report.blocks import Block, Figure, Paragraph, Sections, Table
from otolith.report.comparison import bridge_words
from otolith.report.comparison.bridge import Bridge
from otolith.report.comparison.headline import QUANTITIES
from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.differences import public_difference
from otolith.report.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    house_style,
    new_axes,
    short_number,
)
from otolith.report.html import Page, write_page
from otolith.schemas import words

_RATIOS = ("f_over_reference", "ssb_over_msst")
_CHANCES = ("p_overfishing", "p_overfished")
_ROW_INCHES, _BAR = 0.36, 0.3
_LONGEST_LABEL = 52


def write_bridge_page(
    bridge: Bridge, stock_names: Sequence[str], path: Path, runs: Sequence[Confidential] = ()
) -> None:
    """Write `bridge` to `path` as one HTML file, with `stock_names` in its title.

    The page is public. `runs` says what is confidential in each of the two runs; without it, the
    page gives the details of no change to data or settings.
    """
    about = f"From run {bridge.first.changes[0]} to run {bridge.last.changes[0]}"
    changes: Block = Paragraph(bridge_words.NO_DIFFERENCE)
    if bridge.differences:
        headings = ["Kind", "What changed", "How"]
        rows = dict.fromkeys(public_difference(*one, runs) for one in bridge.differences)
        changes = Table("Files, series, settings and software.", headings, list(rows))
    with house_style():
        sections: Sections = {"What each change did": list(_effects(bridge)), "Changes": [changes]}
        page = Page(" to ".join(dict.fromkeys(stock_names)), about, "", sections)
        write_page(page, path, "Choose another place with --out FILE.")


def _effects(bridge: Bridge) -> Iterator[Block]:
    yield Paragraph(" ".join(bridge_words.causes(bridge)) or "No change in status or advice shows.")
    for name in bridge.quantities:
        steps = (bridge.first, *bridge.steps)
        if bridge.main_cause(name) and all(step.values[name] is not None for step in steps):
            yield bridge_figure(bridge, name)
    headings, rows = bridge_words.table(bridge)
    yield Table(
        bridge_words.caption(bridge), ["Step", *headings[1:]], rows, range(1, len(headings))
    )


def bridge_figure(bridge: Bridge, name: str) -> Figure:
    """Each step is a bar from where the last one ended."""
    levels = [step.values[name] or 0.0 for step in (bridge.first, *bridge.steps)]
    effects = [bridge_words.signed(bridge, name, effect[name]) for effect in bridge.effects]
    moves = [
        f"{_short(words.listed(step.changes, 3))}: {effect}"
        for step, effect in zip(bridge.steps, effects, strict=True)
    ]
    labels = [f"Before: {words.number(levels[0])}", *moves, f"After: {words.number(levels[-1])}"]
    title, last = _title(bridge, name), len(labels) - 1
    axes = new_axes(title, "", _ROW_INCHES * len(labels))
    axes.plot([levels[0], levels[-1]], [0, last], "o", color=INK, markersize=6, label="Runs")
    for row, level in enumerate(levels):
        axes.plot([level, level], [row, row + 1], color=GREY, linewidth=0.7, zorder=1)
        if row:
            change = level - levels[row - 1]
            axes.barh(row, change, _BAR, levels[row - 1], color=BLUE if change > 0 else ORANGE)
    low, high = min(levels), max(levels)
    margin = (high - low) * 0.08
    if name in _RATIOS and low < 1 < high:
        axes.axvline(1, color=RED, linewidth=1, linestyle="--")
    paper = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
    for row, label in enumerate(labels):
        axes.text(low - margin, row - 0.28, label, fontsize=7.5, bbox=paper)
    axes.set(xlim=(low - margin, high + margin), ylim=(last + 0.4, -0.6), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda value, _: short_number(value))
    axes.spines["left"].set_visible(False)
    caption = f"{QUANTITIES[name]}, step by step. Blue bars raise it, and orange ones lower it."
    return Figure(axes, caption, f"{title}. {'. '.join(labels)}.")


def _title(bridge: Bridge, name: str) -> str:
    if name in (*_RATIOS, *_CHANCES):
        return QUANTITIES[name]
    steps = (bridge.first, *bridge.steps)
    units = dict.fromkeys(words.unit(step.outcome.catch_unit) for step in steps if step.outcome)
    return f"{QUANTITIES[name]} ({', then '.join(units)})"


def _short(label: str) -> str:
    """A setting's path ends with what matters."""
    return label if len(label) <= _LONGEST_LABEL else f"...{label[3 - _LONGEST_LABEL :]}"
