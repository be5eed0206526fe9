"""Keys of the catch-at-age model that another key overrides, or that the chosen form ignores."""

from collections.abc import Iterator

from otolith.schemas.stock import Stock, biology, curves, observations, recruitment
from otolith.schemas.stock.base import Section
from otolith.schemas.stock.checks.alternatives import changed_runs
from otolith.schemas.stock.checks.ignoring import NO_WEIGHT, Unused, all_but, ignored, unused
from otolith.schemas.stock.fishing import FilledF, Fishing
from otolith.schemas.stock.parameters import Prior, Vector
from otolith.schemas.stock.walking import sections


def in_model(stock: Stock) -> Unused:
    found = list(sections(stock))
    yield from _growth_curves(stock, found)
    yield from _offsets(stock)
    if not (stock.weighting.compositions or stock.weighting.indices):
        why = "No weights are tuned. Add `compositions: francis` or `indices: sdnr`, or remove it."
        yield from ignored("weighting", stock.weighting, ["leave_alone"], why, matters=False)
    for path, section in found:
        yield from _in_biology(stock, path, section)
        yield from _in_fishing(stock, path, section)
        yield from _in_observations(stock, path, section)
        if isinstance(section, curves.Adjustable):
            yield from _in_curve(stock, path, section)
        elif isinstance(section, recruitment.Recruitment):
            yield from _in_recruitment(stock, section)
        elif isinstance(section, recruitment.Initial):
            yield from _in_initial(section)
        elif isinstance(section, Vector):
            yield from _in_vector(stock, path, section)
        elif isinstance(section, Prior) and not section.weight:
            yield unused(path, NO_WEIGHT, matters=False)


def _growth_curves(stock: Stock, found: list[tuple[str, Section]]) -> Unused:
    names = [getattr(section, "growth", None) for _, section in found]
    shared = [getattr(section, "same_as", None) or "" for _, section in found]
    for _, changes in changed_runs(stock):
        names += _growth_named(changes)
    for name in stock.growth_curves:
        path = f"growth_curves.{name}"
        if name not in names and not any(other.startswith(f"{path}.") for other in shared):
            why = f"Nothing names it. Add `growth: {name}` where it applies, or remove it."
            yield unused(path, why, matters=True)


def _growth_named(changes: object) -> Iterator[str]:
    if isinstance(changes, dict | list):
        for key, value in changes.items() if isinstance(changes, dict) else enumerate(changes):
            is_name = str(key).endswith("growth") and isinstance(value, str)
            yield from [value] if is_name else _growth_named(value)


def _offsets(stock: Stock) -> Unused:
    catches = [*stock.fleets.values(), *stock.surveys.values()]
    samples = [*catches, *(one.discards for one in stock.fleets.values() if one.discards)]
    likelihoods = {
        each.likelihood for one in samples for each in (one.age_composition, one.length_composition)
    }
    likelihoods |= {"multinomial"} if stock.weighting.compositions else set()
    users = {"multinomial_offset": ["multinomial"], "dirichlet_offset": ["dirichlet_multinomial"]}
    for key, using in users.items():
        if likelihoods.isdisjoint(using):
            why = f"No composition has `likelihood: {' or '.join(using)}`."
            yield from ignored("likelihoods", stock.likelihoods, [key], why, matters=False)


def _in_biology(stock: Stock, path: str, section: Section) -> Unused:
    match section:
        case biology.Growth() if section.sd_mm is not None:
            why = "sd_mm takes its place. Keep one of them."
            yield from ignored(path, section, ["cv"], why, matters=True)
        case biology.CatchWeight() if section.whole_kg is not None:
            why = "whole_kg takes its place. Keep one of them."
            yield from ignored(path, section, all_but(section, "whole_kg"), why, matters=True)
        case biology.CatchWeight(length="growth_curve"):
            why = "It needs `length: mean_of_bins`. Add that, or remove it."
            yield from ignored(path, section, ["above_mm", "below_mm"], why, matters=True)
        case biology.SizeRelation(smallest_size=None):
            why = "It needs smallest_size. Add that, or remove it."
            yield from ignored(path, section, ["when_smaller"], why, matters=True)
        case biology.LengthBins(probability="density_at_midpoint"):
            if not (stock.records and stock.records.compositions):
                why = "With density_at_midpoint, bins have no edges. Remove it."
                edges = "lower_edges_mm", "upper_edges_mm"
                yield from ignored(path, section, edges, why, matters=True)
        case biology.Spawning():
            yield from _in_spawning(stock, section)


def _in_spawning(stock: Stock, spawning: biology.Spawning) -> Unused:
    estimated = stock.life_history
    if spawning.eggs_at_age is None:
        if not (spawning.eggs_per_batch or estimated.batch_fecundity):
            why = "Spawning output is not in eggs. Add eggs_per_batch or eggs_at_age, or remove it."
            yield from ignored(
                "spawning", spawning, ["batches", "eggs_per_unit"], why, matters=True
            )
    elif not estimated.steps:
        why = "eggs_at_age needs no size. An ogive by length takes its own `growth`."
        yield from ignored("spawning", spawning, ["growth"], why, matters=True)
    if spawning.proportion_female == 1:
        why = "With a proportion_female of 1 there are no males."
        yield from ignored("spawning", spawning, ["male_maturity"], why, matters=False)


def _in_curve(stock: Stock, path: str, curve: curves.Adjustable) -> Unused:
    youngest, oldest = stock.ages
    if isinstance(curve, curves.Ogive) and curve.by == "age":
        why = "This ogive is by age. Add `by: length`, or remove it."
        yield from ignored(path, curve, ["growth"], why, matters=True)
    if isinstance(curve, curves.LogisticExponential | curves.JoinedLogistic):
        if curve.peak_age <= youngest:
            why = "No age lies below peak_age, so the curve has no rising limb."
            yield from ignored(path, curve, ["a50", "slope", "a50_deviations"], why, matters=False)
        if curve.peak_age >= oldest:
            why = "No age lies above peak_age, so the curve has no falling limb. Lower peak_age."
            falling = "descent_width", "descent_a50", "descent_slope", "floor"
            yield from ignored(path, curve, falling, why, matters=True)


def _in_fishing(stock: Stock, path: str, section: Section) -> Unused:
    match section:
        case FilledF(same_year=True, of=None):
            why = "same_year takes the F of another fleet. Name that under `of`."
            yield unused(path, why, matters=True)
        case FilledF(same_year=True):
            why = "With same_year no mean is taken. Keep one of them."
            yield from ignored(path, section, ["mean_of_years", "trend_of"], why, matters=True)
        case Fishing():
            if (smooth := section.smooth_f) and len(_within(smooth.years, stock.years)) == 1:
                why = "It needs two of the model's years to compare. Widen its years."
                yield unused(f"{path}.smooth_f", why, matters=True)
            for key in ("high_f", "smooth_f", "target_f"):
                if (penalty := getattr(section, key)) and not penalty.weight:
                    yield unused(f"{path}.{key}", NO_WEIGHT, matters=False)


def _in_observations(stock: Stock, path: str, section: Section) -> Unused:
    if isinstance(section, observations.Observed) and not section.weight:
        of_likelihood = "fitted_cv", "cv_divisor", "likelihood", "log_theta"
        keys = *of_likelihood, "sample_size_multiplier", "min_sample_size"
        yield from ignored(
            path, section, keys, "With a weight of 0 nothing is fitted.", matters=False
        )
    match section:
        case observations.Composition() if section.likelihood != "dirichlet_multinomial":
            why = f"The {section.likelihood} likelihood has no dispersion. Remove it."
            yield from ignored(path, section, ["log_theta"], why, matters=True)
        case observations.Creep(until=int(until)) if until <= stock.years[0]:
            why = "The rise ends before it begins. Correct `until`, or remove it."
            yield unused(path, why, matters=True)


def _within(span: tuple[int, int], outer: tuple[int, int]) -> range:
    return range(max(span[0], outer[0]), min(span[1], outer[1]) + 1)


def _deviation_years(stock: Stock) -> range:
    first, last = stock.years
    return _within(stock.recruitment.deviations.years or (first + 1, last), stock.years)


def _in_recruitment(stock: Stock, given: recruitment.Recruitment) -> Unused:
    if given.curve == "mean":
        why = "With `curve: mean` there is no steepness. Choose a curve, or remove it."
        yield from ignored("recruitment", given, ["steepness"], why, matters=True)
    years = _deviation_years(stock)
    has_prior = years and given.deviations.weight and not given.deviations.fixed
    if stock.initial.equilibrium is False and not has_prior:
        why = "The recruits have no prior for the first year's ages to take. Give age_deviations."
        yield unused("initial.equilibrium", why, matters=not stock.initial.age_deviations)
    for place, penalty in enumerate(given.deviations.penalties):
        path = f"recruitment.deviations.penalties.{place}"
        span = penalty.first_year or years.start, penalty.last_year or years.stop
        if not _within(span, (years.start, years.stop - 1)):
            why = "None of its years has a recruitment deviation. Correct them, or remove it."
            yield unused(path, why, matters=True)
        elif not penalty.weight:
            yield unused(path, NO_WEIGHT, matters=False)


def _in_initial(initial: recruitment.Initial) -> Unused:
    of_fishing = "f", "f_multiplier", "shares_relative_to"
    if initial.numbers_at_age is not None:
        keys = ["r0_multiplier", "age_deviations"]
        if initial.first_year_survey_mortality == "first_year":
            keys += ["fleets", *of_fishing]
        why = "numbers_at_age takes the place of the equilibrium. Keep one of them."
        yield from ignored("initial", initial, keys, why, matters=True)
    if initial.age_deviations or initial.numbers_at_age:
        why = "age_deviations or numbers_at_age decides the first year's ages."
        yield from ignored("initial", initial, ["equilibrium"], why, matters=False)
    if initial.fleets == []:
        why = "No fleet fished before the first year. List some under `fleets`, or remove it."
        yield from ignored("initial", initial, of_fishing, why, matters=bool(initial.f))
    if initial.f is None:
        why = "It shares out initial.f. Add that, or remove it."
        yield from ignored("initial", initial, ["shares_relative_to"], why, matters=True)
    for place, part in enumerate(initial.shares_relative_to or ()):
        if isinstance(part, Section):
            path, why = f"initial.shares_relative_to.{place}", "Only mean F counts here. Remove it."
            yield from ignored(path, part, ["selectivity_of", "share"], why, matters=False)
    if initial.depletion and not initial.depletion.weight:
        yield unused("initial.depletion", NO_WEIGHT, matters=False)


def _in_vector(stock: Stock, path: str, vector: Vector) -> Unused:
    if vector.fixed:
        why = "With `fixed: true` nothing is searched for."
        yield from ignored(path, vector, ["bounds", "phase"], why, matters=False)
    match vector:
        case recruitment.RecruitmentDeviations():
            yield from surplus_starts(path, vector, len(_deviation_years(stock)))
        case recruitment.AgeDeviations():
            yield from surplus_starts(path, vector, stock.ages[1] - stock.ages[0])
        case curves.AnnualDeviations():
            yield from surplus_starts(path, vector, len(_within(vector.years, stock.years)))


def surplus_starts(path: str, vector: Vector, needed: int) -> Unused:
    """Fixed values that are one place out move the result."""
    if isinstance(vector.start, list) and len(vector.start) > needed:
        why = (
            f"It has {len(vector.start)} values, and only the first {needed} are used. Check that "
            "it begins with the first year or age, and remove the rest."
        )
        yield unused(f"{path}.start", why, matters=vector.fixed)
