"""How indices and compositions are predicted and weighted. Each is fitted if it has data."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from otolith.schemas.stock.base import (
    Fraction,
    LogSd,
    ModelYear,
    NonNegative,
    Positive,
    Section,
    Weight,
    Year,
)
from otolith.schemas.stock.parameters import Estimate, Parameter, Vector
from otolith.schemas.stock.quantities import (
    AGE,
    COUNT,
    CV,
    EXPONENT,
    LOG_DEVIATION,
    LOG_VALUE,
    SHARE,
    UNSCALED,
    YEARLY_RISE,
)


class Likelihoods(Section):
    """Conventions of the likelihoods, for the whole stock."""

    series_offset: Annotated[NonNegative, UNSCALED] | None = None
    """Added to observed and predicted values before taking logs. For an index whose mean is
    below 1, it is first multiplied by that mean. If left out, 0; in format 1, 1e-5."""
    log_sd: Literal["exact", "cv"] = "exact"
    """The standard deviation of a log: sqrt(ln(1 + CV²)), or the CV itself."""
    multinomial_offset: Annotated[Positive, SHARE] = 1e-5
    """Added to observed and predicted proportions in the multinomial."""
    dirichlet_offset: Annotated[NonNegative, UNSCALED] = 0.0
    """Added to each concentration in the Dirichlet-multinomial."""


class Observed(Section):
    weight: Weight = 1.0
    """Multiplies the term in the objective. With 0 the data are predicted but not fitted."""


class Series(Observed):
    fitted_cv: Annotated[Positive, CV] | None = None
    """One CV for all years in the likelihood. The ensemble still resamples with the data's."""
    cv_divisor: Annotated[Positive, UNSCALED] = 1.0
    """Divides the CVs in the likelihood. BAM calls this the weight."""


class Creep(Section):
    """Catchability that rises in a straight line from the index's first year."""

    rate: Annotated[Parameter, YEARLY_RISE]
    """The yearly rise, as a share of the first year's catchability."""
    until: Year | None = None
    """The last year of the rise."""


class RandomWalk(Vector):
    """Yearly steps in log catchability, from the index's first year to its last."""

    sd: LogSd = 0.17
    """Standard deviation of a step."""


class DensityDependence(Section):
    """Catchability times (unfished biomass / biomass)^exponent."""

    exponent: Annotated[Parameter, EXPONENT]
    """0 is no dependence."""
    from_age: Annotated[int, AGE] | None = None
    """The youngest age counted in biomass. The first age if left out."""


class Index(Series):
    """An index of abundance."""

    measures: Literal["numbers", "weight"] = "numbers"
    """What the index is proportional to. Weight is in klb, whole unless only gutted is known."""
    time: Fraction = 0.5
    """The fraction of the year that has passed when it is taken."""
    log_q: Annotated[Parameter, LOG_VALUE] = Estimate()
    """Natural log of catchability in the index's first year."""
    creep: Creep | None = None
    random_walk: Annotated[RandomWalk, LOG_DEVIATION] | None = None
    density_dependence: DensityDependence | None = None


YearOrPool = Annotated[
    Annotated[Year, Tag("<year>")] | Annotated[dict[ModelYear, Weight], Tag("<pool>")],
    Discriminator(lambda value: "<pool>" if isinstance(value, dict) else "<year>"),
]


class Composition(Observed):
    """What age and length compositions share."""

    likelihood: Literal["dirichlet_multinomial", "multinomial", "robust_multinomial"] = (
        "dirichlet_multinomial"
    )
    """How the observed proportions are compared with the predicted ones."""
    log_theta: Annotated[Parameter, LOG_VALUE] = Estimate()
    """Dirichlet-multinomial only: the log of its dispersion. Large values give a multinomial."""
    sample_size_multiplier: Annotated[Positive, UNSCALED] = 1.0
    """Multiplies each year's sample size in the likelihood."""
    min_sample_size: Annotated[NonNegative, COUNT] = 0.0
    """Years with a smaller sample size are predicted but not fitted."""
    predicted_from: dict[ModelYear, YearOrPool] = Field(default_factory=dict)
    """For a row that is not of its own year alone: another year, or years with their weights."""
    proportions_of: Literal["numbers", "weight"] = "numbers"
    """Whether the predicted proportions at age are of fish or of their weight."""


class AgeComposition(Composition):
    """Proportions at age."""

    older_ages: Literal["pooled", "dropped"] = "pooled"
    """What becomes of predicted ages past the composition's last bin."""


class LengthComposition(Composition):
    """Proportions at length."""

    growth: str | None = None
    """One of `growth_curves`. The population's curve if left out."""
