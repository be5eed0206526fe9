"""A run's report: its sections, in order."""

from collections.abc import Callable, Iterable
from pathlib import Path

from otolith.report.blocks import Block, ReportedRun
from otolith.report.cautions import cautions_of
from otolith.report.drawing import house_style
from otolith.report.estimated import estimated_of
from otolith.report.exports import Figures, save_figures, save_tables
from otolith.report.html import Page, write_page
from otolith.report.production_status import with_estimates
from otolith.report.sections import (
    benchmarks,
    biology,
    compositions,
    ensemble,
    parameters,
    population,
    projections,
    provenance,
    retrospective,
    selectivity,
    series,
)
from otolith.report.sections import status as status_section
from otolith.report.sections.data import holdings, reconciliation, suppressed
from otolith.report.sections.diagnostics import (
    alternatives,
    hindcast,
    optimum,
    profiles,
    residuals,
    scorecard,
)
from otolith.report.sections.estimation import indices, life_history, production
from otolith.report.status import status_of
from otolith.schemas import words
from otolith.warehouse.runs.stored_run import StoredRun

# In the page's order. A section that yields nothing is left out.
SECTIONS: dict[str, Callable[[ReportedRun], Iterable[Block]]] = {
    "Status": status_section.blocks,
    "Scorecard": scorecard.blocks,
    "Biomass, fishing and recruits": population.blocks,
    "Projections": projections.blocks,
    "Reference points": benchmarks.blocks,
    "Ensemble": ensemble.blocks,
    "Fits to catches and indices": series.blocks,
    "Fits to compositions": compositions.blocks,
    "Selectivity": selectivity.blocks,
    "Residuals": residuals.blocks,
    "Retrospective": retrospective.blocks,
    "Hindcast": hindcast.blocks,
    "Likelihood profiles": profiles.blocks,
    "Other assumptions": alternatives.blocks,
    "Jitter and self-test": optimum.blocks,
    "Production model": production.blocks,
    "Biology": biology.blocks,
    "Estimated biology": life_history.blocks,
    "Indices": indices.blocks,
    "Data": holdings.blocks,
    "Reconciliation": reconciliation.blocks,
    suppressed.TITLE: suppressed.blocks,
    "Parameters": parameters.blocks,
    "Provenance": provenance.blocks,
}
# Where the production model is the only one, these have nothing to show.
_NEED_AGES = {one.blocks for one in (population, benchmarks, ensemble, series, biology, parameters)}
_HAVE_CELLS = {one.blocks for one in (series, compositions, residuals, indices, reconciliation)}
_CONFIDENTIAL = "Confidential, not for publication"


def reported_run(run: StoredRun) -> ReportedRun:
    """Query the status and cautions of `run` once, for all sections and the terminal."""
    estimated = estimated_of(lambda name: run.table(name, order="rowid"))
    status = with_estimates(status_of(run), estimated, bool(run.settings["fleets"]))
    return ReportedRun(run, status, cautions_of(run, status))


def write_report(
    reported: ReportedRun,
    path: Path,
    figures: Figures | None = None,
    workbook: Path | None = None,
    is_confidential: bool = False,
) -> None:
    """Write the page of `reported` to `path`, as one HTML file.

    Sections that have nothing to show are left out. With `figures` the figures are also saved as
    files, and with `workbook` the tables as that spreadsheet. `is_confidential` only marks the
    output as such: to withhold anything, give a `SuppressedRun` in `reported`.
    """
    record, years = reported.run.record, words.span(*reported.run.settings["years"])
    mark = f"{_CONFIDENTIAL}. " if is_confidential else ""
    with house_style():
        sections = {
            title: shown
            for title, blocks in SECTIONS.items()
            if (reported.status.has_ages or blocks not in _NEED_AGES)
            and (shown := list(blocks(reported)))
        }
        for title, shown in sections.items():
            if reported.run.suppressed and SECTIONS[title] in _HAVE_CELLS:
                shown.insert(0, suppressed.NOTE)
        kind = _CONFIDENTIAL if is_confidential else "Stock assessment"
        about = f"{kind}, {years} \N{MIDDLE DOT} run {record['run_id']}"
        remedy = f"Choose another place with `otolith report {reported.run.id} --out FILE`."
        write_page(Page(record["stock"], about, record["description"], sections), path, remedy)
        if figures:
            save_figures(sections, figures, mark)
    if workbook:
        save_tables(sections, workbook, mark)
