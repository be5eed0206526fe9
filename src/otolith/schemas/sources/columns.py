"""Columns that several record-level sources share, and short ways to declare others."""

from dataclasses import replace

from otolith.schemas.sources.declaration import SourceColumn
from otolith.schemas.sources.states import CODE_BY_NAME, STATE_CODES
from otolith.schemas.sources.summaries import YEAR

UNCONFIRMED = "The layout is unconfirmed: map your headings with `columns`, and codes with `codes`."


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


def yes_or_no(name: str, comment: str, *aliases: str) -> SourceColumn:
    return choice(
        name, comment, *aliases, yes=("y", "1", "1.0", "true"), no=("n", "0", "0.0", "false")
    )


OPTIONAL_YEAR = replace(YEAR, required=False)
MONTH = SourceColumn("month", "integer", "1 to 12", required=False, at_least=1, at_most=12)
STATE = replace(
    code("state", "Postal code or name; `FLE` and `FLW` are Florida's coasts", "state_landed"),
    allowed=STATE_CODES,
    codes=CODE_BY_NAME,
)
SPECIES = needed(code("species", "The provider's species code", "species_code", "sp_code"))
VESSEL = code("vessel", "The vessel's identifier", "vessel_id", "vesid")
CONDITION = choice(
    "condition",
    "How the fish was weighed; whole if blank",
    "condition_type",
    whole=("round", "round (whole)", "ungutted"),
    gutted=("gutted - head on", "gutted, head on"),
    other=("gutted - head off", "gutted, head off", "unknown", "not coded"),
)
