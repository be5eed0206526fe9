"""MRIP's interviews, drawn by strata and sites, and the estimates that it publishes."""

from dataclasses import dataclass

import numpy as np

from otolith.examples.simulated.fish import TOTAL_PER_FORK_LENGTH, Year, draw_fish
from otolith.examples.simulated.population import Flags, Floats, Integers
from otolith.examples.simulated.writing import Columns, Files, blank_unless, labels

_NAME, _CODE = "SIMULATED GROUPER", 9999999901
_OTHER_NAME, _OTHER_CODE = "SIMULATED SNAPPER", 9999999902

# North Carolina, South Carolina, Georgia, east Florida and west Florida. Of the last, only
# Monroe County lands this stock.
_FIPS, _SUB_REGION = np.array([37, 45, 13, 12, 12]), np.array([6, 6, 6, 6, 7])
_STATE = np.array([0, 1, 2, 3, 3])
_SHARE_OF_STATE = np.array([1, 1, 1, 0.8, 0.2])
_WEST_FLORIDA, _MONROE = 4, 87
_WAVE_SHARES = np.array([0.08, 0.15, 0.25, 0.25, 0.17, 0.10])
# Private boats, charter boats, and the headboats that their own survey counts too.
_MODES, _MODES_IN_DETAIL = np.array([7, 5, 4]), np.array([8, 7, 6])
_FLEETS, _SHARE_OF_FLEET = ("recreational", "recreational", "headboat"), np.array([0.65, 0.35, 1])
_CENTRES_STATES, _CENTRES_MODES = ("NC", "SC", "GA", "FLE", "FLW"), ("Priv", "Cbt", "Hbt")
_LANDED_A_TRIP = 0.6
_INTERVIEWS_A_SITE = 3

_QUERY = """Marine Recreational Information Program Query Results
Your Query Parameters:
Query: MRIP CATCH TIME SERIES
Geographic Area: SOUTH ATLANTIC BY STATE
Fishing Mode: ALL MODES COMBINED
Fishing Area: ALL AREAS COMBINED
Type of Catch: ALL CATCH TYPES
Information: NUMBERS OF FISH
"""


@dataclass(frozen=True)
class _Interviews:
    """Each array has a value for each interview. They are in order of stratum and site."""

    wave: Integers
    place: Integers
    mode: Integers
    site: Integers
    sites_a_stratum: int
    is_in_monroe: Flags
    weight: Floats
    seen: Integers
    unseen: Integers
    released: Integers

    @property
    def landed(self) -> Integers:
        return self.seen + self.unseen

    def estimate(self, fish: Integers) -> tuple[Floats, Floats]:
        """The total and its variance in each stratum."""
        sites = np.bincount(self.site, self.weight * fish).reshape(-1, self.sites_a_stratum)
        return sites.sum(axis=1), self.sites_a_stratum * sites.var(axis=1, ddof=1)


def write_mrip(year: Year, files: Files) -> None:
    interviews = _interview(year)
    count = len(interviews.site)
    shared = _shared_columns(year, interviews)
    county = np.where(interviews.is_in_monroe, _MONROE, 1 + 2 * (interviews.site % 20))
    trip = {"cnty": county, "mode_f": _MODES_IN_DETAIL[interviews.mode]}
    files.append("mrip_trip", shared | trip | {"wp_int": interviews.weight})

    by_interview = np.repeat(np.arange(count), interviews.landed)
    at_age = np.array([year.caught(fleet).sum(axis=1) for fleet in _FLEETS])
    row = interviews.mode * at_age.shape[1] + _STATE[interviews.place]
    fish = draw_fish(year, at_age, row[by_interview])
    first = np.cumsum(interviews.landed) - interviews.landed
    is_imputed = np.arange(len(by_interview)) >= (first + interviews.seen)[by_interview]
    sizes = {
        "sp_code": _CODE,
        "lngth": (fish.length_mm / TOTAL_PER_FORK_LENGTH).round(),
        "wgt": fish.weight_kg.round(3),
        "lngth_imp": is_imputed.astype(int),
        "wgt_imp": is_imputed.astype(int),
        "wp_size": interviews.weight[by_interview],
    }
    files.append("mrip_size", {name: each[by_interview] for name, each in shared.items()} | sizes)
    landed_kg = np.bincount(by_interview, fish.weight_kg, count).astype(float)
    files.append("mrip_catch", shared | _catch(year, interviews, landed_kg))
    _write_estimates(year, interviews, files)


def _interview(year: Year) -> _Interviews:
    random = year.random
    sites = 2 * year.size.count(2)
    # As in 1981, the survey began in the second wave.
    waves = np.arange(1 if year.place == 0 else 0, 6)
    axes = (waves, range(len(_FIPS)), range(len(_MODES)), range(sites), range(_INTERVIEWS_A_SITE))
    wave, place, mode, in_stratum, _ = (a.ravel() for a in np.meshgrid(*axes, indexing="ij"))
    site = np.arange(len(wave)) // _INTERVIEWS_A_SITE
    is_in_monroe = (place == _WEST_FLORIDA) & (in_stratum % 2 == 0)
    share = _WAVE_SHARES[wave] * _SHARE_OF_STATE[place] * _SHARE_OF_FLEET[mode]
    share = share * np.where(place == _WEST_FLORIDA, 2, 1) / (sites * _INTERVIEWS_A_SITE)

    def stood_for(kind: str) -> Floats:
        """The fish that each interview is expected to stand for."""
        by_state = np.array([year.caught(fleet, kind).sum(axis=(1, 2)) for fleet in _FLEETS])
        return np.asarray(by_state[mode, _STATE[place]] * share)

    landed, released = stood_for("landings"), stood_for("discards")
    usual_weight = landed / _LANDED_A_TRIP
    weight = (usual_weight * year.noise(site[-1] + 1, 0.3)[site]).round(6)
    luck = year.noise(site[-1] + 1, 0.4)[site] / usual_weight
    seen, unseen = random.poisson(0.7 * landed * luck), random.poisson(0.3 * landed * luck)
    let_go = random.poisson(released * luck)
    return _Interviews(
        wave + 1, place, mode, site, sites, is_in_monroe, weight, seen, unseen, let_go
    )


def _shared_columns(year: Year, interviews: _Interviews) -> Columns:
    count = len(interviews.site)
    return {
        "year": np.full(count, year.year),
        "wave": interviews.wave,
        "sub_reg": _SUB_REGION[interviews.place],
        "st": _FIPS[interviews.place],
        "mode_fx": _MODES[interviews.mode],
        "area_x": np.where(interviews.place == _WEST_FLORIDA, 4, 2),
        "id_code": year.identifiers(count),
        "strat_id": year.year * 1000 + interviews.site // interviews.sites_a_stratum,
        "psu_id": year.identifiers(count, 1)[interviews.site],
    }


def _catch(year: Year, interviews: _Interviews, landed_kg: Floats) -> Columns:
    """A trip without the stock has a row of another species, or of none."""
    has_stock = interviews.landed + interviews.released > 0
    has_other = ~has_stock & (year.random.random(len(has_stock)) < 0.5)
    return {
        "sp_code": blank_unless(has_stock | has_other, np.where(has_stock, _CODE, _OTHER_CODE)),
        "common": labels([None, _NAME, _OTHER_NAME], has_stock + 2 * has_other),
        "claim": interviews.seen + has_other,
        "harvest": interviews.unseen,
        "release": interviews.released,
        "landing": interviews.landed + has_other,
        "wgt_ab1": (landed_kg + has_other).round(3),
        "wp_int": interviews.weight,
        "wp_catch": interviews.weight,
    }


def _write_estimates(year: Year, interviews: _Interviews, files: Files) -> None:
    firsts = slice(None, None, interviews.sites_a_stratum * _INTERVIEWS_A_SITE)
    shared = _shared_columns(year, interviews)
    cell = ("year", "wave", "sub_reg", "st", "mode_fx", "area_x")
    landed, landed_variance = interviews.estimate(interviews.landed)
    released, released_variance = interviews.estimate(interviews.released)
    estimates = {
        "SP_CODE": _CODE,
        "STATUS": "FINAL",
        "LANDING": landed.round(3),
        "LAND_VAR": landed_variance.round(3),
        "ESTREL": released.round(3),
        "ESTRLVAR": released_variance.round(3),
    }
    files.append("mrip_estimates", {n.upper(): shared[n][firsts] for n in cell} | estimates)
    general = {
        "DS": "MRIP",
        **{name.upper(): shared[name][firsts] for name in ("year", "wave", "sub_reg")},
        "NEW_STA": labels(_CENTRES_STATES, interviews.place[firsts]),
        "NEW_MODEN": labels(_CENTRES_MODES, interviews.mode[firsts]),
        "SP_CODE": _CODE,
        "AB1": estimates["LANDING"],
        "VAR_AB1": estimates["LAND_VAR"],
        "B2": estimates["ESTREL"],
        "VAR_B2": estimates["ESTRLVAR"],
    }
    files.append("genrec", general)

    def by_state(heading: str, total: Floats, variance: Floats) -> Columns:
        fish, spread = (
            np.bincount(interviews.place[firsts], each)[:_WEST_FLORIDA]
            for each in (total, variance)
        )
        return {heading: fish.round(), f"PSE {heading}": (100 * spread**0.5 / fish).round(1)}

    export = {
        "Estimate Status": "FINAL",
        "Year": year.year,
        "State": ["NORTH CAROLINA", "SOUTH CAROLINA", "GEORGIA", "FLORIDA"],
        "Common Name": _NAME,
        **by_state("Total Harvest (A+B1)", landed, landed_variance),
        **by_state("Released Alive (B2)", released, released_variance),
    }
    files.append("mrip_query", export, titles=_QUERY)
