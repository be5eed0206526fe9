"""The keys at the top level of the stock file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from otolith.schemas.stock.acknowledgements import Acknowledgement
from otolith.schemas.stock.base import Name, Positive, Section, Span
from otolith.schemas.stock.biology import Growth, LengthBins, LengthWeight, MortalityAtAge, Spawning
from otolith.schemas.stock.data import DataFiles
from otolith.schemas.stock.diagnostics import Diagnostics, Switchable
from otolith.schemas.stock.ensemble import Ensemble
from otolith.schemas.stock.fishing import Fishing
from otolith.schemas.stock.fleets import Fleet, Survey
from otolith.schemas.stock.life_history import LifeHistory
from otolith.schemas.stock.observations import Likelihoods
from otolith.schemas.stock.parameters import Parameter
from otolith.schemas.stock.production import Production
from otolith.schemas.stock.projections import Projections
from otolith.schemas.stock.quantities import AGE, COUNT, NATURAL_MORTALITY, WHOLE_PER_GUTTED
from otolith.schemas.stock.records import Records
from otolith.schemas.stock.recruitment import Initial, Recruitment
from otolith.schemas.stock.reference_points import ReferencePoints
from otolith.schemas.stock.retrospective import Retrospective
from otolith.schemas.stock.standardisation import Standardisation
from otolith.schemas.stock.weighting import Weighting
from otolith.schemas.units import WeightUnit

NEWEST_FORMAT = 2


def _known_format(number: int) -> int:
    if not 1 <= number <= NEWEST_FORMAT:
        raise ValueError(
            f"this Otolith reads formats 1 to {NEWEST_FORMAT}. For others, install a later Otolith"
        )
    return number


class Units(Section):
    """The units of results. Both default to whole weight, unless only gutted is known."""

    biomass: WeightUnit | None = None
    """Of biomass, and of spawning output where that is biomass. Tonnes if left out."""
    catch: WeightUnit | None = None
    """Of yield, such as MSY. Thousands of pounds if left out."""


class Sections(Section):
    """Each key is valid by itself. `Stock` also holds them to agree with each other."""

    format: Annotated[int, AfterValidator(_known_format), COUNT] = 1
    """1 or 2. Decides the [defaults that have changed](#formats). Write 2 in a new file."""
    name: Annotated[str, Field(min_length=1)]
    """Identifies the stock in the lake."""
    description: str = ""
    """Shown under the name in the report."""
    years: Span
    """First and last year of the model."""
    ages: Annotated[Span, AGE] = (0, 0)
    """First and last age. The last is a plus group. Needed if there are `fleets`."""
    units: Units = Units()
    data: DataFiles = DataFiles()
    records: Records | None = None
    acknowledged: list[Acknowledgement] = Field(default_factory=list)

    natural_mortality: Annotated[Parameter, NATURAL_MORTALITY] | None = None
    """Per year. The same at all ages unless `natural_mortality_at_age` is given."""
    natural_mortality_at_age: MortalityAtAge | None = None
    growth: Growth | None = None
    growth_curves: dict[Name, Growth] = Field(default_factory=dict)
    """Other growth curves by name, such as that of landed fish."""
    length_weight: LengthWeight | None = None
    whole_per_gutted: Annotated[Positive, Field(ge=1), WHOLE_PER_GUTTED] | None = None
    """Whole weight over gutted weight. Needed where both are used."""
    length_bins: LengthBins = LengthBins()
    spawning: Spawning | None = None
    life_history: LifeHistory = LifeHistory()
    recruitment: Recruitment = Recruitment()
    initial: Initial = Initial()

    fleets: dict[Name, Fleet] = Field(default_factory=dict)
    """Without any, the production model is the stock's only one."""
    surveys: dict[Name, Survey] = Field(default_factory=dict)
    fishing: Fishing = Fishing()
    likelihoods: Likelihoods = Likelihoods()
    weighting: Weighting = Weighting()
    optimum: Literal["best", "first"] = "best"
    """Of several optima, the base fit is the best that is found, or the first that the search from
    the start values reaches, as in BAM. A better one is then only reported."""
    standardisation: Standardisation = Standardisation()
    production: Production | None = None

    reference_points: ReferencePoints = ReferencePoints()
    ensemble: Ensemble = Ensemble()
    projections: Projections = Projections()
    retrospective: Retrospective = Retrospective()
    diagnostics: Switchable[Diagnostics] = Diagnostics()
