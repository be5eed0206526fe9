"""Each diagnostic's mark, at a glance."""

from collections.abc import Iterator

from otolith.report.blocks import Block, Folded, Marks, Paragraph, ReportedRun, Table
from otolith.report.scorecard import scorecard_of, tally


def blocks(reported: ReportedRun) -> Iterator[Block]:
    if not (diagnostics := scorecard_of(reported.run)):
        return
    yield Paragraph(
        f"{tally(diagnostics)} A mark says where to look, and does not accept or reject the "
        "assessment: few fits to real data pass every test of their residuals."
    )
    yield Marks(diagnostics)
    rules = [(diagnostic.title, diagnostic.rule) for diagnostic in diagnostics]
    yield Folded("How each mark is given", [Table("The rules.", ["Diagnostic", "Rule"], rules)])
