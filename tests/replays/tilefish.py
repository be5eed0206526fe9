"""SEDAR 89, tilefish (2024): the printed curves and recruitment, with F solved from the landings.

Appendix B is of another run than the tables, so R0 and steepness are those of the text.
"""

import numpy as np

from otolith.assess.advice.reference_points.named import named_f
from otolith.schemas.stock import Stock
from tests.replays.printed import (
    Figure,
    by_name,
    column,
    held,
    inputs_of,
    listing,
    removals,
    run_forward,
    static_spr,
    sustained,
)

REPORT = "tilefish-2024"


def _fleets(printed):
    def logistic(code):
        a50, slope = printed[f"selpar_L50_{code}"], printed[f"selpar_slope_{code}"]
        return {"form": "logistic", "a50": a50, "slope": slope}

    def blocks(code):
        dome = logistic(f"{code}2") | {
            "form": "double_logistic",
            "descent_offset": printed[f"selpar_L502_{code}2"],
            "descent_slope": printed[f"selpar_slope2_{code}2"],
        }
        return {1972: logistic(code), 2020: dome}

    gutted = {"length_weight": {"a": 3.113e-6, "b": 3.190, "unit": "g", "basis": "gutted"}}
    curves = {"handline": blocks("cH"), "longline": blocks("cL"), "recreational": logistic("rA")}
    return {fleet: {"selectivity": one, "catch_weight": gutted} for fleet, one in curves.items()}


def stock_and_inputs():
    # Those of 1983-2019. That of 1982 is misprinted, and follows from their sum of zero.
    later = column(REPORT, "appendix_b_deviations", "log_recruitment_dev")[11:48]
    eggs = 1e6 * column(REPORT, "life_history_at_age", "egg_production_million_eggs")
    stock = {
        "name": "tilefish",
        "years": [1972, 2022],
        "ages": [1, 20],
        "units": {"biomass": "klb_whole", "catch": "klb_gutted"},
        "natural_mortality": 0.135,
        "natural_mortality_at_age": {"lorenzen": {"of": "length", "ages": [6, 40]}},
        "growth": {"linf_mm": 830.18, "k": 0.20483, "t0": -0.5},
        "length_weight": {"a": 3.966e-6, "b": 3.159, "unit": "g"},
        # The printed eggs already allow for maturity and sex.
        "spawning": {
            "time": 0.37,
            "proportion_female": 1,
            "female_maturity": 1,
            "eggs_at_age": eggs.tolist(),
            "eggs_per_unit": 1e12,
        },
        "recruitment": {
            "log_r0": float(np.log(509_900)),
            "steepness": 0.6,
            "deviations": held([-later.sum(), *later]) | {"years": [1982, 2019]},
        },
        "initial": {
            "fleets": ["longline"],
            "f": 0.01,
            "first_year_survey_mortality": "equilibrium",
        },
        "fleets": _fleets(listing(REPORT, "appendix_b_parameters")),
    }
    weighed = {fleet: f"{fleet}_klb_gutted" for fleet in ("handline", "longline")}
    counted = {"recreational": "recreational_thousand_fish"}
    catches = removals(REPORT, "landings_observed", "landings", "klb_gutted", weighed)
    catches += removals(REPORT, "landings_observed", "landings", "thousand_fish", counted)
    return Stock.model_validate(stock), inputs_of(catches)


def replay(changes=None):
    return run_forward(*stock_and_inputs(), changes)


def figures():
    solution, printed = replay(), by_name(REPORT, "benchmarks", "quantity", "base_estimate")
    regime, status, rules = solution.regime, solution.status, solution.model.stock.reference_points

    def series(heading):
        return column(REPORT, "time_series", heading)

    yield Figure("Biomass, 1972-2022", series("biomass_klb_whole"), solution.biomass, 0.011)
    yield Figure("SSB", series("ssb_trillion_eggs"), solution.ssb, 0.015)
    yield Figure("Recruits", series("recruits_million_fish"), solution.recruits / 1e6, 0.018)
    yield Figure("Apical F", series("f_apical_per_yr"), solution.f_full, distance=0.008)
    yield Figure("Static SPR", series("static_spr"), static_spr(solution), distance=0.006)
    whole_lb = column(REPORT, "life_history_at_age", "whole_weight_lb")
    yield Figure("Whole weight at age, lb", whole_lb, 1000 * regime.weight, 0.002, 0.01)
    unfished = regime.unfished_spawning_per_recruit * 1e6
    yield Figure("Unfished eggs per recruit, millions", 2.759, unfished, 0.001)
    yield Figure("F30%", 0.306, named_f(regime, "spr_30", rules), distance=0.002)
    yield Figure("F40%", 0.213, named_f(regime, "spr_40", rules), distance=0.002)
    yield Figure("Fmsy", 0.216, status.fmsy, distance=0.003)
    yield Figure("MSY, klb gutted", printed["msy"], status.msy, 0.005)
    at_75 = sustained(solution, 0.75 * status.fmsy).landings
    yield Figure("Yield at 75% of Fmsy", printed["landings_at_75pct_fmsy"], at_75, 0.005)
    yield Figure("Bmsy, klb", printed["b_msy"], status.biomass_msy, 0.005)
    yield Figure("SSBmsy, trillion eggs", printed["ssb_msy"], status.ssb_msy, 0.005)
    yield Figure("F/Fmsy", printed["f_2020_2022_over_fmsy"], status.f_over_reference, 0.015)
    yield Figure("SSB/MSST", 1.261, status.ssb_over_msst, 0.015)
