"""Writing a stored run's report."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from otolith.report.confidential import Confidential
from otolith.report.exports import Figures
from otolith.report.page import subject_of, write_report
from otolith.report.scorecard import Check, scorecard_of
from otolith.report.standing import Standing
from otolith.report.suppression import SuppressedRun
from otolith.warehouse.lake import Lake, reading
from otolith.warehouse.runs.stored_run import StoredRun


@dataclass(frozen=True)
class Reported:
    run_id: str
    report: Path
    standing: Standing
    cautions: list[str]
    """With nothing withheld, like `standing`. They are for the analyst's terminal."""
    scorecard: list[Check]
    public_standing: Standing
    public_cautions: list[str]


def report_run(
    lake: Lake,
    run: str,
    path: Path | None = None,
    figures: Figures | None = None,
    workbook: Path | None = None,
    is_confidential: bool = False,
) -> Reported:
    """The report goes into the lake's folder of reports, unless `path` names a file."""
    with reading(lake) as reader:
        whole = subject_of(StoredRun(reader, run))
        name = whole.run.id + ("-confidential" if is_confidential else "")
        path = path or lake.reports_folder / f"{name}.html"
        with closing(SuppressedRun(whole.run)) as suppressed:
            public = subject_of(suppressed)
            shown = whole if is_confidential else public
            write_report(shown, path, figures, workbook, is_confidential)
        checks = scorecard_of(whole.run)
    return Reported(
        whole.run.id, path, whole.standing, whole.cautions, checks, public.standing, public.cautions
    )


def confidential_in(lake: Lake, runs: Sequence[str]) -> list[Confidential]:
    with reading(lake) as reader:
        return [Confidential.of(StoredRun(reader, run)) for run in runs]
