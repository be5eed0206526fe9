"""Each check's mark, at a glance."""

from collections.abc import Iterator

from otolith.report.blocks import Block, Folded, Marks, Paragraph, Subject, Table
from otolith.report.scorecard import scorecard_of, tally


def blocks(subject: Subject) -> Iterator[Block]:
    if not (checks := scorecard_of(subject.run)):
        return
    yield Paragraph(
        f"{tally(checks)} A mark says where to look, and does not accept or reject the "
        "assessment: few fits to real data pass every test of their residuals."
    )
    yield Marks(checks)
    rules = [(check.title, check.rule) for check in checks]
    yield Folded("How each mark is given", [Table("The rules.", ["Check", "Rule"], rules)])
