"""SEDAR 24, red snapper (2010): the model at the parameters of its Appendix B."""

import numpy as np

from otolith.assess.advice.reference_points.named import named_f
from otolith.schemas.stock import Stock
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
    static_spr,
    sustained,
)

REPORT = "red-snapper-2010"
LANDING = {"comm_lines": "cl", "comm_dive": "cD", "for_hire": "HB", "private": "PVT"}
DISCARDING = {"comm_lines": ("cL_D", 0.48), "for_hire": ("HB_D", 0.41), "private": ("PVT_D", 0.39)}
_KINDS = ("landings", "discards")
# Twelve and twenty inches, by their first year.
_LIMITS_MM = {1983: 304.8, 1992: 508.0}
_MIDPOINTS_MM = np.arange(190, 1001, 30)


def _selectivities(printed):
    def rising(code):
        return {"a50": printed[f"selpar_L50_{code}"], "slope": printed[f"selpar_slope_{code}"]}

    def dome(code, descent="HB", peak_age=3, floor=0.3):
        return rising(code) | {
            "form": "joined_logistic",
            "peak_age": peak_age,
            "descent_a50": printed[f"selpar_L502_{descent}"],
            "descent_slope": printed[f"selpar_slope2_{descent}"],
            "floor": floor,
        }

    flat = {"form": "logistic"}
    return {
        "comm_lines": {1955: flat | rising("cl2"), 1992: flat | rising("cl3")},
        "comm_dive": dome("cD3", "cD", 4, printed["selpar_min_cD"]),
        "for_hire": {1955: dome("HB1"), 1983: dome("HB2"), 1992: dome("HB3")},
        "private": {1955: dome("PVT2"), 1992: dome("PVT3")},
    }


def _discard_selectivity(printed, fleet):
    def logit(age, code):
        return {"logit": printed[f"selpar_Age{age}_{code}_D3_logit"]}

    young = {1: logit(1, "HB"), 2: 1.0}
    if fleet == "comm_lines":
        young = {1: logit(1, "cl"), 2: logit(2, "cl"), 3: 1.0}
    # The report sums a normal density over whole length bins, where below_size_limit integrates it.
    length_mm = 902 * (1 - np.exp(-0.24 * (np.arange(1, 21) + 0.53)))
    density = np.exp(-0.5 * ((_MIDPOINTS_MM - length_mm[:, None]) / printed["len_sd_val"]) ** 2)
    key = density / density.sum(axis=1, keepdims=True)
    return {
        year: {
            "form": "given",
            "values": (key @ (limit > _MIDPOINTS_MM)).tolist(),
            "at_ages": young,
        }
        for year, limit in _LIMITS_MM.items()
    }


def _fleets(printed):
    def log_f(code):
        return held(printed[f"log_avg_F_{code}"] + np.array(printed[f"log_F_dev_{code}"]))

    def weights(side):
        return {year: {"length": "mean_of_bins", side: mm} for year, mm in _LIMITS_MM.items()}

    fleets = {
        fleet: {
            "landings": {"log_f": log_f(LANDING[fleet])},
            "selectivity": selectivity,
            "catch_weight": {1955: {}} | weights("above_mm"),
        }
        for fleet, selectivity in _selectivities(printed).items()
    }
    for fleet, (code, mortality) in DISCARDING.items():
        fleets[fleet]["discards"] = {
            "mortality": mortality,
            "log_f": log_f(code),
            "selectivity": _discard_selectivity(printed, fleet),
            "catch_weight": weights("below_mm"),
        }
    return fleets


def stock_and_inputs():
    printed, at_age = listing(REPORT, "bam_parameters"), "life_history_at_age"
    deviations = printed["log_rec_historic_dev"] + printed["log_rec_dev"]
    _, *first_thousands = rows(REPORT, "numbers_at_age")[0].values()
    stock = {
        "name": "red-snapper",
        "years": [1955, 2009],
        "ages": [1, 20],
        "natural_mortality": 0.08,
        "natural_mortality_at_age": {
            "values": column(REPORT, at_age, "natural_mortality_per_yr").tolist(),
            "for_rate": 0.08,
        },
        "growth": {"linf_mm": 902, "k": 0.24, "t0": -0.03, "sd_mm": printed["len_sd_val"]},
        "length_weight": {"a": 7.15e-6, "b": 3.12, "unit": "g"},
        "length_bins": {
            "midpoints_mm": _MIDPOINTS_MM.tolist(),
            "probability": "density_at_midpoint",
        },
        "spawning": {
            "time": 7 / 12,
            "female_maturity": (column(REPORT, at_age, "female_maturity_percent") / 100).tolist(),
            "gonad_weight_g": {"of": "weight_g", "a": 3.142e-5, "b": 1.743},
        },
        "recruitment": {
            "log_r0": printed["log_R0"],
            "steepness": 0.85,
            "deviations": held(deviations) | {"sum_to_zero": False},
        },
        "initial": {
            "numbers_at_age": [1000 * count for count in first_thousands],
            "f": 0.02,
            "first_year_survey_mortality": "equilibrium",
        },
        "fleets": _fleets(printed),
        "reference_points": {"msst": "one_minus_m"},
    }
    # With F held, these only say which years were fished.
    landed = {fleet: f"{fleet}_1000_lb" for fleet in LANDING}
    released = {fleet: f"{fleet}_released_1000_fish" for fleet in DISCARDING}
    catches = removals(REPORT, "est_landings_weight", "landings", "klb_whole", landed)
    catches += removals(REPORT, "discards", "discards", "thousand_fish", released)
    return Stock.model_validate(stock), inputs_of(catches)


def replay(changes=None):
    return run_forward(*stock_and_inputs(), changes)


def figures():
    solution, printed = replay(), by_name(REPORT, "benchmarks", "quantity", "estimate")
    regime, status, rules = solution.regime, solution.status, solution.model.stock.reference_points

    def series(heading):
        return column(REPORT, "time_series", heading)[:-1]

    yield Figure("Apical F, 1955-2009", series("apical_f_per_yr"), solution.f_full, distance=1e-4)
    yield Figure("Biomass", series("biomass_mt"), solution.biomass, 0.0005)
    yield Figure("SSB", series("ssb_gonad_mt"), solution.ssb, 0.003)
    yield Figure("Static SPR", series("static_spr"), static_spr(solution), distance=5e-5)
    theirs = [column(REPORT, "est_landings_numbers", f"{fleet}_1000_fish") for fleet in LANDING]
    ours = [landed_fish(solution, fleet) for fleet in LANDING]
    yield Figure("Landings by fleet, fish", 1000 * np.array(theirs), ours, distance=20)
    theirs = [column(REPORT, "selectivity_terminal", f"{kind}_avg") for kind in _KINDS]
    ours = [regime.landings_selectivity, regime.discards_selectivity]
    yield Figure("Average selectivity, landed and discarded", theirs, ours, distance=0.0006)
    unfished_kg = 1000 * regime.unfished_spawning_per_recruit
    yield Figure("Unfished gonad per recruit, kg", 0.9322, unfished_kg, 0.001)
    deviations = solution[solution.model.recruitment.deviations][19:]
    yield Figure("SD of recruitment, 1975-2009", 0.83, deviations.std(ddof=1), distance=0.005)

    yield Figure("Fmsy", printed["fmsy"], status.fmsy, distance=0.001)
    for percent in (30, 40, 50):
        f = named_f(regime, f"spr_{percent}", rules)
        yield Figure(f"F{percent}%", printed[f"f{percent}"], f, distance=0.001)
    yield Figure("MSY, klb", printed["msy"], status.msy, 0.002)
    at_75 = sustained(solution, 0.75 * status.fmsy).landings
    yield Figure("Yield at 75% of Fmsy, klb", printed["yield_at_75pct_fmsy"], at_75, 0.002)
    yield Figure("SSBmsy, t of gonad", printed["ssbmsy"], status.ssb_msy, distance=1)
    yield Figure("Bmsy, t", printed["bmsy"], status.biomass_msy, 0.002)
    at_msy = sustained(solution, status.fmsy)
    yield Figure("Recruits at MSY, thousands", printed["rmsy"], at_msy.recruits / 1000, distance=1)
    discarded = at_msy.discarded_fish / 1000
    yield Figure("Dead discards at MSY, thousands", printed["dmsy"], discarded, distance=1)
    yield Figure("F/Fmsy", printed["f_2007_2009_over_fmsy"], status.f_over_reference, distance=0.01)
    yield Figure("SSB/MSST", printed["ssb_2009_over_msst"], status.ssb_over_msst, distance=0.005)
