"""Projections, and the catch advice that is solved from them."""

import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from otolith.schemas.stock.base import (
    ByYear,
    Fraction,
    Interval,
    Name,
    NonNegative,
    Positive,
    Section,
    Span,
    Year,
)
from otolith.schemas.stock.quantities import (
    COUNT,
    FISHING_MORTALITY,
    LOG_SD,
    MULTIPLIER,
    SHARE,
    UNSCALED,
    YEARS_COUNTED,
)

_F_NAMES = ("current", "reference", "msy", "max", "f0_1")


def _named_f(name: str) -> str:
    if name in _F_NAMES or re.fullmatch(r"spr_[1-9]\d?(\.\d+)?", name):
        return name
    raise ValueError(f"give a number, one of {', '.join(_F_NAMES)}, or an SPR such as spr_40")


def _number_or_word(value: Any) -> str:
    return "<word>" if isinstance(value, str) else "<number>"


Probability = Annotated[float, Field(gt=0, lt=1), SHARE]
NumberOrNamedF = Annotated[
    Annotated[NonNegative, Tag("<number>")]
    | Annotated[str, AfterValidator(_named_f), Tag("<word>")],
    Discriminator(_number_or_word),
]
NumberOrCurrent = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[Literal["current"], Tag("<word>")],
    Discriminator(_number_or_word),
]
NumberOrRange = Annotated[
    Annotated[NonNegative, Tag("<number>")] | Annotated[Interval, Tag("<range>")],
    Discriminator(lambda value: "<range>" if isinstance(value, list | tuple) else "<number>"),
]
StandardScenario = Literal[
    "overfishing_limit",
    "acceptable_catch",
    "f_current",
    "f_reference",
    "f_75_percent",
    "no_fishing",
    "rebuilding",
]


class Moratorium(Section):
    """Fishing goes on, but every fish is released, and some of them die."""

    effort: Annotated[NumberOrRange, MULTIPLIER] = 1.0
    """As a multiple of current effort, or a range from which each path draws its own."""
    release_mortality: dict[Name, Fraction] = Field(default_factory=dict)
    """By fleet, for fish that would have been landed. If left out, that of the fleet's discards
    in the last year; a fleet without discards stops fishing."""

    @model_validator(mode="after")
    def _no_negative_effort(self) -> Self:
        if isinstance(self.effort, tuple) and self.effort[0] < 0:
            raise ValueError("effort cannot be below 0")
        return self


class Harvest(Section):
    """How a year is fished. Give one of the first seven keys."""

    f: Annotated[NumberOrNamedF, FISHING_MORTALITY] | None = None
    """Full F per year, or each fit's own `current`, `reference`, `msy`, `max`, `f0_1`, or F at an
    SPR such as `spr_40`."""
    landings: Annotated[NumberOrCurrent, UNSCALED] | None = None
    """In the stock's unit of catch, or each fit's own `current` mean."""
    landed_fish: Annotated[NonNegative, UNSCALED] | None = None
    """Landings as a number of fish."""
    p_star: Probability | None = None
    """Each year, the landings that overfish with this probability."""
    f_p_star: Probability | None = None
    """Each fit's reference F, times this quantile of the fits' reference F over their median."""
    rebuild: Literal["f", "landings"] | None = None
    """The highest constant F, or constant landings, that rebuilds the stock in time."""
    moratorium: Moratorium | None = None
    times: Annotated[NonNegative, MULTIPLIER] = 1.0
    """Multiplies `f`, `landings` or `landed_fish`."""
    shares: dict[Name, Fraction] | None = None
    """Shares of the landed weight, by fleet or sector. Fleets keep their current shares of F if
    left out."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        rules = ("f", "landings", "landed_fish", "p_star", "f_p_star", "rebuild", "moratorium")
        given = [rule for rule in rules if getattr(self, rule) is not None]
        if len(given) != 1:
            raise ValueError(f"give exactly one of {', '.join(rules[:-1])} and {rules[-1]}")
        if self.times != 1 and given[0] not in rules[:3]:
            raise ValueError(f"times multiplies f, landings or landed_fish, not {given[0]}")
        if self.shares is not None and self.moratorium:
            raise ValueError("a moratorium has no landings to share; remove shares")
        _check_shares(self.shares)
        return self


def _check_shares(shares: dict[str, float] | None) -> None:
    if shares is not None and abs(sum(shares.values()) - 1) > 1e-3:
        raise ValueError(f"shares add up to {sum(shares.values()):g}, but must add up to 1")


class FutureRecruitment(Section):
    """What is assumed of the recruits that no data have yet seen."""

    source: Literal["curve", "mean", "resampled_recruits", "resampled_deviations"] | None = None
    """The stock-recruit curve or the mean of estimated recruits, each with lognormal deviations;
    or draws from the estimated recruits, or from their deviations about the curve. If left out,
    what the reference points assume."""
    years: Span | None = None
    """The years to average or draw from. Those of `reference_points.spr_recruit_years` if left
    out, or else those with recruitment deviations."""
    times: Annotated[Positive, MULTIPLIER] = 1.0
    """Multiplies all projected recruits."""
    sigma: Annotated[NonNegative, LOG_SD] | None = None
    """Standard deviation of the lognormal deviations. Each fit's own if left out."""
    truncate_sd: Annotated[Positive, UNSCALED] | None = None
    """No lognormal deviation goes beyond this many standard deviations."""

    @model_validator(mode="after")
    def _settings_that_apply(self) -> Self:
        is_resampled = self.source in ("resampled_recruits", "resampled_deviations")
        if is_resampled and (self.sigma is not None or self.truncate_sd):
            raise ValueError(f"sigma and truncate_sd do not apply to {self.source}")
        if self.years and self.source in (None, "curve"):
            raise ValueError(
                "years need a source: mean, resampled_recruits or resampled_deviations"
            )
        return self


class Rebuilding(Section):
    """When a stock counts as rebuilt."""

    year: Year | None = None
    """The deadline. If left out, ten years where no fishing would rebuild the stock in that time,
    and otherwise the time that it would take plus one generation."""
    probability: Probability = 0.5
    """The share of paths that must have reached the target."""
    target_ssb: Annotated[Positive, UNSCALED] | None = None
    """In the unit of spawning output. Each fit's own reference spawning output if left out."""
    max_p_overfishing: Probability | None = None
    """A rebuilding plan may in no year overfish with more than this probability."""


class Scenario(Harvest):
    """A way of fishing from the first year of management."""

    then: dict[Year, Harvest] = Field(default_factory=dict)
    """Later changes, by their first year."""
    recruitment: FutureRecruitment | None = None
    """That of `projections` if left out."""
    rebuilding: Rebuilding | None = None
    """That of `projections` if left out."""

    @property
    def harvests(self) -> tuple[Harvest, ...]:
        return (self, *self.then.values())

    @property
    def solves_for(self) -> str | None:
        return next((rule.rebuild for rule in self.harvests if rule.rebuild), None)

    @model_validator(mode="after")
    def _one_unknown(self) -> Self:
        if len({rule.rebuild for rule in self.harvests} - {None}) > 1:
            raise ValueError("a scenario can solve for F or for landings, but not for both")
        return self


class Projections(Section):
    """The stock in the years after the model's last, and the catch that it can give."""

    interim_years: Annotated[int, Field(ge=0, le=50), YEARS_COUNTED] = 2
    """Years between the model's last and the first that management can change."""
    interim: ByYear[Harvest] = Harvest(f="current")
    """How they are fished: one rule, or rules keyed by their first year."""
    management_years: Annotated[int, Field(ge=0, le=500), YEARS_COUNTED] = 5
    """Years projected after them. 0 switches projections off."""
    paths: Annotated[int, Field(ge=0, le=1_000_000), COUNT] = 20_000
    """Stochastic paths, shared evenly among the kept replicates. 0 leaves only the base fit's
    deterministic path."""
    p_star: Annotated[float, Field(gt=0, le=0.5), SHARE] = 0.4
    """The probability of overfishing at the acceptable catch."""
    recruitment: FutureRecruitment = FutureRecruitment()
    rebuilding: Rebuilding = Rebuilding()
    sectors: dict[Name, list[Name]] = Field(default_factory=dict)
    """Groups of fleets that `shares` can name."""
    shares: dict[Name, Fraction] | None = None
    """The `shares` of every scenario that gives none, from the first year of management."""
    max_f: Annotated[Positive, UNSCALED] | None = None
    """Landings that would need a higher F are capped. If left out, 3 per year, or
    `reference_points.max_f` if that is higher."""
    standard: list[StandardScenario] = Field(default=list(get_args(StandardScenario)))
    """The standard scenarios to run. `no_fishing` and `rebuilding` run if the stock is overfished,
    or if `rebuilding.year` is given."""
    scenarios: dict[Name, Scenario] = Field(default_factory=dict)
    """More scenarios, by name. One with a standard name replaces that scenario."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        rules = self.interim.values() if isinstance(self.interim, dict) else [self.interim]
        if any(rule.rebuild for rule in rules):
            raise ValueError("interim years cannot be solved for; put `rebuild` in a scenario")
        _check_shares(self.shares)
        return self
