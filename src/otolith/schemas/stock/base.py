"""What all sections of the stock file share.

Where a setting can be written in several shapes, the shape is picked before validation, so
that a mistake gets one message rather than one for each shape. Pydantic puts the shape's tag
into an error's location; tags are written as `<tag>` so that a reader can leave them out.
"""

from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Discriminator, Field, Tag

from otolith.schemas.stock.quantities import FIRST_YEAR, LOG_SD, MODEL_YEAR, SHARE, UNSCALED, YEAR

T = TypeVar("T")


class Section(BaseModel):
    """A mapping of the stock file. It cannot be changed, and refuses unknown keys and NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def _in_order(span: tuple[T, T]) -> tuple[T, T]:
    first: Any = span[0]
    if first > span[1]:
        raise ValueError("put the smaller value first")
    return span


Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1), SHARE]
Weight = Annotated[NonNegative, UNSCALED]
LogSd = Annotated[Positive, LOG_SD]
Year = Annotated[int, YEAR]
ModelYear = Annotated[int, MODEL_YEAR]
Span = Annotated[tuple[int, int], AfterValidator(_in_order), YEAR]
ModelYears = Annotated[Span, MODEL_YEAR]
Interval = Annotated[tuple[float, float], AfterValidator(_in_order)]

# Dots separate the parts of a path, so a name cannot hold one.
Name = Annotated[str, Field(pattern=r"^[^.]+$")]


def _blocks_or_constant(value: Any) -> str:
    is_blocks = isinstance(value, dict) and any(str(key).isdigit() for key in value)
    return "<blocks>" if is_blocks else "<constant>"


# One value for all years, or blocks keyed by their first year. The first block also covers any
# years before it.
ByYear = Annotated[
    Annotated[T, Tag("<constant>")]
    | Annotated[dict[Annotated[int, FIRST_YEAR], T], Tag("<blocks>")],
    Discriminator(_blocks_or_constant),
]


def has_key(value: Any, key: str) -> bool:
    """Whether a section, as typed or as validated, has this key."""
    return key in value if isinstance(value, dict) else hasattr(value, key)
