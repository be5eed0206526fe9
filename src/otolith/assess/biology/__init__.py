"""Life history from specimen records. Each fit keeps its covariance, and can be drawn from."""

from otolith.assess.biology.ageing import AgeingError, fit_ageing_error
from otolith.assess.biology.catch_curves import CatchCurve, fit_catch_curve, follow_cohort
from otolith.assess.biology.conversions import (
    SizeFit,
    fit_batch_fecundity,
    fit_conversion,
    fit_length_weight,
)
from otolith.assess.biology.growth import GrowthFit, fit_growth
from otolith.assess.biology.mortality import (
    lorenzen_mortality,
    mortality_from_growth,
    mortality_from_longevity,
)
from otolith.assess.biology.ogives import (
    OgiveFit,
    fit_ogive,
    fit_ogives_by_period,
    interpolate_periods,
)
from otolith.assess.biology.spawning import (
    SpawningFrequency,
    fit_spawning_frequency,
    generation_time,
)

__all__ = [
    "AgeingError",
    "CatchCurve",
    "GrowthFit",
    "OgiveFit",
    "SizeFit",
    "SpawningFrequency",
    "fit_ageing_error",
    "fit_batch_fecundity",
    "fit_catch_curve",
    "fit_conversion",
    "fit_growth",
    "fit_length_weight",
    "fit_ogive",
    "fit_ogives_by_period",
    "fit_spawning_frequency",
    "follow_cohort",
    "generation_time",
    "interpolate_periods",
    "lorenzen_mortality",
    "mortality_from_growth",
    "mortality_from_longevity",
]
