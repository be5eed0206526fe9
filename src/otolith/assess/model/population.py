"""Numbers at age through the years, and the numbers that fleets and surveys meet."""

from dataclasses import dataclass, field

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.dynamics.mortality import mean_numbers, survival, survivorship
from otolith.assess.dynamics.recruitment import coefficients
from otolith.assess.dynamics.trajectory import Years, through_years
from otolith.assess.model import initial
from otolith.assess.model.biology import Biology
from otolith.assess.model.fishing import Fishing
from otolith.assess.model.frame import Frame
from otolith.assess.model.named_arrays import NamedArray
from otolith.assess.model.recruitment import Recruitment


@dataclass(frozen=True)
class PopulationHistory:
    """The stock in each of the model's years."""

    # Years by ages. Numbers are those of 1 January, and run one year past the model's last.
    numbers: NamedArray
    mean_numbers: NamedArray
    mortality: NamedArray
    # By year.
    ssb: NamedArray
    biomass: NamedArray
    recruits: NamedArray
    unfished_spawning_per_recruit: NamedArray
    # By age. Unfished numbers are at mean recruitment.
    initial_f: NamedArray
    unfished_numbers: NamedArray
    # As `mortality`, unless the stock file asks for BAM's first year.
    mortality_before_survey: Array
    _numbers_by_time: dict[float, Array] = field(default_factory=dict)

    def record_numbers_at(self, time: float) -> Array:
        """Years by ages, when this fraction of the year has passed: N exp(-Z t)."""
        if time not in self._numbers_by_time:
            numbers = self.numbers[:-1]
            if time:
                numbers = numbers * survival(self.mortality_before_survey, time)
            self._numbers_by_time[time] = numbers
        return self._numbers_by_time[time]


def record_population(
    frame: Frame, biology: Biology, fishing: Fishing, recruitment: Recruitment
) -> PopulationHistory:
    """Z = M + F, and the numbers that follow from the first year's under it."""
    natural_mortality = biology.natural_mortality
    mortality = before_survey = fishing.at_age + natural_mortality
    initial_f = initial.initial_f_at_age(frame, fishing)
    initial_mortality = initial_f + natural_mortality
    if frame.stock.initial.first_year_survey_mortality == "equilibrium":
        before_survey = fn.stack_rows([initial_mortality, mortality[1:]]).packed()

    unfished_per_recruit, unfished = _unfished(frame, biology, recruitment)
    first_numbers = initial.first_numbers(
        frame, biology, recruitment, initial_mortality, unfished_per_recruit[0]
    )
    years = _years(frame, biology, recruitment, mortality, before_survey, unfished_per_recruit)
    numbers, ssb = through_years(first_numbers, years)
    mean = mean_numbers(numbers[:-1], mortality, years.surviving)
    _record_depletion(frame, biology, first_numbers, unfished)

    biomass = fn.row_dots(numbers[:-1], biology.weight.reshape(1, -1))
    with_next_year = np.append(frame.years, frame.years[-1] + 1)
    return PopulationHistory(
        initial_f=frame.by_age("initial_f", initial_f),
        mortality=frame.by_year_and_age("mortality", mortality),
        unfished_spawning_per_recruit=frame.by_year(
            "unfished_spawning_per_recruit", unfished_per_recruit
        ),
        unfished_numbers=frame.by_age("unfished_numbers", unfished),
        numbers=frame.named("numbers", numbers, year=with_next_year, age=frame.ages),
        mean_numbers=frame.by_year_and_age("mean_numbers", mean),
        recruits=frame.by_year("recruits", numbers[:-1, 0]),
        ssb=frame.by_year("ssb", ssb),
        biomass=frame.by_year("biomass", biomass),
        mortality_before_survey=before_survey,
    )


def _unfished(frame: Frame, biology: Biology, recruitment: Recruitment) -> tuple[Array, Array]:
    """Spawning output per recruit under each year's biology, and numbers at age."""
    survivors = survivorship(biology.natural_mortality).packed()
    spawners = initial.spawners_per_recruit(frame, biology.natural_mortality, survivors)
    per_recruit = fn.row_dots(biology.spawning_output, spawners)
    recruits = recruitment.equilibrium(frame.graph.array(1.0), recruitment.bias)
    return per_recruit, survivors * recruits


def _years(
    frame: Frame,
    biology: Biology,
    recruitment: Recruitment,
    mortality: Array,
    mortality_before_spawning: Array,
    unfished_per_recruit: Array,
) -> Years:
    surviving = survival(mortality)
    at_spawning = survival(mortality_before_spawning, frame.root.at("spawning")["time"])
    # Each year's curve has the biology of its parents' year.
    parent_rows = np.arange(1, len(frame.years) + 1) - recruitment.lag_years
    unfished = unfished_per_recruit[parent_rows.clip(0, len(frame.years) - 1)]
    alpha, beta = coefficients(recruitment.curve, recruitment.r0, recruitment.steepness, unfished)
    return Years(
        mortality=mortality,
        surviving=surviving,
        spawning_per_fish=at_spawning * biology.spawning_output,
        curve=recruitment.curve,
        alpha=alpha.broadcast_to(len(frame.years)) * recruitment.multipliers[1:],
        beta=beta,
        lag_years=recruitment.lag_years,
    )


def _record_depletion(frame: Frame, biology: Biology, first: Array, unfished: Array) -> None:
    """Adds w (B / B0 - target)² for the first year, if the stock file asks for it."""
    if (depletion := frame.root.at("initial").at("depletion")).value:
        share = fn.total(first * biology.weight) / fn.total(unfished * biology.weight)
        distance = share - depletion["target"]
        frame.terms["penalty.initial_depletion"] = fn.square(distance) * depletion["weight"]
