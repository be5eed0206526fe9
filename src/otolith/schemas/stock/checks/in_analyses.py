"""Keys of analyses that are switched off, or whose method does not read them."""

from otolith.schemas.stock import Stock, life_history
from otolith.schemas.stock.checks.ignoring import Unused, all_but, ignored, unused
from otolith.schemas.stock.diagnostics import (
    Diagnostics,
    Hindcast,
    Profiles,
    Scorecard,
    switched_on,
)
from otolith.schemas.stock.production import EstimatedStart, Production
from otolith.schemas.stock.projections import Harvest, Projections
from otolith.schemas.stock.walking import sections

_NO_FLEETS = "Only a catch-at-age model reads it, and this stock has no fleets."
_OF_THE_FISH = (
    "ages",
    "units",
    "natural_mortality",
    "natural_mortality_at_age",
    "growth",
    "growth_curves",
    "length_weight",
    "length_bins",
    "spawning",
    "life_history",
)
_OF_THE_FIT = ("recruitment", "initial", "fishing", "likelihoods", "weighting", "optimum")


def without_fleets(stock: Stock) -> Unused:
    remedy = f"{_NO_FLEETS} The production model's settings are under `production`."
    yield from ignored("", stock, _OF_THE_FISH, _NO_FLEETS, matters=False)
    yield from ignored("", stock, _OF_THE_FIT, remedy, matters=True)
    yield from ignored("", stock, ["retrospective", "diagnostics"], _NO_FLEETS, matters=False)
    points, ensemble = stock.reference_points, stock.ensemble
    yield from ignored("reference_points", points, all_but(points, "msst"), remedy, matters=True)
    why = f"{_NO_FLEETS} Set production.bootstrap.trials."
    yield from ignored("ensemble", ensemble, ["replicates"], why, matters=False)
    keys = all_but(ensemble, "seed", "replicates")
    yield from ignored("ensemble", ensemble, keys, remedy, matters=True)
    for name, survey in stock.surveys.items():
        path = f"surveys.{name}"
        yield from ignored(path, survey, all_but(survey, "index"), _NO_FLEETS, matters=False)
        keys = all_but(survey.index, "measures")
        yield from ignored(f"{path}.index", survey.index, keys, remedy, matters=True)


def in_analyses(stock: Stock) -> Unused:
    yield from _in_reference_points(stock)
    yield from _in_ensemble(stock)
    yield from _in_projections(stock.projections)
    yield from _in_diagnostics(stock)
    yield from _in_estimation(stock)
    if stock.production:
        yield from _in_production(stock, stock.production)


def _in_reference_points(stock: Stock) -> Unused:
    points, projections = stock.reference_points, stock.projections
    futures = [
        projections.recruitment,
        *(one.recruitment for one in projections.scenarios.values()),
    ]
    is_projected = projections.management_years and any(
        one and one.source not in (None, "curve") and not one.years for one in futures
    )
    if points.spr_recruits == "curve" and not is_projected:
        why = "It needs `spr_recruits: mean_estimated`. Add that, or remove it."
        yield from ignored("reference_points", points, ["spr_recruit_years"], why, matters=True)
    if not (simulated := points.simulated_msy).populations:
        path, keys = "reference_points.simulated_msy", all_but(simulated, "populations")
        yield from ignored(path, simulated, keys, "No population is simulated.", matters=False)


def _in_ensemble(stock: Stock) -> Unused:
    if not (ensemble := stock.ensemble).replicates:
        keys = all_but(ensemble, "replicates", "seed")
        yield from ignored("ensemble", ensemble, keys, "There are no replicates.", matters=False)


def _in_projections(given: Projections) -> Unused:
    path = "projections"
    if not given.management_years:
        keys = all_but(given, "management_years")
        yield from ignored(path, given, keys, "No year is projected.", matters=False)
    if not given.interim_years:
        why = "There are no interim years. Raise interim_years, or remove it."
        yield from ignored(path, given, ["interim"], why, matters=True)
    standard = set[str](given.standard) - given.scenarios.keys()
    if "acceptable_catch" not in standard:
        why = "It is for the standard scenario acceptable_catch, which is not run. Add that."
        yield from ignored(path, given, ["p_star"], why, matters=True)
    found = list(sections(given, path))
    shares = [given.shares, *(one.shares for _, one in found if isinstance(one, Harvest))]
    for sector in sorted(given.sectors.keys() - {name for each in shares for name in each or ()}):
        why = "No `shares` name it. Give the sectors their shares, or remove it."
        yield unused(f"{path}.sectors.{sector}", why, matters=True)
    if not given.paths:
        why = "With no paths, recruits do not vary."
        for where, one in found:
            if where.endswith(".recruitment"):
                yield from ignored(where, one, ["sigma", "truncate_sd"], why, matters=False)
    yield from _in_rebuilding(given, standard)


def _in_rebuilding(given: Projections, standard: set[str]) -> Unused:
    why, key = "It limits a scenario with `rebuild`, and there is none.", ["max_p_overfishing"]
    scenarios = given.scenarios
    if "rebuilding" not in standard and not any(
        one.solves_for and not one.rebuilding for one in scenarios.values()
    ):
        yield from ignored("projections.rebuilding", given.rebuilding, key, why, matters=True)
    for name, one in scenarios.items():
        if one.rebuilding and not one.solves_for:
            path = f"projections.scenarios.{name}.rebuilding"
            yield from ignored(path, one.rebuilding, key, why, matters=True)


def _in_diagnostics(stock: Stock) -> Unused:
    given = switched_on(stock.diagnostics, Diagnostics)
    peels = {*range(1, stock.retrospective.peels + 1)}
    if given and (hindcast := switched_on(given.hindcast, Hindcast)):
        peels.update(range(hindcast.years_ahead, hindcast.years_ahead + hindcast.peels))
    for years_off in sorted(stock.retrospective.changes.keys() - peels):
        why = f"No peel leaves out {years_off} years."
        yield unused(f"retrospective.changes.{years_off}", why, matters=False)
    if not given:
        return
    profiles = switched_on(given.profiles, Profiles)
    if profiles and profiles.of and all(one.values for one in profiles.of.values()):
        why = "Every profile lists its own values."
        yield from ignored("diagnostics.profiles", profiles, ["points"], why, matters=False)
    if isinstance(limits := given.scorecard, Scorecard):
        is_run = {"mohns_rho": stock.retrospective.peels, "self_test_bias": given.self_test}
        keys = [key for key, is_on in is_run.items() if not is_on]
        why = "The check that it marks is switched off."
        yield from ignored("diagnostics.scorecard", limits, keys, why, matters=False)


def _in_estimation(stock: Stock) -> Unused:
    steps = stock.life_history
    if not steps.steps:
        why = "No step of life_history is asked for. Add one, or remove it."
        yield from ignored("life_history", steps, all_but(steps), why, matters=False)
    for path, step in sections(steps, "life_history"):
        match step:
            case life_history.OgiveEstimation() if len(step.periods) < 2:
                why = "It needs two periods or more."
                yield from ignored(path, step, ["between_periods"], why, matters=False)
            case life_history.MortalityEstimation(method="then_growth"):
                why = "then_growth uses growth, and not longevity. Keep one of them."
                yield from ignored(path, step, ["max_age"], why, matters=True)
            case life_history.GrowthEstimation() if step.fleets:
                for fleet in sorted(step.size_limits.keys() - set(step.fleets)):
                    why = "This fleet is not among the step's `fleets`."
                    yield unused(f"{path}.size_limits.{fleet}", why, matters=False)
    for name, index in stock.standardisation.from_trips.items():
        if index.select_by != "deviance":
            path = f"standardisation.from_trips.{name}"
            why = "It needs `select_by: deviance`. Add that, or remove it."
            yield from ignored(path, index, ["min_deviance_share"], why, matters=True)


def _in_production(stock: Stock, production: Production) -> Unused:
    if isinstance(start := production.b1_over_k, EstimatedStart) and start.bounds[1] <= 1:
        why = "It acts where B1 is above K, which the bounds rule out."
        yield from ignored("production.b1_over_k", start, ["penalty"], why, matters=False)
    first, last = production.first_year or stock.years[0], stock.years[1]
    for name, index in production.indices.items():
        creep = index.creep
        if creep and min(creep.until or last, last) <= max(creep.since, first):
            why = "Catchability does not rise within the model's years. Correct since and until."
            yield unused(f"production.indices.{name}.creep", why, matters=True)
