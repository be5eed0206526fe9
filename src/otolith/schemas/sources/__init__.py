"""The kinds of file that Otolith reads: one declaration for each."""

from otolith.schemas.sources.commercial import COMMERCIAL
from otolith.schemas.sources.declaration import Source, SourceColumn, WideForm
from otolith.schemas.sources.estimation import ESTIMATION_SOURCES
from otolith.schemas.sources.recreational import RECREATIONAL
from otolith.schemas.sources.sampling import SAMPLING
from otolith.schemas.sources.summaries import SUMMARIES

RECORD_SOURCES = (*COMMERCIAL, *RECREATIONAL, *SAMPLING)
SOURCES: dict[str, Source] = {
    source.name: source for source in (*SUMMARIES, *ESTIMATION_SOURCES, *RECORD_SOURCES)
}

__all__ = ["RECORD_SOURCES", "SOURCES", "Source", "SourceColumn", "WideForm"]
