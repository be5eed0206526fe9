"""Fits to age and length compositions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import NDArray

from otolith.report.blocks import Block, Figure, Folded, Heading, Paragraph, ReportedRun
from otolith.report.drawing import BLUE, GREY, add_legend, new_axes
from otolith.report.residual_grid import LARGE, residual_grid
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, split

_AXES = {"age": "Age (years)", "length": "Length (mm)"}
_OBSERVED = "#b9c3cb"
_PANELS_ACROSS, _PANELS_A_FIGURE = 4, 24


@dataclass(frozen=True)
class _Composition:
    """Proportions are years by bins."""

    title: str
    axis: str
    years: NDArray[Any]
    bins: NDArray[Any]
    observed: NDArray[Any]
    predicted: NDArray[Any]
    effective_size: NDArray[Any]
    is_fitted: bool

    @classmethod
    def of(cls, fleet: str, kind: str, measure: str, rows: Columns) -> Self:
        """The years that were fitted, or else all."""
        is_fitted = bool(rows["fitted"].any())
        rows = {name: values[rows["fitted"] == is_fitted] for name, values in rows.items()}
        years, bins = np.unique(rows["year"]), np.unique(rows["bin"])
        observed, predicted, size = (
            rows[name].reshape(years.size, bins.size)
            for name in ("observed", "predicted", "effective_sample_size")
        )
        title = f"{words.catch_name(fleet, kind)}: {measure}s"
        return cls(title, _AXES[measure], years, bins, observed, predicted, size[:, 0], is_fitted)


def blocks(reported: ReportedRun) -> Iterator[Block]:
    fits = reported.run.columns(
        f"""FROM results.composition_fits WHERE {OF_BASE_FIT}
        ORDER BY measure, fleet, kind, year, bin"""
    )
    if fits["year"].size:
        yield Paragraph(
            "A Pearson residual is the observed proportion less the predicted one, over its "
            "standard deviation at the effective sample size. Stripes or patches of one colour "
            "show a misfit."
        )
    for (fleet, kind, measure), rows in split(fits, "fleet", "kind", "measure").items():
        composition = _Composition.of(fleet, kind, measure, rows)
        yield Heading(composition.title + ("" if composition.is_fitted else " (not fitted)"))
        yield _pooled(composition)
        yield _residuals(composition)
        places = np.arange(composition.years.size)
        pages = np.split(places, places[_PANELS_A_FIGURE::_PANELS_A_FIGURE])
        yield Folded("Each year", [_by_year(composition, page) for page in pages])


def _pooled(one: _Composition) -> Figure:
    weights = one.effective_size if one.effective_size.sum() > 0 else None
    observed, predicted = (np.average(each, 0, weights) for each in (one.observed, one.predicted))
    axes = new_axes(one.axis, "Proportion")
    axes.stairs(observed, _edges(one.bins), fill=True, color=_OBSERVED, label="Observed")
    axes.plot(one.bins, predicted, ".-", color=BLUE, label="Predicted")
    add_legend(axes)
    years = words.counted(one.years.size, "year")
    return Figure(
        axes,
        f"{one.title}. Mean of {years}, weighted by effective sample size.",
        f"{one.title}, over {years}. {one.axis} averages {words.number(observed @ one.bins)} as "
        f"observed and {words.number(predicted @ one.bins)} as predicted.",
    )


def _edges(bins: NDArray[Any]) -> NDArray[Any]:
    half_steps = np.diff(bins) / 2 if bins.size > 1 else np.array([0.5])
    return np.concatenate([bins[:1] - half_steps[0], bins + np.append(half_steps, half_steps[-1])])


def _residuals(one: _Composition) -> Figure:
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = one.predicted * (1 - one.predicted) / one.effective_size[:, None]
        residuals = np.nan_to_num((one.observed - one.predicted) / np.sqrt(variance))
    first, last = one.years[0], one.years[-1]
    axes = residual_grid(one.years, one.bins, residuals, one.axis)
    large = words.percent(float(np.mean(abs(residuals) > LARGE)))
    return Figure(
        axes,
        f"{one.title}. Pearson residuals, of which {large} exceed 2 in size.",
        f"Grid of Pearson residuals of {one.title}, {words.span(first, last)}. "
        f"Of {residuals.size:,}, {large} exceed 2 in size.",
    )


def _by_year(one: _Composition, places: NDArray[Any]) -> Figure:
    """Panels are drawn within one set of axes, since each set costs as much as a figure."""
    rows, edges = math.ceil(places.size / _PANELS_ACROSS), _edges(one.bins)
    axes = new_axes(one.axis, "Proportion", 0.55 * max(rows, 2))
    top = max(one.observed.max(), one.predicted.max())

    def across(values: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(0.92 * (values - edges[0]) / (edges[-1] - edges[0]))

    bars, lines = [], []
    for panel, place in enumerate(places):
        left, floor = panel % _PANELS_ACROSS, rows - 1 - panel // _PANELS_ACROSS
        steps = np.pad(np.repeat(one.observed[place], 2), 1)
        bars.append(np.c_[left + np.repeat(across(edges), 2), floor + 0.8 * steps / top])
        lines.append(np.c_[left + across(one.bins), floor + 0.8 * one.predicted[place] / top])
        axes.text(left + 0.92, floor + 0.65, one.years[place], size=7.5, ha="right", color=GREY)
    axes.add_collection(PolyCollection(bars, color=_OBSERVED, linewidth=0.5, label="Observed"))
    axes.add_collection(LineCollection(lines, color=BLUE, linewidth=1, label="Predicted"))
    marks = one.bins[[one.bins.size // 5, one.bins.size * 3 // 4]]
    ticks = np.add.outer(np.arange(_PANELS_ACROSS), across(marks)).ravel()
    axes.set_xticks(ticks, [f"{mark:g}" for mark in marks] * _PANELS_ACROSS, size=7.5)
    axes.set(xlim=(0, _PANELS_ACROSS), ylim=(0, rows), yticks=[])
    axes.spines[:].set_visible(False)
    add_legend(axes)
    years = words.span(one.years[places[0]], one.years[places[-1]])
    misplaced = abs(one.observed - one.predicted)[places].sum(axis=1) / 2
    return Figure(
        axes,
        f"{one.title}, {years}. All panels share one scale, from 0 to {top:.2f}.",
        f"Observed and predicted {one.title} in each of {years}. They differ most in "
        f"{one.years[places[misplaced.argmax()]]}, by {misplaced.max():.0%} of the fish.",
    )
