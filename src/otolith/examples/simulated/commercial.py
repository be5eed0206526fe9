"""Dealers' records, their published totals, and logbooks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from otolith.examples.simulated.fish import STATES, Year
from otolith.examples.simulated.population import (
    KG_PER_POUND,
    WEIGHT_KG,
    WHOLE_PER_GUTTED,
    Flags,
    Floats,
    Integers,
)
from otolith.examples.simulated.writing import Columns, Files, blank_unless, labels

TSN = 999901
_STOCK, _RELATIVE, _UNCLASSIFIED = 9901, 9902, 9900
_OTHER_SPECIES = (9902, 9903, 9904)
_UNCLASSIFIED_YEARS, _UNCLASSIFIED_SHARE = 4, 0.3
_UNKNOWN_GEAR, _UNKNOWN_GEAR_SHARE = 999, 0.05
_REPORTING_SHARE = 0.25


@dataclass(frozen=True)
class _Port:
    state: str
    name: str
    nmfs_code: int
    water_body: int
    area: int


# The last lands another stock of the same species.
_PORTS = (
    _Port("NC", "NORTH CAROLINA", 36, 7010, 3477),
    _Port("SC", "SOUTH CAROLINA", 43, 7110, 3279),
    _Port("GA", "GEORGIA", 13, 7170, 3180),
    _Port("FLE", "FLORIDA-EAST", 10, 7300, 2880),
    _Port("FLW", "FLORIDA-WEST", 11, 5000, 5),
)


@dataclass(frozen=True)
class _Gear:
    fleet: str
    nmfs_code: int
    logbook_code: str
    trips: int


_GEARS = (_Gear("handline", 610, "H", 500), _Gear("longline", 676, "L", 100))


def write_commercial(year: Year, files: Files) -> None:
    for columns in _dealers(year):
        files.append("als", columns)
    files.append("foss", _published(year))
    for series, gear in enumerate(_GEARS):
        for columns in _logbooks(year, gear, series):
            files.append("logbook", columns)


def _by_port(by_state: Floats) -> Floats:
    return np.append(by_state, by_state.sum() / 2)


def _pounds(year: Year, fleet: str) -> Floats:
    return _by_port(year.caught(fleet).sum(axis=1) @ WEIGHT_KG / KG_PER_POUND)


def _pounds_by_species(year: Year, fleet: str) -> dict[int, Floats]:
    """As dealers name them: in the first years, part of each species is left unclassified."""
    stock = _pounds(year, fleet)
    relative = stock * np.linspace(0.3, 1.1, len(_PORTS))
    if year.place >= _UNCLASSIFIED_YEARS:
        return {_STOCK: stock, _RELATIVE: relative}
    named = 1 - _UNCLASSIFIED_SHARE
    unnamed = (stock + relative) * _UNCLASSIFIED_SHARE
    return {_STOCK: stock * named, _RELATIVE: relative * named, _UNCLASSIFIED: unnamed}


def _dollars_a_pound(year: Year) -> float:
    return float(2.5 * 1.03**year.place)


def _dealers(year: Year) -> Iterator[Columns]:
    random, each_port = year.random, year.size.count(48, at_least=12)
    port = np.repeat(np.arange(len(_PORTS)), each_port)
    count = len(port)
    for gear in _GEARS:
        for species, totals in _pounds_by_species(year, gear.fleet).items():
            shares = random.dirichlet(np.full(each_port, 3.0), len(_PORTS))
            pounds = (totals[:, None] * shares).ravel()
            is_gutted = port == STATES.index("SC")
            is_known = random.random(count) > _UNKNOWN_GEAR_SHARE * (
                year.place >= _UNCLASSIFIED_YEARS
            )
            yield {
                "YEARLAND": year.year,
                "MONTHLAND": np.arange(count) % each_port % 12 + 1,
                "ALSSTATE": np.array([each.nmfs_code for each in _PORTS])[port],
                "NMFSCOUNTY": random.integers(1, 9, count),
                "DEALER": 1000 * (port + 1) + random.integers(40, size=count),
                "WATERBODY": np.array([each.water_body for each in _PORTS])[port],
                "NMFSGEAR": np.where(is_known, gear.nmfs_code, _UNKNOWN_GEAR),
                "NMFS_CODE": species,
                "POUNDS": (pounds / np.where(is_gutted, WHOLE_PER_GUTTED, 1)).round(2),
                "CONDITION": labels(["whole", "gutted"], is_gutted),
                "VALUE": (pounds * _dollars_a_pound(year) * year.noise(count, 0.1)).round(2),
            }


def _published(year: Year) -> Columns:
    pounds = sum(_pounds_by_species(year, gear.fleet)[_STOCK] for gear in _GEARS)
    return {
        "Year": year.year,
        "State": [port.name for port in _PORTS],
        "NMFS Name": "SIMULATED GROUPER",
        "Pounds": np.round(pounds),
        "Dollars": np.round(pounds * _dollars_a_pound(year)),
        "Confidentiality": "Public",
        "Collection": "Commercial",
        "Tsn": TSN,
        "Source": "SIMULATED",
    }


def _logbooks(year: Year, gear: _Gear, series: int) -> Iterator[Columns]:
    """Every trip has a logbook, and a quarter of the handliners' report their discards."""
    random = year.random
    count = year.size.count(gear.trips * year.effort(gear.fleet), at_least=20)
    port = np.arange(count) % len(_PORTS)
    trips_of_port = np.bincount(port)[port]
    lines, hooks = random.integers(1, 5, count), random.integers(1, 4, count)
    days = random.integers(1, 7, count)
    trip = {
        "schedule": year.identifiers(count, series),
        "vessel": 5000 + 100 * port + random.integers(30, size=count),
        "landed": year.days(count),
        "area": np.array([each.area for each in _PORTS])[port],
        "numgear": lines,
        "effort": hooks,
        "fished": days * 8,
        "crew": random.integers(1, 5, count),
        "away": days,
    }
    is_on_reef = random.random(count) < 0.7
    share = is_on_reef * lines * hooks * days * year.noise(count, 0.6) + 1e-9
    pounds = _pounds(year, gear.fleet)[port] * share / np.bincount(port, share)[port]
    reports = np.zeros(count, bool)
    released = np.zeros(count, np.int64)
    if gear.fleet == "handline":
        reports = random.random(count) < _REPORTING_SHARE
        mean = _by_port(year.caught("handline", "discards").sum(axis=(1, 2)))[port] / trips_of_port
        released = random.poisson(mean * is_on_reef / 0.7 * year.noise(count, 0.5))

    def rows(species: int, has: Flags, landed: Floats, discards: Integers) -> Columns:
        return {heading: values[has] for heading, values in trip.items()} | {
            "state": labels([each.state for each in _PORTS], port[has]),
            "gear": gear.logbook_code,
            "species": species,
            "totlbs": landed[has].round(2),
            "discards": blank_unless(reports[has], discards[has]),
        }

    yield rows(_STOCK, is_on_reef, pounds, released)
    # The first of the others shares the stock's reefs, and the last is on every trip off them.
    companions = (random.random(count) < np.where(is_on_reef, 0.6, 0.1), random.random(count) < 0.3)
    off_reef = ~is_on_reef | (random.random(count) < 0.1)
    for species, has in zip(_OTHER_SPECIES, (*companions, off_reef), strict=True):
        yield rows(species, has, 200 * year.noise(count, 0.8), random.poisson(2, count))
