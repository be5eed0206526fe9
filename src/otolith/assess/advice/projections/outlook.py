"""What all the projections of a stock share."""

from dataclasses import dataclass

from otolith.assess.compiled import Integers
from otolith.assess.model.model import Model, Units
from otolith.schemas.stock.projections import Projections
from otolith.schemas.stock.reference_points import ReferencePoints

_USUAL_MAX_F = 3.0


@dataclass(frozen=True)
class Outlook:
    """What all the fits of a stock share."""

    # The year after the model's last.
    first_year: int
    ages: Integers
    lag_years: int
    fleets: list[str]
    # The years whose recruits are averaged or resampled, unless a scenario names others.
    recruit_years: Integers
    units: Units
    reference_points: ReferencePoints
    settings: Projections
    seed: int

    @property
    def management_year(self) -> int:
        return self.first_year + self.settings.interim_years

    @property
    def last_year(self) -> int:
        """Of a scenario that has no rebuilding deadline to reach."""
        return self.management_year + self.settings.management_years - 1

    @property
    def max_f(self) -> float:
        return self.settings.max_f or max(_USUAL_MAX_F, self.reference_points.max_f)


def outlook_of(model: Model, seed: int) -> Outlook:
    """That of a model's own settings, with `seed` for the random numbers of its paths."""
    stock, years = model.stock, model.years
    recruit_years = model.recruitment.deviation_years
    if span := stock.reference_points.spr_recruit_years:
        recruit_years = years[(years >= span[0]) & (years <= span[1])]
    return Outlook(
        first_year=int(years[-1]) + 1,
        ages=model.ages,
        lag_years=model.recruitment.lag_years,
        fleets=list(stock.fleets),
        recruit_years=recruit_years if recruit_years.size else years,
        units=model.units,
        reference_points=stock.reference_points,
        settings=stock.projections,
        seed=seed,
    )
