"""The chance of each status, the draws that drive it, and the replicates that were rejected."""

from collections.abc import Iterator

from otolith.warehouse.report import words
from otolith.warehouse.report.blocks import Block, Figure, Folded, Paragraph, Subject, Table
from otolith.warehouse.report.drawing import BLUE, RED, new_axes
from otolith.warehouse.report.stored_run import Row, kept

_STATUSES = {
    "overfishing": "Overfishing",
    "overfished": "Overfished",
    "both": "Both",
    "neither": "Neither",
}
_MOST_DOTS = 600
_MOST_DRIVERS = 8


def blocks(subject: Subject) -> Iterator[Block]:
    run, standing, reference = subject.run, subject.standing, subject.standing.reference
    filters = run.table("ensemble_filters")
    if not filters:
        return
    yield Paragraph(
        "Each replicate is a refit to resampled data, with drawn settings. The filters kept "
        f"{standing.chances.replicates:,} of {run.record['replicates']:,}."
    )
    if standing.probabilities:
        yield _probabilities(standing.probabilities, reference)
    if drivers := standing.drivers:
        titles = standing.ratios
        yield _drivers(drivers, titles | {"f_reference": f"F{reference}", "msy": "MSY"})
        for quantity, title in titles.items():
            if own := [row for row in drivers if row["quantity"] == quantity and row["path"]]:
                yield _strongest(subject, own[0], title)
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


def _strongest(subject: Subject, driver: Row, title: str) -> Figure:
    dots = subject.run.columns(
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
