"""Stocks whose biology, indices or production model are estimated, with records of known truth."""

import csv

import numpy as np
from scipy.special import expit, ndtr

from tests.flows.support import starter

GROWTH = {"linf_mm": 700, "k": 0.25, "t0": -0.5, "cv": 0.1}
LIMIT_MM = 450
MSY, K = 250, 2500

_FILES = """data:
  specimens: data/specimens.csv
  age_readings: data/age_readings.csv
  trips: data/trips.csv
  other_indices: data/other_indices.csv
  yields: data/yields.csv
"""
_STEPS = f"""life_history:
  conversions: [{{given: fork_length_mm, wanted: total_length_mm}}]
  growth:
    size_limits: {{commercial: {{min_mm: {LIMIT_MM}}}}}
  length_weight: {{}}
  female_maturity: {{periods: [[2000, 2009], [2015, 2024]]}}
  sex_change: {{link: probit}}
  batch_fecundity: {{}}
  spawning_frequency: {{season_days: 100}}
  natural_mortality: {{max_age: 21.6}}
  ageing_error: {{}}
  catch_curves: {{}}
standardisation:
  from_trips:
    commercial: {{species: snapper, terms: [area, season], trip_selection: {{}}}}
  merged:
    trawl_survey: {{indices: [traps, cameras], draws: 2000}}
production:
  indices: {{commercial: {{}}, trawl_survey: {{}}}}
  b1_over_k: 0.9
  bootstrap: {{trials: 40}}
  projections:
    closed: {{years: 3, fishing: {{f: 0}}}}
projections: {{management_years: 0}}
reference_points: {{simulated_msy: {{populations: 0}}}}
retrospective: {{peels: 0}}
"""
_FEW_DIAGNOSTICS = """diagnostics:
  {jitter: false, self_test: false, profiles: false, hindcast: false, leave_one_out: false,
   reweighting: false, missing_catch: false, one_step_ahead: false, residuals: false,
   age_structured_production: false, convergence: false,
   sensitivities: {slow growth: {growth.k: 0.22}}}
"""
_PRODUCTION_ONLY = """name: pelagic
years: [1990, 2019]
data: {yields: yields.csv, other_indices: indices.csv}
production:
  b1_over_k: 0.9
  bootstrap: {trials: 60}
  projections:
    closed: {fishing: {f: 0}}
    stepped: {fishing: {2020: {catch: 100}, 2023: {f_over_fmsy: 0.75}}}
"""


def write(path, **columns):
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = zip(*np.broadcast_arrays(*map(np.asarray, columns.values())), strict=True)
        csv.writer(file).writerows([columns, *rows])


def rows_of(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def edit(folder, old, new):
    path = folder / "stock.yaml"
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def estimating_stock(folder):
    """The starter stock with all that can be estimated, and the true trend of its index."""
    data, rng = starter(folder) / "data", np.random.default_rng(6)
    text = (folder / "stock.yaml").read_text(encoding="utf-8")
    typed = text[text.index("natural_mortality: 0.25") : text.index("recruitment:")]
    edit(folder, text[text.index("reference_points:") : text.index("ensemble:")], "")
    edit(folder, typed, _STEPS + _FEW_DIAGNOSTICS)
    edit(folder, "\ndata:", f"\n{_FILES}")
    edit(folder, "  indices: data/indices.csv\n", "")
    years, trend = np.array([(r["year"], r["value"]) for r in rows_of(data / "indices.csv")]).T
    years, trend = years.astype(int), trend.astype(float)
    _write_specimens(data / "specimens.csv", rng)
    _write_trips(data / "trips.csv", years, trend, rng)
    true_age = rng.integers(1, 11, 300)
    first, second = np.rint(true_age * rng.normal(1, 0.08, (2, 300))).astype(int)
    write(data / "age_readings.csv", specimen=np.arange(300), first=first, second=second)
    seen = (trend * rng.lognormal(0, 0.1, (2, len(years)))).ravel().round(3)
    names = np.repeat(["traps", "cameras"], len(years))
    write(data / "other_indices.csv", fleet=names, year=np.tile(years, 2), value=seen, cv=0.1)
    landed = [r["value"] for r in rows_of(data / "landings.csv") if r["fleet"] == "commercial"]
    write(data / "yields.csv", year=years, value=landed, unit="t_whole")
    return trend / trend.mean()


def _write_specimens(path, rng, count=3000):
    age = rng.uniform(0.5, 14, count)
    length = 700 * (1 - np.exp(-0.25 * (age + 0.5))) * rng.normal(1, 0.1, count)
    fleet = rng.choice(["commercial", "trawl_survey"], count, p=[0.8, 0.2])
    is_male = rng.random(count) < ndtr(-3 + 0.3 * np.floor(age))
    is_mature = rng.random(count) < expit(2 * (np.floor(age) - 3))
    is_spawner = is_mature & ~is_male
    columns = {
        "fleet": fleet,
        "year": rng.integers(2000, 2025, count),
        "fractional_age": age.round(3),
        "total_length_mm": np.where(rng.random(count) < 0.7, length.round(1), ""),
        "fork_length_mm": (length / 1.05 * rng.normal(1, 0.001, count)).round(1),
        "whole_weight_kg": (1.2e-8 * length**3 * rng.lognormal(-0.005, 0.1, count)).round(4),
        "sex": np.where(is_male, "M", "F"),
        "mature": np.where(is_mature, "yes", "no"),
        "batch_eggs": np.where(is_spawner, np.rint(length**2 * rng.lognormal(0, 0.2, count)), ""),
        "spawning_marker": np.where(is_spawner, (rng.random(count) < 0.2).astype(int), ""),
    }
    is_kept = (fleet != "commercial") | (length >= LIMIT_MM + 2)
    write(path, **{name: values[is_kept] for name, values in columns.items()})


def _write_trips(path, years, trend, rng, count=5000):
    """The fleet moves to the better area as the stock falls, which hides the fall."""
    place, is_reef = rng.integers(0, len(years), count), rng.random(count) < 0.7
    is_north, effort = rng.random(count) < 0.1 + 0.03 * place, rng.integers(1, 9, count)
    rate = trend[place] * np.where(is_north, 2, 1) * rng.lognormal(0, 0.3, count)
    chances = {"snapper": (0.02, 0.7), "porgy": (0.1, 0.9), "wahoo": (0.8, 0.1), "jack": (1, 1)}
    trip, kind = np.nonzero(
        rng.random((count, len(chances))) < np.array([*chances.values()]).T[is_reef.astype(int)]
    )
    write(
        path,
        fleet="commercial",
        trip=trip,
        year=years[place][trip],
        species=np.array([*chances])[kind],
        catch=(rate * effort).round(2)[trip],
        effort=effort[trip],
        area=np.where(is_north, "north", "south")[trip],
        season=rng.choice(["wet", "dry"], count)[trip],
    )


def production_stock(folder):
    """A stock with only a production model, and its true biomass over that at MSY at the end."""
    folder.mkdir()
    (folder / "stock.yaml").write_text(_PRODUCTION_ONLY, encoding="utf-8")
    years, rng = np.arange(1990, 2020), np.random.default_rng(3)
    f = np.interp(years, [1990, 2000, 2008, 2019], [0.05, 0.4, 0.1, 0.4])
    biomass, means = 0.9 * K, []
    for rate in f:
        path = []
        for _ in range(500):
            path.append(biomass)
            biomass += biomass * (4 * MSY / K * (1 - biomass / K) - rate) / 500
        means.append(np.mean(path))
    write(folder / "yields.csv", year=years, value=(f * means).round(2), unit="t_whole")
    traps, lines = (means * rng.lognormal(0, 0.08, (2, len(years))) / 1000).round(4)
    write(folder / "indices.csv", year=years, traps=traps, lines=lines)
    return 2 * biomass / K
