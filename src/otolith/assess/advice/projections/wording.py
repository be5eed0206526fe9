"""Scenarios in words."""

from otolith.assess.advice.projections.outlook import Outlook
from otolith.assess.advice.projections.recruitment import source_of, years_of
from otolith.schemas.stock.projections import FutureRecruitment, Harvest, Scenario

_F_NAMES = {
    "current": "current F",
    "reference": "the reference F",
    "msy": "Fmsy",
    "max": "Fmax",
    "f0_1": "F0.1",
}
_SOURCES = {
    "curve": "The stock-recruit curve",
    "mean": "The mean of {years}",
    "resampled_recruits": "Drawn from those of {years}",
    "resampled_deviations": "The stock-recruit curve, with deviations drawn from {years}",
}


def f_in_words(name: str) -> str:
    """Such as `F40%` for `spr_40`."""
    return _F_NAMES.get(name, f"F{name.removeprefix('spr_')}%")


def rule_in_words(outlook: Outlook, scenario: Scenario) -> str:
    """How a scenario fishes, as `results.scenarios` says it."""
    later = (
        f"from {year}, {_harvest(outlook, one)}" for year, one in sorted(scenario.then.items())
    )
    words = "; ".join((_harvest(outlook, scenario), *later))
    return words[0].upper() + words[1:]


def recruitment_in_words(outlook: Outlook, assumed: FutureRecruitment) -> str:
    """Where recruits come from, as `results.scenarios` says it."""
    years = years_of(outlook, assumed)
    words = _SOURCES[source_of(outlook, assumed)].format(years=f"{years[0]}-{years[-1]}")
    if assumed.times != 1:
        words += f", times {assumed.times:g}"
    if assumed.sigma is not None:
        words += f", with sigma {assumed.sigma:g}"
    if assumed.truncate_sd:
        words += f", truncated at {assumed.truncate_sd:g} SD"
    return words


def _harvest(outlook: Outlook, harvest: Harvest) -> str:
    words = _rule(harvest, outlook.units.catch.replace("_", " "))
    if harvest.times != 1:
        words = f"{harvest.times * 100:g}% of {words}"
    if not harvest.moratorium and (shares := harvest.shares or outlook.settings.shares):
        parts = ", ".join(f"{name} {share * 100:g}%" for name, share in shares.items())
        words += f" (landed by {parts})"
    return words


def _rule(harvest: Harvest, unit: str) -> str:
    if harvest.moratorium:
        effort = harvest.moratorium.effort
        span = effort if isinstance(effort, tuple) else (effort,)
        return f"a moratorium at {' to '.join(f'{one * 100:g}%' for one in span)} of current effort"
    if harvest.rebuild:
        unknown = "F that rebuilds" if harvest.rebuild == "f" else "landings that rebuild"
        return f"the highest constant {unknown} the stock in time"
    if harvest.p_star:
        return f"landings with a {harvest.p_star * 100:g}% chance of overfishing"
    if harvest.f_p_star:
        return f"the reference F, scaled to P* = {harvest.f_p_star:g}"
    if harvest.landed_fish is not None:
        return f"landings of {harvest.landed_fish:,.0f} fish"
    if isinstance(harvest.landings, float):
        return f"landings of {harvest.landings:,.10g} {unit}"
    if harvest.landings:
        return "current landings"
    if isinstance(harvest.f, str):
        return f_in_words(harvest.f)
    return f"F = {harvest.f:g}" if harvest.f else "no fishing"
