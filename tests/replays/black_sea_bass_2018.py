"""SEDAR 56, black sea bass (2018): the model at what is left of its Appendix B.

Five of the eight F series are lost there, and are solved from the report's fitted catches.
"""

import numpy as np

from otolith.schemas.stock import Stock
from otolith.schemas.units import KG_PER_MASS_UNIT
from tests.replays.printed import (
    Figure,
    by_name,
    column,
    held,
    inputs_of,
    landed_fish,
    listing,
    removals,
    rows,
    run_forward,
    sustained,
)

REPORT = "black-sea-bass-2018"
PRINTED_F = {"comm_lines": "cL", "comm_pots": "cP", "headboat": "HB"}
_COMMERCIAL_BLOCKS = {1978: 2, 1999: 3, 2012: 4}
_RECREATIONAL_BLOCKS = {1978: 1, 1984: 2, 1999: 3, 2006: 4, 2012: 5}
_MM_PER_INCH = 25.4


def _rising(printed, code):
    return {"a50": printed[f"selpar_A50_{code}"], "slope": printed[f"selpar_slope_{code}"]}


def _discards(printed):
    young = {age: {"logit": printed[f"selpar_Age{age}_HB_D_logit"]} for age in range(3)} | {3: 1.0}

    def under(inches):
        limit_mm = inches * _MM_PER_INCH
        return {"form": "below_size_limit", "size_limit_mm": limit_mm, "at_ages": young}

    def dome(code, width):
        shape = {"form": "logistic_exponential", "peak_age": 3, "descent_width": width}
        return _rising(printed, code) | shape

    closed_seasons = column(REPORT, "selectivity_terminal", "comm_discard").tolist()
    commercial = {1978: under(8), 1999: under(10), 2009: closed_seasons}
    recreational = {
        1978: under(8),
        1999: under(10),
        2007: dome("HBD4", 0.745544123669),  # Printed without its decimal point.
        2012: dome("HBD5", printed["selpar_A502_HBD5"]),
    }
    curves = {"comm_pots": commercial, "headboat": recreational, "general_rec": recreational}
    # The catches that these are given are of dead fish.
    return {fleet: {"mortality": 1, "selectivity": curve} for fleet, curve in curves.items()}


def _fleets(printed):
    def blocks(code, suffixes):
        flat = {"form": "logistic"}
        return {year: flat | _rising(printed, f"{code}{one}") for year, one in suffixes.items()}

    # Landed fish are heavier than the population's from 1984. Ages 9-11 are illegible.
    landed_lb = column(REPORT, "derived_life_history_at_age", "landed_weight_from_1984_lb")
    landed_lb[9:] = 2.0, 2.05, 2.1
    weight = {1978: {}, 1984: {"whole_kg": (landed_lb * KG_PER_MASS_UNIT["lb"]).tolist()}}
    curves = {
        "comm_lines": blocks("cL", _COMMERCIAL_BLOCKS),
        "comm_pots": blocks("cP", _COMMERCIAL_BLOCKS),
        "comm_trawl": {"same_as": "comm_pots"},
        "headboat": blocks("HB", _RECREATIONAL_BLOCKS),
        "general_rec": blocks("mrip", _RECREATIONAL_BLOCKS),
    }
    fleets = {fleet: {"selectivity": one, "catch_weight": weight} for fleet, one in curves.items()}
    for fleet, code in PRINTED_F.items():
        log_f = printed[f"log_avg_F_{code}"] + np.array(printed[f"log_F_dev_{code}"])
        fleets[fleet]["landings"] = {"log_f": held(log_f), "weight": 0}
    for fleet, discards in _discards(printed).items():
        fleets[fleet]["discards"] = discards
    return fleets


def _catches():
    fleets = [*PRINTED_F, "comm_trawl", "general_rec"]
    landed = {fleet: f"{fleet}_1000_fish" for fleet in fleets}
    dead = {"comm_pots": "commercial_1000_fish"} | {
        fleet: f"{fleet}_1000_fish" for fleet in ("headboat", "general_rec")
    }
    return [
        *removals(REPORT, "est_landings_numbers", "landings", "thousand_fish", landed),
        *removals(REPORT, "est_dead_discards_numbers", "discards", "thousand_fish", dead),
    ]


def stock_and_inputs():
    printed = listing(REPORT, "bam_parameters")

    def at_age(heading):
        return column(REPORT, "derived_life_history_at_age", heading).tolist()

    maturity = np.nan_to_num(column(REPORT, "life_history_at_age", "female_maturity"), nan=1)
    stock = {
        "name": "black-sea-bass",
        "years": [1978, 2016],
        "ages": [0, 11],
        "natural_mortality": 0.38,
        "natural_mortality_at_age": {
            "values": at_age("natural_mortality_per_yr"),
            "for_rate": 0.38,
        },
        "growth": {"linf_mm": 502.1, "k": 0.173, "t0": -0.97, "cv": printed["len_cv_val"]},
        "length_weight": {"a": 5.02e-5, "b": 2.77, "unit": "g"},
        "spawning": {
            "time": 0.25,
            "proportion_female": at_age("proportion_female"),
            "female_maturity": maturity.tolist(),
            "eggs_per_batch": {"form": "exponential", "of": "weight_g", "a": 7.69, "b": 0.0053},
            "batches": 31,
            "eggs_per_unit": 1e10,
        },
        "recruitment": {
            "log_r0": printed["log_R0"],
            "steepness": 0.64,
            "sigma": 0.35,
            "deviations": held(printed["log_rec_dev"]) | {"years": [1978, 2016]},
        },
        "initial": {
            "f_multiplier": printed["F_init_ratio"],
            "age_deviations": held(printed["log_Nage_dev"]),
        },
        "fleets": _fleets(printed),
        # The report says three years, but its average selectivity is that of the last two.
        "reference_points": {"msst": "one_minus_m", "current_years": 2},
    }
    return Stock.model_validate(stock), inputs_of(_catches())


def replay(changes=None):
    return run_forward(*stock_and_inputs(), changes)


def figures():
    solution, printed = replay(), by_name(REPORT, "benchmarks", "quantity", "estimate")
    status = solution.status

    def series(heading):
        return column(REPORT, "time_series", heading)

    yield Figure("Biomass, 1978-2016", series("biomass_mt"), solution.biomass, 0.01)
    yield Figure("SSB", series("ssb_1e10_eggs"), solution.ssb, 0.02)
    yield Figure("Apical F", series("apical_f_per_yr"), solution.f_full, 0.01)
    numbers = np.array([list(row.values())[1:-1] for row in rows(REPORT, "numbers_at_age")], float)
    yield Figure("Recruits", 1000 * numbers[:, 0], solution.recruits, 0.01)
    female = column(REPORT, "derived_life_history_at_age", "proportion_female")[2:]
    adults = solution.numbers_at_age[:-1, 2:]
    share = adults @ female / adults.sum(axis=1)
    yield Figure("Share female", series("proportion_female_age2plus"), share, distance=0.002)
    theirs = [column(REPORT, "est_landings_numbers", f"{fleet}_1000_fish") for fleet in PRINTED_F]
    ours = [landed_fish(solution, fleet) / 1000 for fleet in PRINTED_F]
    yield Figure("Fish landed by lines, pots and headboats", theirs, ours, 0.01)

    at_msy = sustained(solution, status.fmsy)
    yield Figure("Fmsy", printed["fmsy"], status.fmsy, distance=0.005)
    yield Figure("MSY, klb", printed["msy"], status.msy, 0.01)
    yield Figure("SSBmsy, 1e10 eggs", printed["ssbmsy"], status.ssb_msy, 0.01)
    yield Figure("Bmsy, t", printed["bmsy"], status.biomass_msy, 0.01)
    yield Figure("Recruits at MSY, thousands", printed["rmsy"], at_msy.recruits / 1000, 0.01)
    discarded = at_msy.discarded_fish / 1000
    yield Figure("Dead discards at MSY, thousands", printed["dmsy"], discarded, 0.01)
    yield Figure("SSB/MSST", printed["ssb_2016_over_msst"], status.ssb_over_msst, distance=0.01)
    ssb_ratio = status.ssb_over_reference
    yield Figure("SSB/SSBmsy", printed["ssb_2016_over_ssbmsy"], ssb_ratio, distance=0.01)
    f_ratio = status.f_over_reference
    yield Figure("F/Fmsy", printed["f_2014_2016_over_fmsy"], f_ratio, distance=0.01)
    averages = [
        column(REPORT, "selectivity_terminal", f"{kind}_avg") for kind in ("landings", "discards")
    ]
    ours = [solution.regime.landings_selectivity, solution.regime.discards_selectivity]
    yield Figure("Average selectivity, landed and discarded", averages, ours, distance=0.002)
