"""Rules for commercial landings and logbooks."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from otolith.schemas.stock.base import ByYear, Fraction, Positive, Section, Span
from otolith.schemas.stock.data import Text
from otolith.schemas.stock.records.codes import Codes, Scope, StateCode


class AreaRule(Scope):
    """Which of a state's landings are the stock's, whatever coast they were landed on."""

    water_bodies: Codes = Field(default_factory=list)
    """Keep these. Landings from an unknown water body go by their coast."""
    share: Fraction | None = None
    """Keep this share."""
    share_from: Literal["logbook"] | None = None
    """Keep the share that the state's logbooks took from `logbook.areas` that year."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.water_bodies) + (self.share is not None) + bool(self.share_from) != 1:
            raise ValueError("give one of water_bodies, share and share_from")
        return self


class GearShares(Scope):
    """How to split landings of unknown gear, where another survey tells."""

    shares: Annotated[dict[Text, Positive], Field(min_length=1)]
    """By gear group, as shares or percentages."""


class Misidentified(Scope):
    """Another species whose recorded catch is really the stock's."""

    species: Codes
    """The other species' codes or names."""
    share: Fraction = 1.0
    """The share of its catch that is taken."""


class Unclassified(Section):
    """A group's landings that name no species, of which the stock gets its share."""

    species: Codes
    """The codes of the unclassified landings."""
    classified: Codes
    """The group's species, whose landings by state, gear and year give the share."""
    reference_years: Span | None = None
    """The years whose mean share serves where nothing is classified. All if left out."""
    standard_deviations: float = 0.0
    """Added to that mean, for bounds: -2 gives the lower and 2 the upper."""


class Commercial(Section):
    """From dealers' records to landings by gear group."""

    source: ByYear[Literal["als", "foss"]] | None = None
    """Needed where both hold the same year and state."""
    area: list[AreaRule] = Field(default_factory=list)
    """Exceptions to `states` and `coast`."""
    unknown_water_bodies: Codes = Field(default=["0", "9999"])
    """Codes that do not say where the fish were caught."""
    whole_per_gutted: dict[StateCode, Annotated[float, Field(ge=1)]] = Field(default_factory=dict)
    """The factor by which each state made its landings whole. They are gutted again with it."""
    withheld: Literal["unknown", "interpolate", "leave_out"] = "unknown"
    """A confidential blank makes its year unknown, is interpolated, or gives a lower bound."""
    unknown_gear: Literal["by_year", "by_state", "keep"] = "by_year"
    """Spread it like the year's known gears or the state's, or keep it as the gear `unknown`."""
    gear_shares: list[GearShares] = Field(default_factory=list)
    misidentified: list[Misidentified] = Field(default_factory=list)
    unclassified: Unclassified | None = None
    min_weighed_fish: Annotated[int, Field(ge=1)] = 15
    """For landings in numbers: the fewest TIP fish that give a state, gear and year its mean."""


class TripLimits(Section):
    """Trips that pass any of these are left out."""

    lines: Positive | None = None
    """The most lines."""
    hooks_per_line: Positive | None = None
    """The most hooks on a line."""
    days: Positive | None = None
    """The most days."""
    crew: Positive | None = None
    """The largest crew."""


class Borrowing(Section):
    years: Span
    """First and last year that borrow."""
    from_years: Span
    """First and last year whose reporting trips are pooled."""


class Logbook(Section):
    """Discards as all trips times the mean of the trips that reported them, by stratum."""

    areas: Codes = Field(default_factory=list)
    """The stock's statistical areas. Trips go by their state if left out."""
    since: date | None = None
    """The first day with discards, such as that of a size limit."""
    at_most: TripLimits = TripLimits()
    area_breaks: list[int] = Field(default_factory=list)
    """The first area of each stratum. One stratum if left out."""
    crew_breaks: list[int] = Field(default_factory=list)
    """The smallest crew of each stratum. One stratum if left out."""
    borrow: list[Borrowing] = Field(default_factory=list)
    """Years that take their means from others, such as those before discards were reported."""
