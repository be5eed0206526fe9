"""The catch-at-age model again, slowly and plainly in NumPy, sharing no code with the product."""

from collections import defaultdict

import numpy as np
from scipy import stats
from scipy.special import expit, gammaln, ndtr

KG = {"g": 0.001, "kg": 1, "t": 1000, "lb": 0.45359237, "klb": 453.59237}
ROUNDING = 1e-5


def rounded_max(values):
    """The maximum, with a parabola across each near tie, as the model's description has it."""
    largest = values[0]
    for value in values[1:]:
        gap = abs(value - largest)
        largest = np.maximum(value, largest) + np.maximum(ROUNDING - gap, 0) ** 2 / (4 * ROUNDING)
    return largest


def positive_part(x):
    return rounded_max([0.0, x - ROUNDING])


def block(setting, year):
    """The value of a setting that may be given in blocks of years."""
    if not (isinstance(setting, dict) and all(isinstance(key, int) for key in setting)):
        return setting
    return setting[max((first for first in setting if first <= year), default=min(setting))]


def per_recruit(z):
    alive = np.ones(len(z))
    for age in range(1, len(z)):
        alive[age] = alive[age - 1] * np.exp(-z[age - 1])
    alive[-1] /= 1 - np.exp(-z[-1])
    return alive


class Twin:
    """`objective(values)` takes every estimated parameter by its path."""

    def __init__(self, stock, inputs):
        self.settings = stock.model_dump()
        for section, key, by_format in (
            (self.settings["recruitment"]["deviations"], "sum_to_zero", {1: True, 2: False}),
            (self.settings["initial"], "equilibrium", {1: True, 2: False}),
            (self.settings["likelihoods"], "series_offset", {1: 1e-5, 2: 0.0}),
        ):
            if section[key] is None:
                section[key] = by_format[stock.format]
        self.years = list(range(stock.years[0], stock.years[1] + 1))
        self.ages = np.arange(stock.ages[0], stock.ages[1] + 1)
        self.series, self.compositions = defaultdict(list), defaultdict(lambda: defaultdict(list))
        for row in inputs.removals.to_pylist() + inputs.indices.to_pylist():
            if row["year"] in self.years and row["value"] > 0:
                self.series[row["fleet"], row.get("kind", "index")].append(row)
        for row in inputs.compositions.to_pylist():
            if row["year"] in self.years:
                self.compositions[row["fleet"], row["kind"], row["measure"]][row["year"]].append(
                    row
                )
        self.biology = defaultdict(lambda: defaultdict(dict))
        for row in inputs.biology.to_pylist():
            self.biology[row["quantity"]][row["year"] or 0][row["age"]] = row["value"]
        self.ageing_error = np.eye(len(self.ages))
        if inputs.ageing_error.num_rows:
            self.ageing_error *= 0
        for row in inputs.ageing_error.to_pylist():
            true, read = row["true_age"] - self.ages[0], row["read_age"] - self.ages[0]
            self.ageing_error[true, read] = row["probability"]
        rows = inputs.compositions.to_pylist()
        lengths = sorted({row["bin"] for row in rows if row["measure"] == "length"})
        self.midpoints = np.array(stock.length_bins.midpoints_mm or lengths)

    def objective(self, values):
        return sum(self.terms(values).values())

    def terms(self, values):
        self.values, self.out, self.curves = values, {}, {}
        self.s = self.filled_in(self.settings, "")
        self.fish_by_year()
        for (fleet, kind), rows in self.series.items():
            self.index(fleet, rows) if kind == "index" else self.removals(fleet, kind, rows)
        for (fleet, kind, measure), rows in self.compositions.items():
            self.composition(fleet + ".discards" * (kind == "discards"), kind, measure, rows)
        self.penalties()
        return self.out

    def filled_in(self, node, path):
        """The settings with a number for each parameter, and `values` in each run of them."""
        if isinstance(node, list):
            return [self.filled_in(one, f"{path}.{place}") for place, one in enumerate(node)]
        if not isinstance(node, dict):
            return node
        if set(node) == {"same_as"}:
            return self.values[node["same_as"]]
        if "prior" in node:
            if node["prior"] and path in self.values:
                self.out[f"prior.{path}"] = self.prior(self.values[path], node["prior"])
            return self.values.get(path)
        inner = {key: self.filled_in(one, f"{path}.{key}".lstrip(".")) for key, one in node.items()}
        if "fixed" in node:
            inner |= {"values": np.array(self.values.get(path, node["start"])), "path": path}
        return inner

    def prior(self, x, prior):
        if prior["beta"]:
            mean, sd = prior["beta"]
            total = mean * (1 - mean) / sd**2 - 1
            return -prior["weight"] * stats.beta.logpdf(x, mean * total, (1 - mean) * total)
        centre, sd = prior["normal"] or prior["lognormal"]
        score = (x - centre if prior["normal"] else np.log(x / centre)) / sd
        return prior["weight"] * (score**2 / 2 + np.log(sd))

    def centred(self, run):
        if not run["fixed"]:
            self.out[f"centring.{run['path']}"] = 10_000 * run["values"].mean() ** 2
        return run["values"] - run["values"].mean()

    # Size

    def growth(self, name=None):
        return self.s["growth_curves"][name] if name else self.s["growth"]

    def length(self, name=None, ages=None):
        g, ages = self.growth(name), self.ages if ages is None else ages
        return g["linf_mm"] * (1 - np.exp(-g["k"] * (ages + 0.5 - g["t0"])))

    def length_sd(self, name):
        g = self.growth(name)
        return (g["sd_mm"] or g["cv"] * self.length(name)) * self.curve(g["cv_multiplier_at_age"])

    def shorter_than(self, limit, name):
        return ndtr((limit - self.length(name)) / self.length_sd(name))

    def length_key(self, name):
        bins, halfway = self.s["length_bins"], (self.midpoints[1:] + self.midpoints[:-1]) / 2
        if bins["probability"] == "density_at_midpoint":
            key = stats.norm.pdf(self.midpoints[:, None], self.length(name), self.length_sd(name))
            return (key / key.sum(axis=0)).T
        lower = bins["lower_edges_mm"] or [0, *halfway]
        upper = [*(bins["upper_edges_mm"] or halfway), np.inf]
        pairs = zip(lower, upper, strict=True)
        key = [self.shorter_than(high, name) - self.shorter_than(low, name) for low, high in pairs]
        return (np.array(key) / (1 - self.shorter_than(0, name))).T

    def in_unit(self, kg, basis, unit):
        mass, wanted = unit.split("_")
        if wanted != basis:
            kg = kg * self.s["whole_per_gutted"] ** (1 if wanted == "whole" else -1)
        return kg / KG[mass]

    def weigh(self, length, unit, relation=None):
        r = relation or self.s["length_weight"]
        return self.in_unit(r["a"] * length ** r["b"] * KG[r["unit"]], r["basis"], unit)

    def usual_unit(self, mass):
        return (
            f"{mass}_{'whole' if self.s['whole_per_gutted'] else self.s['length_weight']['basis']}"
        )

    def catch_weight(self, name, year, unit):
        w = block(self.catch(name)["catch_weight"], year)
        if w["whole_kg"] is not None:
            return self.in_unit(self.curve(w["whole_kg"]), "whole", unit)
        length = self.length(w["growth"])
        if w["length"] == "mean_of_bins":
            bins = self.midpoints
            counted = (bins >= (w["above_mm"] or 0)) & (bins < (w["below_mm"] or np.inf))
            key = self.length_key(w["growth"])[:, counted]
            length = key @ bins[counted] / (1 if counted.all() else key.sum(axis=1))
        return self.weigh(length, unit, w["length_weight"])

    # Curves

    def catch(self, name):
        fleet, _, part = name.partition(".")
        section = (self.s["fleets"] | self.s["surveys"])[fleet]
        return section[part] if part else section

    def selectivity(self, name, year):
        if (name, year) not in self.curves:
            self.curves[name, year] = self.curve(self.catch(name)["selectivity"], year)
        return self.curves[name, year]

    def curve(self, c, year=0):
        c = block(c, year)
        if not isinstance(c, dict):
            return np.ones(len(self.ages)) * c
        by_age = dict(zip(self.ages, self.shape(c, year), strict=True))
        values = np.array([by_age.get(age + c["shift_ages"], 0) for age in self.ages], float)
        if c["rescale"]:
            values /= rounded_max(values)
        if c["hold_from_age"] is not None:
            values[self.ages > c["hold_from_age"]] = values[self.ages == c["hold_from_age"]]
        if c["flat_after_peak"]:
            values = np.array([rounded_max(values[: end + 1]) for end in range(len(values))])
        for age, value in c["at_ages"].items():
            values[self.ages == age] = expit(value["logit"]) if isinstance(value, dict) else value
        return values

    def shape(self, c, year):
        ages, form = self.ages, c.get("form")
        if "same_as" in c:
            return self.selectivity(c["same_as"], c["year"] or year)
        if "table" in c:
            return [block(self.biology[c["table"]], year)[age] for age in ages]
        if form == "ogive":
            size = ages if c["by"] == "age" else self.length(c["growth"])
            link = {"logit": expit, "probit": ndtr, "gompertz": stats.gumbel_l.cdf}[c["link"]]
            return c["times"] * link(c["intercept"] + c["coefficient"] * size)
        if form == "given":
            return self.curve(c["values"])
        if form == "below_size_limit":
            growth = c["growth"]
            return self.shorter_than(c["size_limit_mm"], growth) - self.shorter_than(0, growth)
        if form == "maximum":
            distinct = {tuple(self.selectivity(c["of"], one)): 0 for one in self.years}
            return rounded_max(np.array(list(distinct)))
        if form == "difference":
            return positive_part(self.curve(c["of"], year) - self.curve(c["minus"], year))
        if form == "mixture":
            return sum(part["share"] * self.curve(part["curve"], year) for part in c["parts"])

        a50 = c["a50"]
        if (run := c["a50_deviations"]) and run["years"][0] <= year <= run["years"][1]:
            shifts = self.centred(run)
            a50 += shifts[year - run["years"][0]]
            if run["sd"]:
                self.out[f"penalty.{run['path']}"] = np.sum((shifts / run["sd"]) ** 2) / 2
        rising = expit(c["slope"] * (ages - a50))
        if form == "logistic":
            return rising
        if form == "double_logistic":
            return rising * (
                1 - expit(c["descent_slope"] * (ages - c["a50"] - c["descent_offset"]))
            )
        if form == "logistic_exponential":
            falling = np.exp(-(((ages - c["peak_age"]) / c["descent_width"]) ** 2))
        else:
            falling = 1 - (1 - c["floor"]) * expit(c["descent_slope"] * (ages - c["descent_a50"]))
        return np.select([ages < c["peak_age"], ages > c["peak_age"]], [rising, falling], 1)

    # Biology

    def natural_mortality(self):
        rate, at_age = self.s["natural_mortality"], self.s["natural_mortality_at_age"]
        if not at_age:
            return np.full(len(self.ages), rate)
        if not (rule := at_age["lorenzen"]):
            return self.curve(at_age["values"]) * rate / at_age["for_rate"]

        def shape(ages):
            length, b = self.length(rule["growth"], ages), self.s["length_weight"]["b"]
            size, usual = (length**b, -0.305) if rule["of"] == "weight" else (length, -1)
            return size ** (rule["exponent"] or usual)

        first, last = rule["ages"] or self.s["ages"]
        return rate * shape(self.ages) / shape(np.arange(first, last + 1)).mean()

    def of_size(self, r, length):
        size = length if r["of"] == "length_mm" else self.weigh(length, "g_whole")
        size = r["convert_size"][0] + r["convert_size"][1] * size
        value = r["a"] * size ** r["b"] if r["form"] == "power" else np.exp(r["a"] + r["b"] * size)
        return np.where(size < (r["smallest_size"] or 0), r["when_smaller"], value + r["intercept"])

    def spawning_output(self, year):
        s = self.s["spawning"]
        length = self.length(s["growth"])
        if s["gonad_weight_g"]:
            each = self.of_size(s["gonad_weight_g"], length) / 1e6
        elif s["eggs_per_batch"] or s["eggs_at_age"]:
            by_size = s["eggs_per_batch"]
            eggs = self.of_size(by_size, length) if by_size else self.curve(s["eggs_at_age"])
            each = eggs * self.curve(s["batches"]) / s["eggs_per_unit"]
        else:
            each = self.weigh(length, self.s["units"]["biomass"] or self.usual_unit("t"))
        female = self.curve(s["proportion_female"], year)
        mature = female * self.curve(s["female_maturity"], year)
        return each * (mature + (1 - female) * self.curve(s["male_maturity"], year))

    # Fishing

    def removal_settings(self, name):
        return self.catch(name) if "." in name else self.catch(name)["landings"]

    def log_f(self, name):
        fleet, _, kind = name.partition(".")
        years = sorted({row["year"] for row in self.series.get((fleet, kind or "landings"), [])})
        values = self.removal_settings(name)["log_f"]["values"] if years else []
        return dict(zip(years, values, strict=False))

    def mean_f(self, name, rule):
        def mean(of, which):
            log_f = self.log_f(of)
            if isinstance(which, tuple):
                return np.mean([log_f[year] for year in log_f if which[0] <= year <= which[1]])
            return np.mean(list(log_f.values())[: None if which == "all" else which])

        which, other = rule.get("mean_of_years", 3), rule.get("trend_of")
        if other:
            return np.exp(mean(name, "all") + mean(other, which) - mean(other, "all"))
        return np.exp(mean(name, which))

    def fleet_f(self, name):
        f = {year: np.exp(value) for year, value in self.log_f(name).items()}
        for rule in self.removal_settings(name)["f_without_data"]:
            source = rule["of"] or name
            for year in range(rule["years"][0], rule["years"][1] + 1):
                value = (
                    self.fleet_f(source)[year] if rule["same_year"] else self.mean_f(source, rule)
                )
                f.setdefault(year, rule["times"] * value)
        return defaultdict(float, f)

    def initial_f(self):
        s, first = self.s["initial"], self.years[0]
        landing_first = [name for name in self.f if "." not in name and self.f[name][first]]
        listed = landing_first if s["fleets"] is None else s["fleets"]
        parts, whole = (
            [{"of": part} if isinstance(part, str) else part for part in names]
            for names in (listed, s["shares_relative_to"] or listed)
        )
        total = np.zeros(len(self.ages))
        for part in parts:
            f = self.mean_f(part["of"], part)
            if s["f"] is not None:
                share = part.get("share") or f / sum(self.mean_f(one["of"], one) for one in whole)
                f = s["f"] * share
            total += f * self.selectivity(part.get("selectivity_of") or part["of"], first)
        return total * s["f_multiplier"]

    # The population

    def expected_recruits(self, spawning, unfished):
        r = self.s["recruitment"]
        r0, h = np.exp(r["log_r0"]), r["steepness"]
        if r["curve"] == "beverton_holt":
            return 0.8 * r0 * h * spawning / (0.2 * r0 * unfished * (1 - h) + (h - 0.2) * spawning)
        if r["curve"] == "ricker":
            return spawning / unfished * np.exp(h * (1 - spawning / (r0 * unfished)))
        return r0

    def equilibrium_recruits(self, fished, unfished, bias):
        r = self.s["recruitment"]
        r0, h = np.exp(r["log_r0"]), r["steepness"]
        if r["curve"] == "beverton_holt":
            return r0 * (4 * h * bias * fished - (1 - h) * unfished) / ((5 * h - 1) * fished)
        if r["curve"] == "ricker":
            return r0 * unfished / fished * (1 + np.log(bias * fished / unfished) / h)
        return bias * r0

    def spawning_per_recruit(self, z, year):
        at_spawning = per_recruit(z) * np.exp(-self.s["spawning"]["time"] * z)
        return at_spawning @ self.spawning_output(year)

    def recruitment_deviations(self):
        r = self.s["recruitment"]
        run, sigma = r["deviations"], r["sigma"]
        first, last = run["years"] or (self.years[1], self.years[-1])
        years = [year for year in self.years if first <= year <= last]
        values = self.centred(run) if run["sum_to_zero"] else run["values"]
        deviations = dict(zip(years, values, strict=True))
        shift = sigma**2 / 2 if run["sum_to_zero"] and r["bias_correction"] else 0
        if run["weight"]:
            self.out["recruitment"] = run["weight"] * sum(
                np.log(sigma)
                + (value - r["autocorrelation"] * deviations.get(year - 1, 0) + shift) ** 2
                / (2 * sigma**2)
                for year, value in deviations.items()
            )
        for place, rule in enumerate(run["penalties"]):
            span = range(rule["first_year"] or first, (rule["last_year"] or last) + 1)
            if squares := [deviations[year] ** 2 for year in years if year in span]:
                self.out[f"penalty.recruitment.{place}"] = rule["weight"] * sum(squares)
        return deviations

    def first_numbers(self, z, deviations):
        s, first = self.s["initial"], self.years[0]
        if s["numbers_at_age"]:
            return np.array(s["numbers_at_age"])
        if s["r0_multiplier"]:
            recruits = s["r0_multiplier"] * np.exp(self.s["recruitment"]["log_r0"])
        else:
            fished, unfished = (self.spawning_per_recruit(one, first) for one in (z, self.m))
            bias = 1 if first in deviations else self.bias
            recruits = 10 + positive_part(self.equilibrium_recruits(fished, unfished, bias) - 10)
        numbers = recruits * per_recruit(z)
        numbers[0] *= np.exp(deviations.get(first, 0))
        if run := s["age_deviations"]:
            numbers[1:] *= np.exp(run["values"])
            self.out["penalty.initial_ages"] = run["weight"] * np.sum(run["values"] ** 2)
        elif not s["equilibrium"] and deviations and self.s["recruitment"]["deviations"]["weight"]:
            past, sigma = self.values["initial.age_deviations"], self.s["recruitment"]["sigma"]
            numbers[-len(past) :] *= np.exp(past) / (1 if first in deviations else self.bias)
            self.out["penalty.initial_ages"] = np.sum(np.log(sigma) + past**2 / (2 * sigma**2))
        return numbers

    def fish_by_year(self):
        r, first, fleets = self.s["recruitment"], self.years[0], self.s["fleets"]
        names = [name for name, fleet in fleets.items() if fleet["landings"]]
        names += [f"{name}.discards" for name, fleet in fleets.items() if fleet["discards"]]
        self.f = {name: self.fleet_f(name) for name in names}
        self.m = self.natural_mortality()
        self.z = {
            year: self.m + sum(self.f[name][year] * self.selectivity(name, year) for name in names)
            for year in self.years
        }
        initial_z = self.m + self.initial_f()
        self.survey_z = dict(self.z)
        if self.s["initial"]["first_year_survey_mortality"] == "equilibrium":
            self.survey_z[first] = initial_z

        correction = r["bias_correction"]
        self.bias = np.exp(r["sigma"] ** 2 / 2) if correction is True else float(correction or 1)
        lag = self.ages[0] if r["lag_years"] is None else r["lag_years"]
        deviations = self.recruitment_deviations()
        self.numbers, self.ssb = {first: self.first_numbers(initial_z, deviations)}, {}
        for year in self.years:
            if year > first:
                survivors = self.numbers[year - 1] * np.exp(-self.z[year - 1])
                self.numbers[year] = np.array([0, *survivors[:-2], survivors[-2:].sum()])
                parent = max(year - lag, first)
                unfished = self.spawning_per_recruit(self.m, parent)
                expected = self.expected_recruits(self.spawning_stock(parent), unfished)
                noise = np.exp(deviations[year]) if year in deviations else self.bias
                self.numbers[year][0] = expected * noise
            self.ssb[year] = self.spawning_stock(year)

    def alive_at(self, year, time):
        return self.numbers[year] * np.exp(-time * self.survey_z[year])

    def spawning_stock(self, year):
        return self.alive_at(year, self.s["spawning"]["time"]) @ self.spawning_output(year)

    def unfished_numbers(self):
        return per_recruit(self.m) * self.equilibrium_recruits(1, 1, self.bias)

    def vulnerable(self, name, year):
        """Catch at age for each unit of the fleet's F."""
        z = self.z[year]
        return self.numbers[year] * self.selectivity(name, year) * (1 - np.exp(-z)) / z

    # Observations

    def lognormal(self, term, settings, observed, predicted, cv):
        rules, cv = (
            self.s["likelihoods"],
            np.array(settings["fitted_cv"] or cv) / settings["cv_divisor"],
        )
        variance = cv**2 if rules["log_sd"] == "cv" else np.log(1 + cv**2)
        offset = rules["series_offset"] * (
            min(np.mean(observed), 1) if term.startswith("index.") else 1
        )
        residuals = np.log((np.array(predicted) + offset) / (np.array(observed) + offset))
        if settings["weight"]:
            self.out[term] = settings["weight"] * np.sum(residuals**2 / (2 * variance))

    def removals(self, fleet, kind, rows):
        name = fleet if kind == "landings" else f"{fleet}.discards"
        settings, observed, predicted, cv = self.removal_settings(name), [], [], []

        def dying(row):
            if kind == "landings":
                return 1
            by_gear = settings["mortality_by_gear"]
            return block(by_gear[row["gear"]] if by_gear else settings["mortality"], row["year"])

        for year in sorted({row["year"] for row in rows}):
            parts, unit = [row for row in rows if row["year"] == year], rows[0]["unit"]
            observed.append(sum(row["value"] * dying(row) for row in parts))
            cv.append(np.average([r["cv"] for r in parts], weights=[r["value"] for r in parts]))
            each = {"fish": 1, "thousand_fish": 0.001}.get(unit)
            each = each or self.catch_weight(name, year, unit)
            predicted.append(np.sum(self.f[name][year] * self.vulnerable(name, year) * each))
        self.lognormal(f"{kind}.{fleet}", settings, observed, predicted, cv)

    def index(self, name, rows):
        s, first, predicted = self.catch(name)["index"], min(row["year"] for row in rows), []
        if walk := s["random_walk"]:
            self.out[f"random_walk.{name}"] = np.sum(walk["values"] ** 2) / (2 * walk["sd"] ** 2)
        for year in (row["year"] for row in rows):
            q = np.exp(s["log_q"] + (walk["values"][: year - first].sum() if walk else 0))
            if creep := s["creep"]:
                q *= 1 + creep["rate"] * (min(year, creep["until"] or year) - first)
            if rule := s["density_dependence"]:
                weight = self.weigh(self.length(), self.usual_unit("t"))
                weight = weight * (self.ages >= (rule["from_age"] or 0))
                q *= (self.unfished_numbers() @ weight / (self.numbers[year] @ weight)) ** rule[
                    "exponent"
                ]
            seen = self.alive_at(year, s["time"]) * self.selectivity(name, year)
            if s["measures"] == "weight":
                seen = seen * self.catch_weight(name, year, self.usual_unit("klb"))
            predicted.append(q * seen.sum())
        observed, cv = ([row[key] for row in rows] for key in ("value", "cv"))
        self.lognormal(f"index.{name}", s, observed, predicted, cv)

    def proportions_at_age(self, name, kind, s, year):
        if kind == "survey":
            time = self.catch(name)["index"]["time"]
            sampled = self.alive_at(year, time) * self.selectivity(name, year)
        else:
            sampled = self.vulnerable(name, year)
        if s["proportions_of"] == "weight":
            sampled = sampled * self.catch_weight(name, year, self.usual_unit("klb"))
        return sampled / sampled.sum()

    def composition(self, name, kind, measure, rows_by_year):
        s, terms = self.catch(name)[f"{measure}_composition"], []
        key = self.length_key(s["growth"]) if measure == "length" else self.ageing_error
        for year, rows in rows_by_year.items():
            if not 0 < rows[0]["sample_size"] >= s["min_sample_size"]:
                continue
            observed = np.array([row["proportion"] for row in rows])
            pool = s["predicted_from"].get(year, year)
            pool = pool if isinstance(pool, dict) else {pool: 1}
            annual = [self.proportions_at_age(name, kind, s, one) for one in pool]
            predicted = np.average(annual, axis=0, weights=list(pool.values())) @ key
            if s.get("older_ages") == "pooled":
                predicted[len(observed) - 1] = predicted[len(observed) - 1 :].sum()
            n = rows[0]["sample_size"] * s["sample_size_multiplier"]
            terms.append(self.misfit(s, n, observed, predicted[: len(observed)]))
        if terms and s["weight"]:
            self.out[f"{measure}_composition.{name}"] = s["weight"] * sum(terms)

    def misfit(self, s, n, o, p):
        if s["likelihood"] == "multinomial":
            c = self.s["likelihoods"]["multinomial_offset"]
            return -n * np.sum((o + c) * np.log((p + c) / (o + c)))
        if s["likelihood"] == "robust_multinomial":
            v = o * (1 - o) + 0.1 / len(o)
            return np.sum(np.log(v) / 2 - np.log(1e-5 + np.exp(-n * (o - p) ** 2 / (2 * v))))
        b, k = n * np.exp(s["log_theta"]), self.s["likelihoods"]["dirichlet_offset"]
        o, p = o[o > 0], p[o > 0]
        return gammaln(n + b) - gammaln(b) - np.sum(gammaln(n * o + b * p + k) - gammaln(b * p + k))

    def full_f(self, year):
        measure = self.s["fishing"]["full_f"]
        if measure == "apical":
            return rounded_max(self.z[year] - self.m)
        return sum(f[year] for name, f in self.f.items() if measure == "sum" or "." not in name)

    def penalties(self):
        s = self.s["fishing"]
        if rule := s["high_f"]:
            excess = np.array([positive_part(self.full_f(y) - rule["above"]) for y in self.years])
            each = excess**2 if rule["form"] == "squared" else np.exp(excess) - 1
            self.out["penalty.high_f"] = rule["weight"] * each.sum()
        if rule := s["smooth_f"]:
            f = [self.full_f(year) for year in range(rule["years"][0], rule["years"][1] + 1)]
            self.out["penalty.smooth_f"] = rule["weight"] * np.sum(np.diff(f) ** 2)
        if rule := s["target_f"]:
            self.out["penalty.target_f"] = (
                rule["weight"] * (self.full_f(rule["year"]) - rule["f"]) ** 2
            )
        if rule := self.s["initial"]["depletion"]:
            weight = self.weigh(self.length(), self.usual_unit("t"))
            share = self.numbers[self.years[0]] @ weight / (self.unfished_numbers() @ weight)
            self.out["penalty.initial_depletion"] = rule["weight"] * (share - rule["target"]) ** 2
