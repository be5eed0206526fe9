"""The projections of five SEDAR reports, beside ours. Run as a module, it prints their gaps."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from otolith.assess.advice.projections.advice import Projector
from otolith.assess.advice.projections.outlook import outlook_of
from otolith.assess.advice.projections.paths import Paths, Population
from otolith.assess.advice.projections.scenarios import schedule_of
from otolith.assess.advice.reference_points.benchmarks import benchmark_tables
from otolith.assess.advice.reference_points.named import named_f
from otolith.assess.advice.reference_points.ranges import curve_bootstrap
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.dynamics.recruitment import BEVERTON_HOLT
from otolith.assess.model.external_curve import with_external_curve
from otolith.assess.model.status import Recent
from otolith.assess.model.terminal_reader import terminal_of
from otolith.schemas.stock.projections import FutureRecruitment, Projections, Scenario
from otolith.schemas.stock.reference_points import ExternalCurve, ReferencePoints
from otolith.schemas.units import kg_per_unit
from tests.assess.projections.made_up import described, project, series, start_at, with_unfished
from tests.replays import black_sea_bass_2005, black_sea_bass_2018, red_snapper, tilefish
from tests.replays.printed import Figure, by_name, rows

GAG, GAG_RUN = "gag-2006", "constant_q"
GAG_CURVE = ExternalCurve(steepness_bounds=(0.25, 0.95))


def _values(chosen, heading):
    return np.array([row[heading] for row in chosen], float)


def _printed(report, scenario, heading, run=None, name="scenario"):
    return _values(
        [row for row in rows(report, "projections", run) if row[name] == scenario], heading
    )


def _gag_spawners_and_recruits():
    ssb = _values(rows(GAG, "time_series", GAG_RUN), "ssb_klb_gutted")[9:42]
    return ssb, 1000 * _values(rows(GAG, "recruits", GAG_RUN), "age0_thousand_fish")[10:43]


def _gag_regime():
    """The corrected run's printed curves, and a curve fitted outside it to its recruits."""
    at_age, ages = rows(GAG, "growth_selectivity_at_age", GAG_RUN), np.arange(31)
    weight_klb = 3.7996e-11 * _values(at_age, "length_mid_year_mm") ** 2.943
    lorenzen = (1 - np.exp(-0.24 * (ages + 0.5 + 0.48))) ** (-0.305 * 2.943)
    in_2004 = [row for row in rows(GAG, "proportion_male") if row["year"] == 2004]
    male, mature = _values(in_2004, "proportion_male"), rows(GAG, "maturity_at_age")
    spawns = male * _values(mature, "male_mature") + (1 - male) * _values(mature, "female_mature")
    regime = Regime(
        0.14 * lorenzen[:21] / lorenzen.mean(),
        weight_klb * spawns,
        weight_klb,
        _values(at_age, "sel_landings_weighted"),
        _values(at_age, "sel_discards_weighted"),
        weight_klb,
        weight_klb,
        *(0.0, 1.0, 0.5, 1.0, 1.0, BEVERTON_HOLT),
    )
    past = _gag_spawners_and_recruits()
    return with_external_curve(with_unfished(regime), *past, GAG_CURVE, corrects=True)


def gag():
    regime = _gag_regime()
    yield Figure("External curve: R0", 468_463, regime.r0, 0.0001)
    yield Figure("External curve: bias factor", 1.1015, regime.bias, distance=0.0001)
    rules, recent = ReferencePoints(external_curve=GAG_CURVE), Recent(*[1.0] * 5)
    tried = curve_bootstrap(regime, *_gag_spawners_and_recruits(), recent, rules, True, seed=1)
    printed = {row["quantity"]: row for row in rows(GAG, "benchmarks", GAG_RUN)}
    # From seed to seed, 1,000 resamples move these percentiles by up to 3%.
    for name, heading, quantity in (("Fmsy", "f_msy", "fmsy"), ("MSY", "msy", "msy")):
        theirs = [printed[heading][end] for end in ("p10", "p90")]
        ours = np.percentile(tried[quantity][1:], [10, 90])
        yield Figure(f"Bootstrap of {name}, 10th and 90th percentiles", theirs, ours, 0.03)
    yield Figure("Fmax", 0.26, named_f(regime, "max", ReferencePoints()), distance=0.005)

    biomass = rows(GAG, "biomass_at_age_2005", GAG_RUN)
    klb = _values(biomass, "biomass_klb_gutted")
    klb = np.where(np.isnan(klb), 2.20462 * _values(biomass, "biomass_mt_gutted"), klb)
    start = start_at(regime, klb / regime.weight, last_ssb=7058, f_current=0.315, first_year=2005)
    timing = {"first_year": 2005, "ages": np.arange(21), "interim_years": 3, "management_years": 7}
    scenarios = {"f_current": {"f": "current"}, "f_msy": {"f": "msy"}}
    scenarios |= {f"{part}pct_fmsy": {"f": "msy", "times": part / 100} for part in (85, 75, 65)}
    ours = [project(start, one, paths=0, **timing) for one in scenarios.values()]
    for name, heading, column, unit, share in (
        ("SSB", "ssb_klb_gutted", "ssb", 1, 0.002),
        ("Landings", "landings_klb_gutted", "landings", 1, 0.005),
        ("Recruits", "recruits_thousand_fish", "recruits", 1000, 0.002),
    ):
        theirs = [_printed(GAG, scenario, heading, GAG_RUN) for scenario in scenarios]
        reproduced = [series(one, column, "deterministic") / unit for one in ours]
        yield Figure(f"{name}, five scenarios, 2005-2014", theirs, reproduced, share)


def red_snapper_2010():
    """The report's moratorium year does not follow from its own method, so effort in that year
    is set to kill the 62,000 fish that it prints."""
    solution = red_snapper.replay()
    outlook, start = outlook_of(solution.model, seed=1), terminal_of(solution)

    def projected(effort, years):
        closed = {"moratorium": {"effort": effort}}
        settings = Projections(paths=0, interim_years=1, interim=closed, management_years=years)
        projector = Projector(replace(outlook, settings=settings), start, None)
        return projector.tables("tried", Scenario(f="msy"))

    def printed(heading):
        return _printed(red_snapper.REPORT, "fmsy", heading, name="scenario_name")

    effort = brentq(lambda one: series(projected(one, 1), "discarded_fish")[0] - 62_000, 0.1, 1)
    ours = projected(effort, 40)
    recruits, ssb, landings = (series(ours, name) for name in ("recruits", "ssb", "landings"))
    yield Figure("Recruits, 2010", printed("recruits_1000_fish")[0], recruits[0] / 1000, 0.002)
    yield Figure("SSB at Fmsy, 2050", printed("ssb_gonad_mt")[-1], ssb[-1], 0.002)
    yield Figure("Landings at Fmsy, 2050", printed("landings_1000_lb")[-1], landings[-1], 0.002)
    yield Figure("Landings at Fmsy, 2011-2050", printed("landings_1000_lb")[1:], landings[1:], 0.02)
    yield Figure("Generation time", 21.7, described(ours)["generation_time"], distance=0.15)


def tilefish_2024():
    """From the printed numbers and F of 2022."""
    solution = tilefish.replay({"projections": {"management_years": 3, "interim": {"f": 0.216}}})
    last = [row for row in rows(tilefish.REPORT, "numbers_at_age") if row["year"] == 2022]
    printed_over_ours = (
        1000 * _values(last, "abundance_thousand_fish") / solution.numbers_at_age[-2]
    )
    start, outlook = terminal_of(solution), outlook_of(solution.model, seed=1)
    numbers = start.numbers * np.append(1, printed_over_ours[:-1])[:, None]
    paths = Paths(outlook, start._replace(numbers=numbers), FutureRecruitment(), count=0)
    for f, scenario in ((0.216, "fmsy"), (0.180, "pstar_0.325")):
        steps = paths.follow(schedule_of(outlook, Scenario(f=f), 2027))
        theirs = _printed(tilefish.REPORT, scenario, "landings_base_klb_gutted")
        ours = [step.fished.landings.item() for step in steps]
        yield Figure(f"Landings at F = {f:.3f}, 2023-2027", theirs, ours, distance=1)


def sea_bass_2018():
    """Its tables start from the numbers of 2016, and take recruits from the year before."""
    report = black_sea_bass_2018
    solution = report.replay({"projections": {"interim": {"landings": 792}}})
    outlook = replace(outlook_of(solution.model, seed=1), lag_years=1)
    paths = Paths(outlook, terminal_of(solution), FutureRecruitment(), count=0)
    _, *thousands, _ = rows(report.REPORT, "numbers_at_age")[-1].values()
    first = Population(2017, 1000 * np.array(thousands)[:, None, None], (np.nan,))
    shares = {"fmsy": 1.0, "pstar_0.40": 0.938, "75pct_fmsy": 0.75}
    schedules = [
        schedule_of(outlook, Scenario(f="msy", times=one), 2023) for one in shares.values()
    ]
    years = [[step.fished for step in paths.follow(one, first)] for one in schedules]
    for name, heading, column, unit in (
        ("Landings", "landings_base_1000_lb", "landings", 1),
        ("SSB", "ssb_base_1e10_eggs", "ssb", 1),
        ("Recruits", "recruits_base_1000_fish", "recruits", 1000),
    ):
        theirs = [_printed(report.REPORT, scenario, heading) for scenario in shares]
        ours = [[getattr(year, column).item() / unit for year in path] for path in years]
        yield Figure(f"{name}, three scenarios, 2017-2023", theirs, ours, 0.01)


def sea_bass_2005_simulated():
    """The report's 1,000 populations leave its own figures about 0.3% of Monte Carlo error."""
    report, noise = black_sea_bass_2005, {"sigma": 0.28, "truncate_sd": 2}
    solution = report.replay({"reference_points.simulated_msy": noise | {"populations": 1000}})
    printed = by_name(report.REPORT, "benchmarks", "quantity", "estimate")
    tables = benchmark_tables(solution, 1)
    ours = {row["benchmark"]: row for row in tables["benchmarks"].to_pylist()}
    best, tonnes = ours["simulated_msy"], _tonnes_per_catch_unit(solution)
    # Yield is flat from 0.40 to 0.45.
    yield Figure("Simulated Fmsy", printed["f_msy"], best["f_full"], distance=0.025)
    yield Figure("Simulated MSY, t", printed["msy"], best["landings"] * tonnes, 0.005)
    ends = {f"p{end}": f"percentile_{end}" for end in (20, 80)}
    theirs = [by_name(report.REPORT, "benchmarks", "quantity", end)["msy"] for end in ends.values()]
    spread = [tables["benchmark_ranges"][end][0].as_py() * tonnes for end in ends]
    yield Figure("Its 20th and 80th percentiles", theirs, spread, 0.01)
    theirs = [printed[f"oy_{part}pct_fmsy"] for part in (65, 75, 85)]
    yields = [ours[f"{part}_percent_of_simulated_msy"]["landings"] for part in (65, 75, 85)]
    yield Figure("Yield at 65, 75 and 85% of it", theirs, np.array(yields) * tonnes, 0.01)


def sea_bass_2005_rebuilding():
    """Against the simulated Fmsy and SSBmsy, which the report took as its limit and its target."""
    solution = black_sea_bass_2005.replay()
    start = terminal_of(solution)._replace(f_reference=np.array([0.429]))
    tonnes, goal = _tonnes_per_catch_unit(solution), {"target_ssb": 6811.641}
    settings = Projections(
        paths=2000,
        interim_years=3,
        interim={"landings": 594 / tonnes},
        management_years=11,
        max_f=10,
        recruitment={"sigma": 0.28, "truncate_sd": 2},
        rebuilding=goal,
    )
    projector = Projector(replace(outlook_of(solution.model, 1), settings=settings), start, None)

    def projected(**scenario):
        return projector.tables("tried", Scenario(**scenario))

    closed, solved = projected(f=0), described(projected(rebuild="f"))
    interim_f = series(closed, "f_full", "deterministic")[:3]
    yield Figure("F to land 594 t, 2004-2006", [2.31, 2.30, 2.08], interim_f, distance=0.01)
    yield Figure("Year rebuilt with no fishing", 2012, solved["earliest_year"])
    yield Figure("Deadline", 2017, solved["rebuilding_deadline"])
    # The report's is a whole number of hundredths, and overshoots its target by 1%.
    yield Figure("Rebuilding F", 0.29, solved["rebuilding_f"], distance=0.01)
    theirs = _printed(black_sea_bass_2005.REPORT, "constant_f", "ssb_mt")
    yield Figure("Median SSB at F = 0.29", theirs, series(projected(f=0.29), "ssb"), 0.02)
    constant = described(projected(rebuild="landings"))["rebuilding_landings"]
    yield Figure("Rebuilding landings, t", 526, constant * tonnes, 0.01)
    held = goal | {"max_p_overfishing": 0.5}
    stepped = described(
        projected(f="reference", then={2010: {"rebuild": "landings"}}, rebuilding=held)
    )
    yield Figure(
        "The same after three years at Fmsy", 607, stepped["rebuilding_landings"] * tonnes, 0.01
    )


def _tonnes_per_catch_unit(solution):
    return kg_per_unit(solution.model.units.catch) / 1000


REPORTS = (
    gag,
    red_snapper_2010,
    tilefish_2024,
    sea_bass_2018,
    sea_bass_2005_simulated,
    sea_bass_2005_rebuilding,
)

if __name__ == "__main__":
    for figures in REPORTS:
        for figure in figures():
            theirs, ours = (values.ravel() for values in figure.pairs())
            worst = abs(ours / theirs - 1).argmax()
            pair = (
                f"{theirs[worst]:.6g} | {ours[worst]:.6g} | {ours[worst] / theirs[worst] - 1:+.2%}"
            )
            print(f"| {figures.__name__} | {figure.name} | {pair} | {figure.agrees()} |")
