"""How the estimates change when the last years of data are left out."""

from collections.abc import Iterator

from otolith.report.blocks import Block, Figure, Paragraph, ReportedRun
from otolith.report.drawing import INK, add_legend, line_style, new_axes, start_at_zero
from otolith.report.sections.population import Quantity, quantities
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import OF_BASE_FIT, Columns, kept, split

# Peels part from the base fit near their ends, which the whole series would leave too small to see.
_YEARS_BEFORE_PEELS = 15


def blocks(reported: ReportedRun) -> Iterator[Block]:
    run = reported.run
    peels = split(run.columns(f"FROM {kept('timeseries', 'retrospective')} ORDER BY ALL"), "member")
    if not peels:
        return
    base = run.columns(f"FROM results.timeseries WHERE {OF_BASE_FIT} ORDER BY year")
    rho = run.rows("FROM results.diagnostics WHERE run_id = $run_id AND test = 'mohns_rho'")
    rho_of = {row["subject"]: row["value"] for row in rho}
    yield Paragraph(
        "Each peel is a refit to the data up to an earlier year. Mohn's rho is the mean relative "
        "difference of a peel's last value from the base fit's value of that year. Above zero, "
        "later data have revised the estimates downwards."
    )
    for quantity in quantities(reported):
        yield _figure(quantity, base, list(peels.values()), rho_of.get(quantity.column))


def _figure(quantity: Quantity, base: Columns, peels: list[Columns], rho: float | None) -> Figure:
    axes = new_axes("Year", quantity.label)
    first_year = peels[-1]["year"][-1] - _YEARS_BEFORE_PEELS
    styles = [{"color": INK, "zorder": 3}, *map(line_style, range(len(peels)))]
    for fit, style in zip([base, *peels], styles, strict=True):
        years, values = (fit[name][fit["year"] >= first_year] for name in ("year", quantity.column))
        label = "Base fit" if fit is base else f"To {years[-1]}"
        axes.plot(years, values, marker="o", markevery=[-1], linewidth=1.3, label=label, **style)
    start_at_zero(axes)
    add_legend(axes)
    rho_in_words = f"Mohn's rho is {words.MISSING if rho is None else format(rho, '.3f')}."
    ends = [f"{words.number(fit[quantity.column][-1])} in {fit['year'][-1]}" for fit in peels]
    return Figure(
        axes,
        f"{quantity.name} in {words.counted(len(peels), 'peel')}. {rho_in_words}",
        f"{quantity.label}. The peels end at {words.listed(ends)}. {rho_in_words}",
    )
