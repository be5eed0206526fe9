"""The scenarios to project, and how each is fished year by year."""

from collections.abc import Mapping

from otolith.assess.advice.projections.outlook import Outlook
from otolith.schemas.stock.projections import Harvest, Projections, Scenario


def scenarios_of(settings: Projections, is_overfished: bool) -> dict[str, Scenario]:
    """The standard scenarios that apply, and then the stock file's own."""
    standard = {
        "overfishing_limit": Scenario(p_star=0.5),
        "acceptable_catch": Scenario(p_star=settings.p_star),
        "f_current": Scenario(f="current"),
        "f_reference": Scenario(f="reference"),
        "f_75_percent": Scenario(f="reference", times=0.75),
    }
    if is_overfished or settings.rebuilding.year:
        standard |= {"no_fishing": Scenario(f=0.0), "rebuilding": Scenario(rebuild="f")}
    chosen = {name: one for name, one in standard.items() if name in settings.standard}
    return chosen | settings.scenarios


def schedule_of(outlook: Outlook, scenario: Scenario, last_year: int) -> dict[int, Harvest]:
    """Each year's harvest, from the first interim year on."""
    settings, first = outlook.settings, outlook.management_year
    interim = settings.interim if isinstance(settings.interim, dict) else {0: settings.interim}
    managed = {
        year: one.model_copy(update={"shares": one.shares or settings.shares})
        if not one.moratorium
        else one
        for year, one in ({first: scenario} | scenario.then).items()
    }
    return {
        year: _in_force(interim if year < first else managed, year)
        for year in range(outlook.first_year, last_year + 1)
    }


def _in_force(by_first_year: Mapping[int, Harvest], year: int) -> Harvest:
    begun = [first for first in by_first_year if first <= year]
    return by_first_year[max(begun, default=min(by_first_year))]
