"""Mistakes in the settings of projections that only the model can reveal."""

from collections.abc import Iterator

from otolith.assess.model.model import Model
from otolith.assess.model.solution import at_start
from otolith.schemas.errors import SettingError, suggest
from otolith.schemas.stock.projections import FutureRecruitment, Harvest, Projections, Rebuilding

_LATEST_DEADLINE_YEARS = 500


def check_projections(model: Model) -> None:
    """Raises `SettingError`, so that a mistake is found before any fit is made."""
    settings = model.stock.projections
    if not settings.management_years:
        return
    first = int(model.years[-1]) + 1
    managed_from = first + settings.interim_years
    _check_sectors(model)
    _check_shares(model, "projections.shares", settings.shares)
    _check_recruitment(model, "projections.recruitment", settings.recruitment)
    _check_deadline("projections.rebuilding", settings.rebuilding, managed_from)
    for year in settings.interim if isinstance(settings.interim, dict) else ():
        if not first <= year < managed_from:
            raise SettingError(
                f"projections.interim.{year}",
                f"is no interim year: the model ends in {first - 1}, and management begins in "
                f"{managed_from}. Change the year, or interim_years",
            )
    for path, harvest in _harvests(settings):
        _check_shares(model, f"{path}.shares", harvest.shares)
        for fleet in harvest.moratorium.release_mortality if harvest.moratorium else ():
            _check_fleet(model, f"{path}.moratorium.release_mortality.{fleet}", fleet)
    for name, scenario in settings.scenarios.items():
        path = f"projections.scenarios.{name}"
        _check_recruitment(model, f"{path}.recruitment", scenario.recruitment)
        _check_deadline(f"{path}.rebuilding", scenario.rebuilding, managed_from)
        last = managed_from + settings.management_years - 1
        for year in scenario.then:
            if year <= managed_from or (year > last and not scenario.solves_for):
                raise SettingError(
                    f"{path}.then.{year}",
                    f"must come after management begins in {managed_from}, and no later than the "
                    f"projection's end in {last}. Change the year, or management_years",
                )


def _harvests(settings: Projections) -> Iterator[tuple[str, Harvest]]:
    if isinstance(settings.interim, dict):
        yield from ((f"projections.interim.{year}", one) for year, one in settings.interim.items())
    else:
        yield "projections.interim", settings.interim
    for name, scenario in settings.scenarios.items():
        path = f"projections.scenarios.{name}"
        yield path, scenario
        yield from ((f"{path}.then.{year}", one) for year, one in scenario.then.items())


def _check_fleet(model: Model, path: str, fleet: str) -> None:
    if fleet not in model.stock.fleets:
        advice = suggest(fleet, model.stock.fleets)
        raise SettingError(path, f"there is no fleet '{fleet}'. {advice}")


def _check_sectors(model: Model) -> None:
    for sector, fleets in model.stock.projections.sectors.items():
        if sector in model.stock.fleets:
            raise SettingError(f"projections.sectors.{sector}", "is a fleet's name. Choose another")
        for fleet in fleets:
            _check_fleet(model, f"projections.sectors.{sector}", fleet)


def _check_shares(model: Model, path: str, shares: dict[str, float] | None) -> None:
    if shares is None:
        return
    groups = {fleet: [fleet] for fleet in model.stock.fleets} | model.stock.projections.sectors
    last, start = model.current.fishery_years[-1], at_start(model)
    landing = [
        one.fleet
        for one in model.components
        if one.kind == "landings" and one.f is not None and start[one.f.at(year=last)] > 0
    ]
    for name in shares:
        if name not in groups:
            problem = f"is neither a fleet nor a sector. {suggest(name, groups)}"
            raise SettingError(f"{path}.{name}", problem)
        if not set(groups[name]) & set(landing):
            problem = f"landed nothing in {last}, so it cannot take a share. Remove it"
            raise SettingError(f"{path}.{name}", problem)
    named = [fleet for name in shares for fleet in set(groups[name])]
    for fleet in model.stock.fleets:
        if named.count(fleet) > 1:
            raise SettingError(path, f"'{fleet}' is in more than one share. Keep it in one")
        if fleet in landing and fleet not in named:
            raise SettingError(path, f"'{fleet}' has no share. Give it one, even if that is 0")


def _check_recruitment(model: Model, path: str, assumed: FutureRecruitment | None) -> None:
    first, last = model.stock.years
    if assumed and assumed.years and not first <= assumed.years[0] <= assumed.years[1] <= last:
        raise SettingError(f"{path}.years", f"must lie within the model's, {first} to {last}")


def _check_deadline(path: str, goal: Rebuilding | None, managed_from: int) -> None:
    latest = managed_from + _LATEST_DEADLINE_YEARS
    if goal and goal.year is not None and not managed_from < goal.year <= latest:
        raise SettingError(
            f"{path}.year",
            f"must be a calendar year after management begins in {managed_from}, up to {latest}",
        )
