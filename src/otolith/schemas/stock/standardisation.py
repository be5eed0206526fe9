"""Indices that are made from trip records, or from other indices."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from otolith.schemas.stock.base import Name, Section, Span
from otolith.schemas.stock.data import Text
from otolith.schemas.stock.limits import MAX_DRAWS
from otolith.schemas.stock.quantities import COUNT, SEED, SHARE


def _one_or_two_factors(term: str) -> str:
    factors = [name.strip() for name in term.split(":")]
    if not all(factors) or len(factors) > 2 or len(set(factors)) < len(factors):
        raise ValueError("a term is one factor, or two different ones such as area:month")
    return term


Term = Annotated[Text, AfterValidator(_one_or_two_factors)]


class StephensMacCall(Section):
    """Keeps the trips whose other species show that they fished the target's habitat."""

    min_share: Annotated[float, Field(gt=0, lt=1), SHARE] = 0.01
    """A species is a predictor if it is caught on at least this share of trips."""
    leave_out: list[Text] = Field(default_factory=list)
    """Species that are not predictors, such as those under long closures."""


class DeltaGlm(Section):
    """An index standardised from trip records."""

    source: Literal["trips", "logbook", "headboat", "survey"] = "trips"
    """This index's own rows of `data.trips`, or the records of a source."""
    gears: list[Text] = Field(default_factory=list)
    """Use only the trips with these gear codes. All if left out."""
    species: Text
    """The target, as the trip records name it."""
    years: Span | None = None
    """First and last year of the index. All years if left out."""
    trip_selection: StephensMacCall | None = None
    """All trips are used if left out."""
    terms: list[Term] = Field(default_factory=list)
    """Factors besides the year, and interactions such as `area:month`."""
    presence_terms: list[Term] | None = None
    """Those of the binomial part, if they differ."""
    distribution: Literal["lognormal", "gamma"] = "lognormal"
    """Of the positive catch rates."""
    select_by: Literal["aic", "bic", "deviance", "keep_all"] = "aic"
    """What a term must improve to enter the model."""
    min_deviance_share: Annotated[float, Field(ge=0, lt=1), SHARE] = 0.01
    """With `deviance`, the share by which a term must cut deviance per degree of freedom."""
    min_positives: Annotated[int, Field(ge=1), COUNT] = 2
    """A year or level with fewer positive trips is left out."""


class Merging(Section):
    """An index merged from several by Conn's hierarchical model."""

    indices: Annotated[list[Text], Field(min_length=2)]
    """Their names in the data, or those of standardised indices."""
    draws: Annotated[int, Field(ge=1000, le=MAX_DRAWS), COUNT] = 20_000
    """From the posterior."""
    seed: Annotated[int, Field(ge=0), SEED] = 1
    """Of the random draws."""

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if len(set(self.indices)) < len(self.indices):
            raise ValueError("name each index once")
        return self


class Standardisation(Section):
    """The steps that make indices, each under the name of the fleet or survey that it is for."""

    from_trips: dict[Name, DeltaGlm] = Field(default_factory=dict)
    merged: dict[Name, Merging] = Field(default_factory=dict)

    @property
    def steps(self) -> list[str]:
        """The names of the indices that are made."""
        return [*self.from_trips, *self.merged]

    @model_validator(mode="after")
    def _one_step_for_each(self) -> Self:
        if both := sorted(self.from_trips.keys() & self.merged.keys()):
            raise ValueError(f"'{both[0]}' is under both from_trips and merged; rename one")
        for name, merging in self.merged.items():
            if inner := sorted(self.merged.keys() & merging.indices):
                raise ValueError(f"'{name}' merges '{inner[0]}', itself merged; list its parts")
        return self
