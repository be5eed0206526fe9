"""Writing a stored run's report."""

from dataclasses import dataclass
from pathlib import Path

from otolith.warehouse.lake import Lake, reading
from otolith.warehouse.report.exports import Figures
from otolith.warehouse.report.page import subject_of, write_report
from otolith.warehouse.report.scorecard import Check, scorecard_of
from otolith.warehouse.report.standing import Standing
from otolith.warehouse.report.stored_run import StoredRun


@dataclass(frozen=True)
class Reported:
    run_id: str
    report: Path
    standing: Standing
    cautions: list[str]
    scorecard: list[Check]


def report_run(
    lake: Lake,
    run: str,
    path: Path | None = None,
    figures: Figures | None = None,
    workbook: Path | None = None,
) -> Reported:
    """The report goes into the lake's folder of reports, unless `path` names a file."""
    with reading(lake) as reader:
        subject = subject_of(StoredRun(reader, run))
        path = path or lake.reports_folder / f"{subject.run.id}.html"
        write_report(subject, path, figures, workbook)
        scorecard = scorecard_of(subject.run)
    return Reported(subject.run.id, path, subject.standing, subject.cautions, scorecard)
