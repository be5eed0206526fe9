"""Writing a stored run's report."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.suppression import SuppressedRun
from otolith.report.exports import Figures
from otolith.report.page import reported_run, write_report
from otolith.report.scorecard import Diagnostic, scorecard_of
from otolith.report.status import StockStatus
from otolith.warehouse.lake import Lake, querying
from otolith.warehouse.runs.stored_run import StoredRun


@dataclass(frozen=True)
class Reported:
    """A stored run's report, and its conclusions for a terminal and for a public page."""

    run_id: str
    report: Path
    status: StockStatus
    cautions: list[str]
    """With nothing withheld, like `status`. They are for the analyst's terminal."""
    scorecard: list[Diagnostic]
    public_status: StockStatus
    public_cautions: list[str]


def report_run(
    lake: Lake,
    run: str,
    path: Path | None = None,
    figures: Figures | None = None,
    workbook: Path | None = None,
    is_confidential: bool = False,
) -> Reported:
    """Writes the report of the `run` of this name from the `lake` alone, and gives its verdicts.

    It goes into the lake's folder of reports, unless `path` names a file. `figures` and `workbook`
    ask for those as files too. Confidential values are withheld, unless it `is_confidential`.
    """
    with querying(lake) as reader:
        whole = reported_run(StoredRun(reader, run))
        name = whole.run.id + ("-confidential" if is_confidential else "")
        path = path or lake.reports_folder / f"{name}.html"
        with closing(SuppressedRun(whole.run)) as suppressed:
            public = reported_run(suppressed)
            shown = whole if is_confidential else public
            write_report(shown, path, figures, workbook, is_confidential)
        scorecard = scorecard_of(whole.run)
    return Reported(
        whole.run.id, path, whole.status, whole.cautions, scorecard, public.status, public.cautions
    )


def confidential_in(lake: Lake, runs: Sequence[str]) -> list[Confidential]:
    """What is confidential in each of these `runs` of the `lake`."""
    with querying(lake) as reader:
        return [Confidential.of(StoredRun(reader, run)) for run in runs]
