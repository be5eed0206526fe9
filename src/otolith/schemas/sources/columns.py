"""Columns that several record-level sources share, and short ways to declare others."""

from dataclasses import replace

from otolith.schemas.sources.declaration import SourceColumn
from otolith.schemas.sources.states import CODE_BY_NAME, STATE_CODES
from otolith.schemas.sources.summaries import YEAR

UNCONFIRMED = "The layout is unconfirmed: map your headings with `columns`, and codes with `codes`."
FROM_SCRIPTS = "The headings and codes are those of analysts' scripts, and no real file was seen."


def code(name: str, comment: str, *aliases: str) -> SourceColumn:
    """An optional code or identifier."""
    return SourceColumn(name, "code", comment, aliases, required=False)


def amount(name: str, comment: str, *aliases: str) -> SourceColumn:
    """An optional number that cannot be negative."""
    hint = "Leave the cell blank if it is unknown."
    return SourceColumn(name, "number", comment, aliases, required=False, at_least=0, hint=hint)


def needed(column: SourceColumn, may_be_blank: bool = False) -> SourceColumn:
    return replace(column, required=True, may_be_blank=may_be_blank)


def choice(name: str, comment: str, *aliases: str, **spellings: tuple[str, ...]) -> SourceColumn:
    """An optional column of a few words, each given with its other spellings."""
    codes = {spelling: word for word, others in spellings.items() for spelling in others}
    return SourceColumn(name, "text", comment, aliases, False, allowed=(*spellings,), codes=codes)


def usual(name: str, comment: str, *aliases: str, **spellings: tuple[str, ...]) -> SourceColumn:
    """Like `choice`, but any other word is kept: it may be of another stock's species or area."""
    closed = choice(name, comment, *aliases, **spellings)
    return replace(closed, allowed=(), codes={word: word for word in spellings} | {**closed.codes})


def yes_or_no(name: str, comment: str, *aliases: str) -> SourceColumn:
    yes, no = ("y", "1", "1.0", "true", "t"), ("n", "0", "0.0", "false", "f")
    return usual(name, comment, *aliases, yes=yes, no=no)


def or_else(column: SourceColumn, *fallbacks: str) -> SourceColumn:
    return replace(column, fallbacks=fallbacks)


OPTIONAL_YEAR = replace(YEAR, required=False)
MONTH = SourceColumn("month", "integer", "1 to 12", required=False, at_least=1, at_most=12)
STATE = replace(
    code("state", "Postal code or name; `FLE` and `FLW` are Florida's coasts", "state_landed"),
    codes={state: state for state in STATE_CODES} | CODE_BY_NAME,
)
SPECIES = needed(code("species", "The provider's species code", "species_code", "sp_code"))
VESSEL = code("vessel", "The vessel's identifier", "vessel_id", "vesid")
CONDITION = usual(
    "condition",
    "How the fish was weighed; whole if blank",
    "condition_type",
    whole=("round", "round (whole)", "ungutted"),
    gutted=("gutted - head on", "gutted, head on", "gutted; head on"),
    other=("gutted - head off", "gutted, head off", "gutted; head off", "unknown", "not coded"),
)
