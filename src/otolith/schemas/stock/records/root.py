"""Which records are the stock's, and the rules of each sector."""

from typing import Literal

from pydantic import Field

from otolith.schemas.stock.base import Name, Section
from otolith.schemas.stock.data import Text
from otolith.schemas.stock.records.codes import Codes, StateCode
from otolith.schemas.stock.records.commercial import Commercial, Logbook
from otolith.schemas.stock.records.recreational import Recreational
from otolith.schemas.stock.records.sampling import NominalIndex, Sampled, Samples


class Species(Section):
    """The stock's species, as each provider codes it."""

    als: Codes = Field(default_factory=list)
    """Its codes or names in `als`."""
    foss: Codes = Field(default_factory=list)
    """Its codes or names in `foss`."""
    logbook: Codes = Field(default_factory=list)
    """Its codes or names in `logbook`."""
    tip: Codes = Field(default_factory=list)
    """Its codes or names in `tip`."""
    mrip: Codes = Field(default_factory=list)
    """Its code and, for query exports, its name."""
    headboat: Codes = Field(default_factory=list)
    """Its codes or names in `headboat`."""
    genrec: Codes = Field(default_factory=list)
    """Those of `mrip` if left out."""
    survey: Codes = Field(default_factory=list)
    """Its codes or names in `survey`."""

    def codes_of(self, provider: str) -> list[str]:
        """The stock's species codes in the files of `provider`. Genrec's default to MRIP's."""
        codes: list[str] = getattr(self, provider)
        return codes or (self.mrip if provider == "genrec" else [])


class GearCodes(Section):
    """A gear group's codes. Its own name is one of them."""

    als: Codes = Field(default_factory=list)
    """Its gear codes in `als`."""
    tip: Codes = Field(default_factory=list)
    """Codes or names. Either stands for both."""
    logbook: Codes = Field(default_factory=list)
    """Its gear codes in `logbook`."""


def _usual_gears() -> dict[str, GearCodes]:
    """The groups of SEDAR 10."""
    lines = ["300", "320", "321", "700", "hand line"]
    lines += ["reel, electric or hydraulic", "rod and reel, electric (hand)"]
    longlines = ["400", "lines long, reef fish", "lines long drift with hooks"]
    return {
        "handline": GearCodes(als=["600-660"], tip=lines, logbook=["H", "E"]),
        "longline": GearCodes(als=["675-677"], tip=longlines, logbook=["L"]),
        "diving": GearCodes(als=["760", "943"], tip=["661", "751", "752", "spears"]),
        "trawl": GearCodes(als=["200-299"]),
        "unknown": GearCodes(als=["0", "999"], tip=["0", "not coded"]),
    }


class Records(Section):
    """How providers' records become the stock's landings, discards and compositions."""

    species: Species
    states: list[StateCode] = Field(default_factory=list)
    """The stock's states, by postal code. All if left out."""
    coast: Literal["atlantic", "gulf"] | None = None
    """Both if left out. Florida has two."""
    gears: dict[Text, GearCodes] = Field(default_factory=_usual_gears)
    """Gear groups by name. A code in none is `other`, and a blank is `unknown`."""
    commercial: Commercial = Commercial()
    logbook: Logbook = Logbook()
    recreational: Recreational = Recreational()
    samples: Samples = Samples()
    compositions: dict[Name, Sampled] = Field(default_factory=dict)
    """By fleet or survey, the compositions to make."""
    nominal_indices: dict[Name, NominalIndex] = Field(default_factory=dict)
    """By survey, the indices to make without standardising."""
