"""The SEDAR update of black sea bass (2005): the example, with the printed parameters."""

import numpy as np

from otolith.assess.advice.reference_points.named import named_f
from otolith.schemas.stock.paths import with_changes
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.reference import CHECKOUT
from tests.replays.printed import Figure, by_name, column, rows, run_forward, static_spr

REPORT = "black-sea-bass-2005"
_SETTINGS = {
    "log_r0": "recruitment.log_r0",
    "steepness": "recruitment.steepness",
    "initial_recruitment_multiplier": "initial.r0_multiplier",
    "log_q": "index.log_q",
    "a50_yr": "a50",
    "slope_per_yr": "slope",
    "descending_a50_offset_yr": "descent_offset",
    "descending_slope_per_yr": "descent_slope",
}
_PERIODS = {None: "", 1: "1967.", 2: "1983.", 3: "1999."}
_KLB_PER_TONNE = 2.20462262


def example():
    stock_file = read_stock_file(CHECKOUT / "examples" / "black-sea-bass")
    return stock_file.stock, read_inputs(stock_file)


def printed_parameters():
    """Appendix F, by path."""
    values, mean_log_f = {}, {}
    for row in rows(REPORT, "parameter_estimates"):
        name, series, value = row["parameter"], row["series"], row["value"]
        owner = series.replace("marmap_", "surveys.").replace("commercial_", "")
        owner = owner if "." in owner else f"fleets.{owner}"
        if name == "log_mean_f":
            mean_log_f[owner] = value
        elif name == "log_f_dev":
            # One is printed with the wrong sign: only with the other do they sum to zero.
            value = -float(row["rejected_text"]) if value is None else value
            values.setdefault(f"{owner}.landings.log_f", []).append(mean_log_f[owner] + value)
        elif name == "log_recruitment_dev":
            values.setdefault("recruitment.deviations", []).append(value)
        elif name == "log_q":
            # The report's index of weight is of tonnes, and ours of thousands of pounds.
            values[f"{owner}.index.log_q"] = value - np.log(_KLB_PER_TONNE) * (series == "headboat")
        elif series:
            values[f"{owner}.selectivity.{_PERIODS[row['period']]}{_SETTINGS[name]}"] = value
        else:
            values[_SETTINGS[name]] = value
    return values


def stock_and_inputs():
    stock, inputs = example()
    # The example gives these the curves of the next period.
    changes = {
        f"fleets.{fleet}.selectivity.1967": {"form": "logistic", "a50": None, "slope": None}
        for fleet in ("handline", "trap")
    }
    for path, value in printed_parameters().items():
        is_run = isinstance(value, list)
        changes |= {f"{path}.start": value, f"{path}.fixed": True} if is_run else {path: value}
    return with_changes(stock, changes), inputs


def replay(changes=None):
    return run_forward(*stock_and_inputs(), changes)


def objective_as_printed(solution):
    """Our multinomial is zero at a perfect fit, and the report's is not."""
    constant = 0.0
    for one in solution.model.compositions:
        observed = one.data.proportions + 0.001
        constant -= one.data.sample_size @ (observed * np.log(observed)).sum(axis=1)
    return solution.objective + constant


def ssb_from_1978(solution):
    next_year = solution.numbers_at_age[-1] @ solution.regime.spawning_output
    return np.append(solution.ssb[solution.model.years >= 1978], next_year)


def _exploitation(solution):
    """Fish landed over fish alive, from age 1."""
    model = solution.model
    landed = (one for one in model.components if one.kind == "landings")
    f_at_age = sum(solution[one.f][:, None] * solution[one.selectivity] for one in landed)
    caught = f_at_age * solution[model.population.mean_numbers]
    return caught[:, 1:].sum(axis=1) / solution.numbers_at_age[:-1, 1:].sum(axis=1)


def figures():
    solution, printed = replay(), by_name(REPORT, "benchmarks", "quantity", "estimate")
    regime, rules, late = solution.regime, solution.model.stock.reference_points, slice(11, None)
    numbers = column(REPORT, "abundance_at_age", "number_fish").reshape(-1, 12)
    numbers[numbers < 5000] = np.nan
    ours = solution.numbers_at_age[late][: len(numbers)]
    yield Figure("Numbers at age, where above 5,000", numbers, ours, 0.0002)
    ssb, f, spr = (
        column(REPORT, "time_series", name) for name in ("ssb_mt", "f_full_per_yr", "static_spr")
    )
    yield Figure("SSB, 1978-2004, t", ssb, ssb_from_1978(solution), distance=1)
    yield Figure("Full F", f[:-1], solution.f_full[late], distance=0.0005)
    yield Figure("Static SPR", spr[:-1], static_spr(solution)[late], distance=0.0005)
    printed_rate = column(REPORT, "time_series", "exploitation_age1plus")[:-1]
    yield Figure("Exploitation rate", printed_rate, _exploitation(solution)[late], distance=0.0005)
    unfished = regime.r0 * solution[solution.model.population.unfished_spawning_per_recruit[0]]
    yield Figure("Unfished SSB, t", printed["ssb_virgin"], unfished, distance=1)
    deviations = solution[solution.model.recruitment.deviations][10:-3]
    yield Figure("SD of recruitment, 1978-2000", 0.28, deviations.std(ddof=1), distance=0.01)
    yield Figure("Objective", 826_906, objective_as_printed(solution), 0.001)

    yield Figure("F30%", printed["f_30pct_spr"], named_f(regime, "spr_30", rules), distance=0.01)
    yield Figure("F40%", printed["f_40pct_spr"], named_f(regime, "spr_40", rules), distance=0.01)
    with_discards = regime._replace(
        landings_selectivity=regime.landings_selectivity + regime.discards_selectivity,
        discards_selectivity=0 * regime.discards_selectivity,
    )
    f_max = named_f(with_discards, "max", rules)
    yield Figure("Fmax, with dead discards as yield", printed["f_max"], f_max, distance=0.005)

    # The published MSY is simulated, and these are at equilibrium. They must fall within its 20th
    # and 80th percentiles, and F within the range over which its yield is flat.
    status = solution.status
    yield Figure("Fmsy", printed["f_msy"], status.fmsy, distance=0.029)
    yield Figure("MSY, t", printed["msy"], status.msy, distance=40)
    yield Figure("SSBmsy, t", printed["ssb_msy"], status.ssb_msy, distance=202)
    yield Figure("SSB2004/MSST", printed["ssb2004_over_msst"], status.ssb_over_msst, distance=0.012)
