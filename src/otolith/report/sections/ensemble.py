"""The chance of each status, the draws that drive it, and the replicates that were rejected."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from otolith.report.blocks import Block, Figure, Folded, Paragraph, ReportedRun, Table
from otolith.report.drawing import BLUE, INK, RED, add_legend, line_style, new_axes
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import Columns, Row, kept

_STATUSES = {
    "overfishing": "Overfishing",
    "overfished": "Overfished",
    "both": "Both",
    "neither": "Neither",
}
_METHODS = {
    "randomised": "in which the data are moved by their scatter and the priors by their spread",
    "sedar": "to data that are resampled as in SEDAR assessments",
}
_MOST_DOTS = 600
_MOST_DRIVERS = 8
_MOST_BARS = 40
_HIDDEN_TAIL = 0.005
_FEWEST_COUNTED = 10


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run, status, reference = reported.run, reported.status, reported.status.reference
    filters = run.table("ensemble_filters")
    if not filters:
        return
    how = _METHODS[run.settings["ensemble"].get("method") or "sedar"]
    yield Paragraph(
        f"Each replicate is a refit {how}, with drawn settings. The filters kept "
        f"{status.chances.replicates:,} of {run.record['replicates']:,}."
    )
    if status.probabilities:
        yield _probabilities(status.probabilities, reference)
        yield _spread(reported)
        ratios = run.columns(
            f"""SELECT f_over_reference, ssb_over_msst
            FROM {kept("reference_points", "ensemble")} ORDER BY member"""
        )
        for column, title in status.ratios.items():
            yield _histogram(ratios[column], title, status.values[column])
        yield _settling(ratios)
    if drivers := status.drivers:
        titles = status.ratios
        yield _drivers(drivers, titles | {"f_reference": f"F{reference}", "msy": "MSY"})
        for quantity, title in titles.items():
            if own := [row for row in drivers if row["quantity"] == quantity and row["path"]]:
                yield _strongest(reported, own[0], title)
    rows = [(row["filter"], row["rule"], f"{row['rejected']:,}") for row in filters]
    caption = "A replicate may fail several. The table results.fits has each one's reasons."
    yield Folded("Filters", [Table(caption, ["Filter", "Rule", "Rejected"], rows, numeric=[2])])


def _probabilities(by_status: dict[str, Row], reference: str) -> Table:
    titles = _STATUSES | {"below_reference_ssb": f"Below SSB{reference}"}
    rows = [
        (
            title,
            *(f"{by_status[status][key]:.1%}" for key in ("probability", "monte_carlo_error")),
            f"{by_status[status]['lower']:.1%} to {by_status[status]['upper']:.1%}",
        )
        for status, title in titles.items()
    ]
    return Table(
        "The share of kept replicates with each status. The error and the interval come only "
        "from the number of replicates, and shrink with more.",
        ["Status", "Probability", "Monte Carlo error", "95% interval"],
        rows,
        numeric=[1, 2, 3],
    )


def _spread(reported: ReportedRun) -> Table:
    results, values = reported.status.main_results(), reported.status.values
    columns = f"COLUMNS({[column for _, column, _ in results]})"
    (found,) = reported.run.rows(
        f"""SELECT [median({columns}), stddev_samp({columns})]
        FROM {kept("reference_points", "ensemble")}"""
    )
    rows = [
        [name, *map(words.number, (values[column], *found[column]))] for name, column, _ in results
    ]
    return Table(
        "The base fit beside the median and the standard deviation of the kept replicates. They "
        "part where draws are not centred on the base fit's settings, or resampling moves the fit.",
        ["Quantity", "Base fit", "Median", "SD"],
        rows,
        numeric=[1, 2, 3],
    )


def _histogram(values: NDArray[np.float64], title: str, of_base: float | None) -> Figure:
    # A few wild replicates would otherwise squeeze all the others into one bar.
    low, median, high = np.quantile(values, [_HIDDEN_TAIL, 0.5, 1 - _HIDDEN_TAIL])
    counts, edges = np.histogram(values, min(_MOST_BARS, math.isqrt(values.size)), (low, high))
    axes = new_axes(title, "Replicates")
    axes.stairs(counts, edges, fill=True, color=BLUE, alpha=0.45)
    axes.axvline(1, color=RED, linestyle="--", linewidth=1.2, label="Limit")
    if of_base is not None:
        axes.axvline(of_base, color=INK, linewidth=1.2, label="Base fit")
    axes.locator_params(axis="x", integer=False, min_n_ticks=3)
    add_legend(axes)
    caption = f"{title} in the kept replicates, without the outermost {_HIDDEN_TAIL:.1%} each way."
    return Figure(axes, caption, f"Histogram of {title}, whose median is {words.ratio(median)}.")


def _settling(ratios: Columns) -> Figure:
    holds = {
        "Overfishing": ratios["f_over_reference"] > 1,
        "Overfished": ratios["ssb_over_msst"] < 1,
    }
    total = ratios["ssb_over_msst"].size
    counts = np.unique(np.linspace(min(_FEWEST_COUNTED, total), total, _MOST_BARS * 4).astype(int))
    axes, ends = new_axes("Kept replicates", "Probability"), []
    for place, (status, is_so) in enumerate(holds.items()):
        share, style = is_so.cumsum()[counts - 1] / counts, line_style(place)
        error = 2 * np.sqrt(share * (1 - share) / counts)
        axes.plot(counts, share, label=status, **style)
        band = counts, (share - error).clip(0), (share + error).clip(max=1)
        axes.fill_between(*band, color=style["color"], alpha=0.2, linewidth=0)
        ends.append(f"{status} goes from {words.percent(share[0])} to {words.percent(share[-1])}.")
    axes.set_ylim(-0.04, 1.04)
    add_legend(axes)
    caption = "Each probability as replicates are added, with two Monte Carlo errors either way."
    return Figure(axes, caption, " ".join(ends))


def _drivers(drivers: list[Row], titles: dict[str, str]) -> Table:
    found = {(row["path"], row["quantity"]): row for row in drivers}
    titles = {name: title for name, title in titles.items() if (None, name) in found}
    paths = list(dict.fromkeys(row["path"] for row in drivers if row["path"]))

    def cell(path: str | None, quantity: str) -> str:
        row = found.get((path, quantity))
        if row is None:
            return words.MISSING
        share = max(row["variance_share"], 0)
        sign = (
            "" if not path or share < 0.005 else " (+)" if row["rank_correlation"] > 0 else " (-)"
        )
        return f"{share:.0%}{sign}"

    rows = [
        [path or "Resampled data, and the rest", *(cell(path, name) for name in titles)]
        for path in (*paths[:_MOST_DRIVERS], None)
    ]
    caption = (
        "The share of each result's variance, in ranks, that each drawn setting explains. The "
        "sign says whether a higher draw raises the result."
    )
    if len(paths) > _MOST_DRIVERS:
        caption += " The table results.ensemble_drivers has the weaker draws too."
    return Table(caption, ["Draw", *titles.values()], rows, numeric=range(1, len(titles) + 1))


def _strongest(reported: ReportedRun, driver: Row, title: str) -> Figure:
    dots = reported.run.columns(
        f"""SELECT value, {driver["quantity"]} AS result
        FROM {kept("settings", "ensemble")}
        JOIN {kept("reference_points", "ensemble")} USING (member)
        WHERE path = $path ORDER BY member LIMIT {_MOST_DOTS}""",
        path=driver["path"],
    )
    axes = new_axes(driver["path"], title)
    axes.plot(dots["value"], dots["result"], "o", color=BLUE, alpha=0.35, mew=0, markersize=2.8)
    axes.axhline(1, color=RED, linestyle="--", linewidth=1.2)
    axes.locator_params(axis="x", integer=False, min_n_ticks=3)
    axes.set_ylim(bottom=0)
    return Figure(
        axes,
        f"{title} against the draw that moves it most. The dashed line is the limit.",
        f"{title} against {driver['path']}, with a rank correlation of "
        f"{driver['rank_correlation']:.2f}.",
    )
