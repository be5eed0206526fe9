"""What a section of the report is made of. All text is plain, and is escaped on the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from matplotlib.axes import Axes

from otolith.report.advice import Answer
from otolith.report.scorecard import Diagnostic
from otolith.report.status import StockStatus, Verdict
from otolith.warehouse.runs.stored_run import StoredRun

_PHONE_COLUMNS, _PHONE_LETTERS = 5, 35


@dataclass(frozen=True)
class ReportedRun:
    """What each section is given."""

    run: StoredRun
    status: StockStatus
    cautions: list[str]


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Listing:
    """Text whose lines and spaces matter."""

    kind: ClassVar[str] = "listing"
    text: str


@dataclass(frozen=True)
class Verdicts:
    kind: ClassVar[str] = "verdicts"
    verdicts: Sequence[Verdict | Answer]


@dataclass(frozen=True)
class Marks:
    kind: ClassVar[str] = "marks"
    diagnostics: Sequence[Diagnostic]


@dataclass(frozen=True)
class Cautions:
    kind: ClassVar[str] = "cautions"
    cautions: Sequence[str]


@dataclass(frozen=True)
class Figure:
    kind: ClassVar[str] = "figure"
    axes: Axes
    caption: str
    alt: str
    """What the figure shows, for a reader who cannot see it."""


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    """The columns that are set flush right."""
    is_narrow: bool = False
    """Whether it can stand beside another block, as a figure does."""

    @property
    def is_wide(self) -> bool:
        """Whether a phone cannot show it as a table. Words of headings and numbers do not break."""
        letters = 0
        for place, heading in enumerate(self.headings):
            cells = [row[place] for row in self.rows] if place in self.numeric else []
            letters += max(map(len, " ".join([heading, *cells]).split()), default=0)
        return len(self.headings) > _PHONE_COLUMNS or letters > _PHONE_LETTERS


@dataclass(frozen=True)
class Folded:
    """Blocks that show when the reader asks for them."""

    kind: ClassVar[str] = "folded"
    summary: str
    blocks: Sequence["Block"]


Block = Paragraph | Heading | Listing | Verdicts | Marks | Cautions | Figure | Table | Folded
Sections = dict[str, list[Block]]
"""By title, in the page's order."""


def unfolded(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from unfolded(block.blocks) if isinstance(block, Folded) else [block]
