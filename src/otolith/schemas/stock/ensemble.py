"""The Monte Carlo/bootstrap ensemble: what is resampled, what is drawn, and what is kept."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import Interval, LogSd, ModelYears, Name, Positive, Section, Span
from otolith.schemas.stock.limits import MAX_REFITS, MAX_REPLICATES
from otolith.schemas.stock.quantities import COUNT, EXPONENT, SEED, SHARE, UNSCALED

Numbers = Annotated[list[float], Field(min_length=1), UNSCALED]


class Distribution(Section):
    """What a value is drawn from in each replicate."""

    normal: Annotated[tuple[float, Positive], UNSCALED] | None = None
    """Mean and standard deviation."""
    lognormal: tuple[Annotated[Positive, UNSCALED], LogSd] | None = None
    """Median, and standard deviation of the logarithm."""
    uniform: Annotated[Interval, UNSCALED] | None = None
    """Lowest and highest value."""
    beta: Annotated[tuple[Positive, Positive], UNSCALED] | None = None
    """The two shape parameters, not the mean and standard deviation that a prior takes."""
    integers: Annotated[Span, UNSCALED] | None = None
    """Lowest and highest of equally likely whole numbers."""
    one_of: Numbers | None = None
    """Equally likely values, such as those of a bootstrap."""
    same_as: str | None = None
    """The path of another drawn setting, whose value this takes."""
    between: Annotated[Interval, UNSCALED] | None = None
    """Truncates the distribution to this range; with `relative`, the setting itself."""
    power: Annotated[float, EXPONENT] = 1.0
    """The setting is `times` the draw to this power, as M is 5.4 over a drawn maximum age."""
    times: Annotated[float, UNSCALED] = 1.0
    """Multiplies the draw, after `between` and `power`."""

    @model_validator(mode="after")
    def _one_family(self) -> Self:
        families = ("normal", "lognormal", "uniform", "beta", "integers", "one_of", "same_as")
        if sum(getattr(self, family) is not None for family in families) != 1:
            raise ValueError(f"give exactly one of {', '.join(families[:-1])} and {families[-1]}")
        if self.same_as and self.between:
            raise ValueError("put `between` on the setting that same_as names")
        return self


class Draw(Distribution):
    """A distribution to draw a setting from. Give one of the first seven keys."""

    relative: bool = False
    """The draw multiplies the base fit's value, and so follows it when it changes."""
    placeholder: bool = False
    """Marks a distribution that nobody has yet chosen for this stock. A run warns of it."""

    @model_validator(mode="after")
    def _has_own_value(self) -> Self:
        if self.same_as and self.relative:
            raise ValueError("put `relative` on the setting that same_as names")
        return self


class JointDistribution(Section):
    """Settings that are drawn together: from a multivariate normal, or as rows of `one_of`."""

    paths: Annotated[list[str], Field(min_length=1)]
    """The settings."""
    mean: Numbers | None = None
    """One for each path. The base fit's values if left out."""
    covariance: list[Numbers] | None = None
    """A row for each path. If left out, that of the base fit, which must estimate them all."""
    positive: list[str] = Field(default_factory=list)
    """Paths that are drawn on the log scale, with the same CV, so as to stay above zero."""
    one_of: Annotated[list[Numbers], Field(min_length=1)] | None = None
    """Equally likely rows with a value for each path, in place of the normal distribution."""

    @model_validator(mode="after")
    def _one_value_for_each_path(self) -> Self:
        if self.one_of and (self.mean or self.covariance or self.positive):
            raise ValueError("give either one_of, or mean, covariance and positive")
        rows = [*(self.one_of or []), *(self.covariance or []), self.mean or self.paths]
        if any(len(row) != len(self.paths) for row in (*rows, self.covariance or self.paths)):
            raise ValueError(
                f"there are {len(self.paths)} paths, so mean and each row need as many values, "
                "and covariance as many rows"
            )
        if strays := [path for path in self.positive if path not in self.paths]:
            raise ValueError(f"positive names {strays[0]}, which is not among the paths")
        return self


class CatchMultiplier(Distribution):
    """One drawn number that multiplies several years of catch, such as those of a back-cast."""

    of: str
    """A fleet's landings, or its discards as `FLEET.discards`."""
    years: ModelYears | None = None
    """First and last year to multiply. All if left out."""


BoundPaths = Annotated[
    Annotated[list[str], Field(min_length=1), Tag("<paths>")]
    | Annotated[Literal["any"], Tag("<word>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<paths>"),
]


class Filter(Section):
    """A rule that rejects replicates. Give one of `between`, `trim`, `on_bound` and `hessian`."""

    of: str | None = None
    """What `between` or `trim` judges: a column of `results.reference_points`, `max_gradient`,
    or the path of a drawn setting or an estimated parameter."""
    between: Annotated[Interval, UNSCALED] | None = None
    """Keep the replicates within this range."""
    trim: Annotated[float, Field(gt=0, lt=0.5), SHARE] | None = None
    """Reject this share of the replicates from each tail."""
    on_bound: BoundPaths | None = None
    """Reject a replicate that has one of these parameters, or `any`, on a bound."""
    hessian: Literal["positive_definite"] | None = None
    """Reject a replicate whose Hessian is not. Each refit then takes many times as long."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        rules = (self.between, self.trim, self.on_bound, self.hessian)
        if sum(rule is not None for rule in rules) != 1:
            raise ValueError("give exactly one of between, trim, on_bound and hessian")
        if (self.of is None) != (self.between is None and self.trim is None):
            raise ValueError("`of` names the quantity for between or trim, and goes with no other")
        return self


def _fits_the_lake(seed: int) -> int:
    if seed >= 2**63:
        raise ValueError("the lake cannot store so large a seed; give one of up to 18 digits")
    return seed


class Ensemble(Section):
    """Monte Carlo/bootstrap refits, to resampled data and drawn settings."""

    replicates: Annotated[int, Field(ge=0, le=MAX_REPLICATES), COUNT] = 1000
    """0 switches the ensemble off."""
    seed: Annotated[int, Field(ge=0), AfterValidator(_fits_the_lake), SEED] = 1
    """A replicate depends only on this and its own number."""
    method: Literal["randomised", "sedar"] | None = None
    """How a replicate differs from the base fit. `randomised` moves each data set by as much as
    it scatters, and the priors too. `sedar` takes every fish for an independent draw, and moves
    no prior. If left out, `randomised`; in format 1, `sedar`."""
    resample: list[Literal["landings", "discards", "indices", "compositions"]] = Field(
        default=["landings", "discards", "indices", "compositions"]
    )
    """The data that are resampled. With none, the priors stay too."""
    draw: dict[str, Draw] = Field(default_factory=dict)
    """Settings to draw, by path. An estimated parameter that is drawn is held at its draw."""
    draw_jointly: dict[Name, JointDistribution] = Field(default_factory=dict)
    """Groups of settings to draw together, by a name for each group."""
    catch_multipliers: dict[Name, CatchMultiplier] = Field(default_factory=dict)
    """Errors that many years of a catch share, by a name for each."""
    filters: dict[Name, Filter] = Field(default_factory=dict)
    """Rules that reject replicates, by a name for each."""
    scouts: Annotated[int, Field(ge=0, le=MAX_REFITS), COUNT] = 16
    """This many extra replicates are first fitted from the start values. Every replicate then
    tries the other optima that they find."""
    cold_starts: Annotated[int, Field(ge=0, le=MAX_REPLICATES), COUNT] = 4
    """This many replicates are fitted again from the start values, to look for a better optimum."""
