"""A stock's recorded model: what each of its stages gave."""

from dataclasses import dataclass
from typing import NamedTuple

from otolith.assess.autodiff.graph import Array, Program
from otolith.assess.compiled import Floats, Integers
from otolith.assess.model.biology import Biology
from otolith.assess.model.components import ComponentAtAge
from otolith.assess.model.compositions import Composition
from otolith.assess.model.current import Current
from otolith.assess.model.curves import Dome
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.parameters import Number, Parameters
from otolith.assess.model.population import PopulationHistory
from otolith.assess.model.recruitment import Recruitment
from otolith.assess.model.series import Series
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock import Stock


class Units(NamedTuple):
    """Those of the model's results, such as `t_whole`."""

    ssb: str
    biomass: str
    catch: str


@dataclass(frozen=True)
class Model:
    """A stock's catch-at-age model. It can be pickled, and fitting does not change it.

    Its arrays hold no values. A `Solution` has those, for one set of parameters and data.
    """

    stock: Stock
    years: Integers
    ages: Integers
    units: Units
    parameters: Parameters
    # Each single number of the stock file that the model uses, by path.
    settings: dict[str, Number]

    biology: Biology
    recruitment: Recruitment
    population: PopulationHistory
    full_f: NamedArray
    components: list[ComponentAtAge]
    series: list[Series]
    compositions: list[Composition]
    current: Current
    # Every named result of those stages, in the order in which they are worked out.
    arrays: dict[str, NamedArray]
    # The parts of the objective, by name.
    terms: dict[str, Array]

    domes: list[Dome]
    # How far the centre of each prior is moved, in its standard deviations. Zero in a base fit.
    prior_shifts: Array

    # For `Solution` alone: the engine's steps, and its memory at the start values.
    program: Program
    start_memory: Floats
    # The stock as it was given, if tuned weights have since been written into `stock`.
    untuned: Stock | None = None

    def setting(self, path: str) -> NamedArray:
        """The single number at this path. Raises `SettingError` if the model uses none there."""
        if path not in self.settings:
            problem = "is not a number that the model uses. " + suggest(path, self.settings)
            raise SettingError(path, problem)
        return self.settings[path].value
