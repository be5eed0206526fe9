"""The kinds of file that Otolith reads: one declaration for each."""

from otolith.schemas.sources.declaration import Source, SourceColumn, WideForm
from otolith.schemas.sources.summaries import SUMMARIES

SOURCES: dict[str, Source] = {source.name: source for source in SUMMARIES}

__all__ = ["SOURCES", "Source", "SourceColumn", "WideForm"]
