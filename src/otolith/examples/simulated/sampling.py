"""Port sampling, the headboat survey and the research survey."""

import numpy as np

from otolith.examples.simulated.commercial import TSN
from otolith.examples.simulated.fish import (
    STATES,
    TOTAL_PER_FORK_LENGTH,
    Fish,
    Year,
    draw_fish,
    spread,
)
from otolith.examples.simulated.population import (
    KG_PER_POUND,
    WEIGHT_KG,
    WHOLE_PER_GUTTED,
    Floats,
    Integers,
)
from otolith.examples.simulated.writing import Columns, Files, blank_unless, labels

_SPECIES, _OTHER_SPECIES = 901, 902
_STATE_CODES = ("NC", "SC", "GA", "FLE")
_HEADBOAT_AREAS = np.array([10, 5, 6, 8])
_YEARS_WITHOUT_RELEASES = 4
_HEADBOAT_CV = 0.25
"""Of one month's estimate in one area."""
_FISH_A_SET_PER_MILLION = 3.0

# Samplers do not follow the landings: most work in the Carolinas.
# With much smaller samples, raising them to their trips' catch has a bias that shows.
_TRIPS_SAMPLED = np.array([20, 14, 10, 16])
_FISH_A_TRIP, _FISH_A_HEADBOAT = 30, 10
_TRIP_FISH_BY_GROUND = np.array([70.0, 140.0])


def write_samples(year: Year, files: Files) -> None:
    for series, (fleet, gear) in enumerate((("handline", "HAND LINE"), ("longline", "400"))):
        files.append("tip", _port_samples(year, fleet, gear, series))
    files.append("headboat", _headboat_catch(year))
    files.append("headboat_samples", _headboat_samples(year))
    _write_survey(year, files)


def _sampled_trips(year: Year, caught: Floats) -> tuple[Integers, Integers, Floats]:
    """The state, the ground and the catch in numbers of trips picked at random in each state."""
    state = np.repeat(range(len(STATES)), [year.size.count(n, at_least=3) for n in _TRIPS_SAMPLED])
    ground = year.pick(caught.sum(axis=2) / _TRIP_FISH_BY_GROUND, state)
    return state, ground, _TRIP_FISH_BY_GROUND[ground] * year.noise(len(state), 0.2)


def _measurements(year: Year, fish: Fish, gutted_share: float = 0) -> Columns:
    """Large fish are picked for ageing more often than small ones."""
    count = len(fish.age)
    is_fork, is_gutted = year.random.random((2, count)) < [[0.5], [gutted_share]]
    is_aged = year.random.random(count) < np.interp(fish.length_mm, [400, 800], [0.35, 0.9])
    return {
        "SAMPLE_ID": np.arange(count) + 1,
        "LENGTH1_MM": (fish.length_mm / np.where(is_fork, TOTAL_PER_FORK_LENGTH, 1)).round(),
        "LENGTH_TYPE1": labels(["TOTAL LENGTH", "FORK LENGTH"], is_fork),
        "OBS_WEIGHT_KG": (fish.weight_kg / np.where(is_gutted, WHOLE_PER_GUTTED, 1)).round(3),
        "CONDITION_TYPE": labels(["ROUND (WHOLE)", "GUTTED - HEAD ON"], is_gutted),
        "AGE": blank_unless(is_aged, fish.age),
        "SEX_NAME": labels(["M", "F"], fish.is_female),
        "MATURE": labels(["N", "Y"], fish.is_mature),
    }


def _port_samples(year: Year, fleet: str, gear: str, series: int) -> Columns:
    caught = year.caught(fleet)
    state, ground, trip_fish = _sampled_trips(year, caught)
    count = len(state)
    trip = np.repeat(np.arange(count), _FISH_A_TRIP)
    fish = draw_fish(year, caught, (2 * state + ground)[trip])
    mean_kg = (caught @ WEIGHT_KG / caught.sum(axis=2))[state, ground]
    return {
        "ID": year.identifiers(count, series)[trip],
        "YEAR": year.year,
        "INTERVIEW_DATE": year.days(count)[trip],
        "STATE_LANDED": labels(_STATE_CODES, state[trip]),
        "VESSEL_ID": (5000 + 100 * state + year.random.integers(30, size=count))[trip],
        "FISHING_MODE": "COMMERCIAL",
        "LAND_STANDARD_GEAR_NAME": gear,
        "OBS_STANDARD_SPECIES_CODE": TSN,
        **_measurements(year, fish, gutted_share=0.6),
        "TRIP_POUNDS": (trip_fish * mean_kg / KG_PER_POUND).round(1)[trip],
    }


def _headboat_catch(year: Year) -> Columns:
    state, month = np.divmod(np.arange(len(STATES) * 12), 12)
    season = 1 - 0.6 * np.cos(2 * np.pi * month / 12)

    def estimates(kind: str) -> tuple[Floats, Floats]:
        true = year.caught("headboat", kind).sum(axis=(1, 2))[state] * season / 12
        fish = (true * year.noise(len(state), _HEADBOAT_CV)).round()
        return fish, ((fish * _HEADBOAT_CV) ** 2).round(1)

    (landed, landed_variance), (released, variance) = estimates("landings"), estimates("discards")
    has_releases = year.place >= _YEARS_WITHOUT_RELEASES
    return {
        "YEAR": year.year,
        "MONTH": month + 1,
        "STATE": labels(_STATE_CODES, state),
        "AREA": _HEADBOAT_AREAS[state],
        "SPECIES": _SPECIES,
        "AB1": landed,
        "VAR_AB1": landed_variance,
        "B2": blank_unless(has_releases, released),
        "VAR_B2": blank_unless(has_releases, variance),
        "ANGLER_DAYS": (2000 * year.effort("headboat") * season).round(),
    }


def _headboat_samples(year: Year) -> Columns:
    caught = year.caught("headboat")
    state, ground, trip_fish = _sampled_trips(year, caught)
    count = len(state)
    trip = np.repeat(np.arange(count), _FISH_A_HEADBOAT)
    return {
        "COLLECTION": year.identifiers(count)[trip],
        "YEAR": year.year,
        "MONTH": year.random.integers(1, 13, count)[trip],
        "STATE": labels(_STATE_CODES, state[trip]),
        "AREA": _HEADBOAT_AREAS[state[trip]],
        "VESSEL_ID": (7000 + 100 * state + year.random.integers(8, size=count))[trip],
        "SPECIES": _SPECIES,
        **_measurements(year, draw_fish(year, caught, (2 * state + ground)[trip])),
        "TRIP_FISH": trip_fish.round()[trip],
    }


def _write_survey(year: Year, files: Files) -> None:
    random, count = year.random, year.size.count(200, at_least=40)
    by_ground = spread(year.population.seen_by_survey[year.place]).sum(axis=0)
    ground = random.integers(2, size=count)
    mean = 2 * _FISH_A_SET_PER_MILLION * by_ground.sum(axis=1)[ground] / 1e6
    fish = random.poisson(mean * year.noise(count, 0.7))
    collection, days = year.identifiers(count), year.days(count)
    files.append(
        "survey",
        {
            "PROJECTNAME": "SIMULATED TRAPS",
            "COLLECTIONNUMBER": collection,
            "DATE": days,
            "GEARCODE": 324,
            "LATITUDESTART": random.uniform(27, 35, count).round(3),
            "DEPTHSTART": (20 + 30 * ground + random.uniform(0, 30, count)).round(),
            "DURATION": 90,
            "SPECIESCODE": np.where(fish > 0, _SPECIES, _OTHER_SPECIES),
            "NUMBERTOTAL": np.maximum(fish, 1),
        },
    )
    of_fish = np.repeat(np.arange(count), fish)
    files.append(
        "survey_samples",
        {
            "PROJECTNAME": "SIMULATED TRAPS",
            "COLLECTIONNUMBER": collection[of_fish],
            "YEAR": year.year,
            "MONTH": (days.astype("datetime64[M]").astype(int) % 12 + 1)[of_fish],
            "GEARCODE": 324,
            "SPECIESCODE": _SPECIES,
            **_measurements(year, draw_fish(year, by_ground, ground[of_fish])),
        },
    )
