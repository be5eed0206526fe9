"""The report: one HTML file that needs no other."""

import base64
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from uuid import uuid4

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes

from otolith.schemas.errors import InputError
from otolith.warehouse.report.blocks import Block, Subject
from otolith.warehouse.report.cautions import cautions_of
from otolith.warehouse.report.drawing import as_svg, house_style
from otolith.warehouse.report.estimated import estimated_of
from otolith.warehouse.report.production_standing import with_estimates
from otolith.warehouse.report.sections import (
    benchmarks,
    compositions,
    ensemble,
    parameters,
    population,
    projections,
    provenance,
    retrospective,
    selectivity,
    series,
    status,
)
from otolith.warehouse.report.sections.data import holdings, reconciliation
from otolith.warehouse.report.sections.diagnostics import (
    alternatives,
    hindcast,
    optimum,
    profiles,
    residuals,
    scorecard,
)
from otolith.warehouse.report.sections.estimation import biology, indices, production
from otolith.warehouse.report.standing import standing_of
from otolith.warehouse.report.stored_run import StoredRun

# In the page's order. A section that yields nothing is left out.
SECTIONS: dict[str, Callable[[Subject], Iterable[Block]]] = {
    "Status": status.blocks,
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
    "Estimated biology": biology.blocks,
    "Indices": indices.blocks,
    "Data": holdings.blocks,
    "Reconciliation": reconciliation.blocks,
    "Parameters": parameters.blocks,
    "Provenance": provenance.blocks,
}
# Where the production model is the only one, these have nothing to show.
_NEED_AGES = {one.blocks for one in (population, benchmarks, ensemble, series, parameters)}


def subject_of(run: StoredRun) -> Subject:
    estimated = estimated_of(lambda name: run.table(name, order="rowid"))
    standing = with_estimates(standing_of(run), estimated, bool(run.settings["fleets"]))
    return Subject(run, standing, cautions_of(run, standing))


def write_report(subject: Subject, path: Path) -> None:
    """The file appears whole or not at all."""
    page, unfinished = _html(subject), path.with_name(f".{uuid4().hex}.html")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            unfinished.write_bytes(page.encode())
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"The report cannot be written to {path}: {error.strerror}. Choose another place "
            f"with `otolith report {subject.run.id} --out FILE`."
        ) from None


def _html(subject: Subject) -> str:
    templates = Environment(
        loader=PackageLoader("otolith.warehouse.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"image_address": _image_address, "anchor": _anchor}
    with house_style():
        sections = {
            title: list(blocks(subject))
            for title, blocks in SECTIONS.items()
            if subject.standing.has_ages or blocks not in _NEED_AGES
        }
        return templates.get_template("report.html").render(
            run=subject.run.record,
            years=subject.run.settings["years"],
            sections={title: blocks for title, blocks in sections.items() if blocks},
        )


def _image_address(axes: Axes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(as_svg(axes)).decode()


def _anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower())
