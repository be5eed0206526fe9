"""Numbers at age through the years, and the numbers that fleets and surveys meet."""

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.model import initial
from otolith.assess.model.biology import Biology
from otolith.assess.model.fishing import Fishing
from otolith.assess.model.frame import Frame
from otolith.assess.model.recruitment import Recruitment


class Population:
    """Matrices are years by ages. `numbers` runs one year past the model's last."""

    def __init__(
        self, frame: Frame, biology: Biology, fishing: Fishing, recruitment: Recruitment
    ) -> None:
        self._frame = frame
        natural_mortality = biology.natural_mortality
        self.mortality = fishing.at_age + natural_mortality
        self.initial_f = initial.initial_f_at_age(frame, fishing)
        initial_mortality = self.initial_f + natural_mortality
        self._mortality_before_survey = self.mortality
        if frame.stock.initial.first_year_survey_mortality == "equilibrium":
            rows = [initial_mortality, self.mortality[1:]]
            self._mortality_before_survey = fn.stack_rows(rows).packed()

        survivors = initial.per_recruit(natural_mortality)
        spawners = initial.spawners_per_recruit(frame, natural_mortality, survivors)
        self.unfished_spawning_per_recruit = fn.row_dots(biology.spawning_output, spawners)
        # At mean recruitment.
        self.unfished_numbers = survivors * recruitment.equilibrium(
            frame.graph.array(1.0), recruitment.bias
        )

        first_numbers = initial.first_numbers(
            frame, biology, recruitment, initial_mortality, self.unfished_spawning_per_recruit[0]
        )
        survival = fn.exp(-self.mortality)
        at_spawning = fn.exp(self._mortality_before_survey * -frame.root.at("spawning")["time"])
        parent_rows = np.arange(1, len(frame.years) + 1) - recruitment.lag_years
        unfished = self.unfished_spawning_per_recruit[parent_rows.clip(0, len(frame.years) - 1)]
        alpha, beta = recruitment.coefficients(unfished)
        self.numbers, self.spawning = fn.project(
            first_numbers,
            survival,
            at_spawning * biology.spawning_output,
            alpha * recruitment.multipliers[1:],
            beta,
            recruitment.curve,
            recruitment.lag_years,
        )
        # Baranov's equation: a catch is its F at age times these.
        self.mean_numbers = self.numbers[:-1] * (1 - survival) / self.mortality
        self._numbers_by_time = {0.0: self.numbers[:-1]}

        if (depletion := frame.root.at("initial").at("depletion")).value:
            biomass = fn.total(first_numbers * biology.weight)
            share = biomass / fn.total(self.unfished_numbers * biology.weight)
            distance = share - depletion["target"]
            frame.terms["penalty.initial_depletion"] = fn.square(distance) * depletion["weight"]

    def numbers_at(self, time: float) -> Array:
        """Numbers when this fraction of the year has passed."""
        if time not in self._numbers_by_time:
            surviving = fn.exp(self._mortality_before_survey * -time)
            self._numbers_by_time[time] = self.numbers[:-1] * surviving
        return self._numbers_by_time[time]
