"""Fleets and surveys."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from otolith.schemas.stock.base import ByYear, Fraction, Name, Section
from otolith.schemas.stock.biology import CatchWeight
from otolith.schemas.stock.curves import Curve, Logistic
from otolith.schemas.stock.data import DiscardsData, LandingsData
from otolith.schemas.stock.fishing import FilledF
from otolith.schemas.stock.observations import AgeComposition, Index, LengthComposition, Series
from otolith.schemas.stock.parameters import Vector
from otolith.schemas.stock.quantities import LOG_F, SELECTIVITY


class Sampled(Section):
    """A catch: which fish it takes, what they weigh, and the samples taken from it."""

    selectivity: Annotated[ByYear[Curve], SELECTIVITY] = Logistic(form="logistic")
    """One curve, or blocks keyed by their first year."""
    catch_weight: ByYear[CatchWeight] = CatchWeight()
    """The population's weight at age if left out."""
    age_composition: AgeComposition = AgeComposition()
    length_composition: LengthComposition = LengthComposition()


class Removals(Series):
    """What a fleet's landings and its discards share."""

    log_f: Annotated[Vector, LOG_F] = Vector()
    """Natural log of F in each year with data."""
    f_without_data: list[FilledF] = Field(default_factory=list)


class Landings(Removals, LandingsData):
    """A fleet's landings."""


class Discards(Removals, Sampled, DiscardsData):
    """A fleet's dead discards, which have their own F and selectivity."""

    selectivity: Annotated[ByYear[Curve], SELECTIVITY]
    """One curve, or blocks keyed by their first year."""
    mortality: ByYear[Fraction] | None = None
    """The share of released fish that die."""
    mortality_by_gear: dict[Name, ByYear[Fraction]] | None = None
    """In place of `mortality`, where the releases name their gear."""

    @model_validator(mode="after")
    def _one_mortality(self) -> Self:
        if (self.mortality is None) == (self.mortality_by_gear is None):
            raise ValueError("give mortality, the share of released fish that die")
        return self


class Survey(Sampled):
    """An index or compositions that remove no fish."""

    index: Index = Index()


class Fleet(Survey):
    """A fishery. Its index and compositions are those of its landings."""

    landings: Landings | None = Landings()
    """Write `null` for a fleet that only discards."""
    discards: Discards | None = None
