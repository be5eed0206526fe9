"""Which cells the page leaves out, to keep dealers' and vessels' records confidential."""

from collections.abc import Iterator
from itertools import groupby

from otolith.report.blocks import Block, Paragraph, ReportedRun, Table
from otolith.schemas.words import spans_of
from otolith.warehouse.runs.stored_run import Row

TITLE = "Suppressed cells"
NOTE = Paragraph(f"Confidential years are left out of this section, and its totals: see {TITLE}.")
_REASONS = {"few": "Fewer than three dealers or vessels", "derived": "It would give away another"}


def blocks(reported: ReportedRun) -> Iterator[Block]:
    def key(row: Row) -> tuple[str, str]:
        return row["data_set"], _REASONS[row["reason"]]

    rows = [
        (data_set, spans_of(sorted(row["year"] for row in cells)), reason)
        for (data_set, reason), cells in groupby(sorted(reported.run.suppressed, key=key), key)
    ]
    if rows:
        yield Table(
            "The model is fitted to these cells, but the page does not show them. Where a catch is "
            "suppressed, so is each fleet's F in that year.",
            ["Data set", "Years", "Reason"],
            rows,
        )
    if reported.run.has_confidential_records:
        yield Paragraph(
            "The stock has dealers' or vessels' records, so the page also leaves out the details "
            "of warnings that could quote them, the reasons given for warnings, the stock file's "
            "comments, and the share of a fleet's landings that was sampled."
        )
