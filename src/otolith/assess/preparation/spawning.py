"""Maturity, sex change and egg production, as a stock file asks for them."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from scipy.special import expit

from otolith.assess import biology
from otolith.assess.preparation.specimens import Fish, add_classes
from otolith.assess.preparation.steps import Steps, as_power
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import Estimates
from otolith.schemas.stock import life_history as schema

Period = tuple[int, int]
Curve = dict[str, Any]
# The periods that make up one year's curve, each with its share.
Shares = tuple[tuple[Period, float], ...]

_OGIVE_KEYS = ("intercept", "coefficient")
_ALL_YEARS = (0, 9999)


def estimate_spawning(steps: Steps) -> None:
    """Fits the maturity, sex change, fecundity and spawning frequency that the `steps` ask for."""
    asked, spawning = steps.stock.life_history, steps.settings.changes["spawning"]
    if step := asked.female_maturity:
        with steps.named("female_maturity"):
            fish = steps.fish.chosen(step)
            ogives = _Ogives(steps, step, fish.where(fish["male"] == 0), "mature")
            spawning["female_maturity"] = ogives.setting("spawning.female_maturity", ogives.curve)
    if step := asked.sex_change:
        with steps.named("sex_change"):
            ogives = _Ogives(steps, step, steps.fish.chosen(step), "male")
            path = "spawning.proportion_female"
            spawning["proportion_female"] = ogives.setting(path, ogives.complement)
    if asked.batch_fecundity:
        with steps.named("batch_fecundity"):
            spawning["eggs_per_batch"] = _fecundity(steps, asked.batch_fecundity)
    if asked.spawning_frequency:
        with steps.named("spawning_frequency"):
            spawning["batches"] = _batches(steps, asked.spawning_frequency)


def _size(steps: Steps, fish: Fish, by: str) -> tuple[str, Floats]:
    return ("age_years", fish["age"]) if by == "age" else (steps.length, fish[steps.length])


def _ogive_by(steps: Steps, by: str | None) -> Curve:
    spawning = steps.stock.spawning
    return {"form": "ogive", "by": by, "growth": spawning.growth if spawning else None}


class _Ogives:
    """One ogive for each period. Its numbers stand where it is first used, and are shared after."""

    def __init__(self, steps: Steps, step: schema.OgiveEstimation, fish: Fish, outcome: str):
        self._steps, self._step, self._fish, self._outcome = steps, step, fish, outcome
        self._homes: dict[Period, str] = {}
        self._drawn: set[Period] = set()
        link = None if step.link == "lowest_aic" else step.link
        columns = _size(steps, fish, step.by)[1], fish[outcome]
        self._fits = (
            biology.fit_ogives_by_period(*columns, fish["year"], step.periods, link=link)
            if step.periods
            else {_ALL_YEARS: biology.fit_ogive(*columns, link=link)}
        )

    def setting(self, path: str, curve: Callable[[Shares, str], Curve]) -> dict[Any, Any]:
        """The curve, or its blocks by year. Also stores the fits."""
        first, last = self._steps.stock.years
        runs = groupby(range(first, last + 1), self._shares)
        blocks = {next(years): shares for shares, years in runs}
        setting: dict[Any, Any] = (
            {year: curve(shares, f"{path}.{year}") for year, shares in blocks.items()}
            if len(blocks) > 1
            else curve(blocks[first], path)
        )
        for period in self._fits:
            self._store(period)
        return setting

    def complement(self, shares: Shares, path: str) -> Curve:
        return {"form": "difference", "of": 1.0, "minus": self.curve(shares, f"{path}.minus")}

    def curve(self, shares: Shares, path: str) -> Curve:
        if len(shares) == 1:
            return self._ogive(shares[0][0], path)
        parts = [
            {"share": share, "curve": self._ogive(period, f"{path}.parts.{place}.curve")}
            for place, (period, share) in enumerate(shares)
        ]
        return {"form": "mixture", "parts": parts}

    def _shares(self, year: int) -> Shares:
        begun = [period for period in self._fits if period[0] <= year]
        later = [period for period in self._fits if period[0] > year]
        if not begun:
            return ((later[0], 1.0),)
        if year <= begun[-1][1] or not later or self._step.between_periods == "step":
            return ((begun[-1], 1.0),)
        share = (year - begun[-1][1]) / (later[0][0] - begun[-1][1])
        return (begun[-1], 1 - share), (later[0], share)

    def _ogive(self, period: Period, path: str) -> Curve:
        fit, home = self._fits[period], self._homes.setdefault(period, path)
        curve: Curve = _ogive_by(self._steps, self._step.by) | {"link": fit.link}
        if home != path:
            return curve | {key: {"same_as": f"{home}.{key}"} for key in _OGIVE_KEYS}
        if self._steps.settings.draw(path, fit.estimates, _OGIVE_KEYS):
            self._drawn.add(period)
        return curve | dict(zip(_OGIVE_KEYS, fit.estimates.values.tolist(), strict=True))

    def _store(self, period: Period) -> None:
        steps, fit, fish, part = self._steps, self._fits[period], self._fish, None
        if period != _ALL_YEARS:
            part = "-".join(map(str, dict.fromkeys(period)))
            fish = fish.where((period[0] <= fish["year"]) & (fish["year"] <= period[1]))
        method = f"{fit.link.capitalize()}, by {self._step.by}"
        estimates, drawn = replace(fit.estimates, names=_OGIVE_KEYS), period in self._drawn
        steps.add(method, estimates, fit.fish, part, aic=fit.aic, drawn=drawn)
        size = _size(steps, fish, self._step.by)
        steps.findings.add_estimates(replace(fit.midpoint, names=(f"{size[0]}_at_half",)), part)
        outcome = f"proportion_{self._outcome}", fish[self._outcome]
        add_classes(steps.findings, size, outcome, fit.proportion, part)


def _fecundity(steps: Steps, step: schema.FecundityEstimation) -> Curve:
    fish = steps.fish.chosen(step)
    by_weight = step.of, 1000 * fish["whole_weight_kg"]
    size = _size(steps, fish, "length") if step.of == "length_mm" else by_weight
    eggs = fish["batch_eggs"]
    fit = biology.fit_batch_fecundity(size[1], eggs, form=step.form, rows=fish.origins())
    relation: Curve = {"of": step.of}
    if step.form == "power":
        estimates = as_power(fit)
    elif step.form == "exponential":
        relation["form"] = "exponential"
        estimates = replace(
            fit.estimates, names=("a", "b"), values=np.array([np.log(fit.a), fit.b])
        )
    else:
        estimates = replace(fit.estimates, names=("intercept", "a"))
        if fit.a < 0 < fit.b:  # Smaller fish would lay fewer than no eggs.
            relation["smallest_size"] = -fit.a / fit.b
    drawn = steps.settings.draw("spawning.eggs_per_batch", estimates)
    steps.add(f"{step.form.capitalize()}, by {step.of}", estimates, fit.fish, drawn=drawn)
    add_classes(steps.findings, size, ("batch_eggs", eggs), fit.predict)
    steps.findings.add_diagnostics(steps.findings.path, r_squared=fit.r_squared)
    return relation | {name: estimates[name] for name in estimates.names}


def _batches(steps: Steps, step: schema.FrequencyEstimation) -> Curve | float:
    fish = steps.fish.chosen(step)
    size = _size(steps, fish, step.by) if step.by else None
    fit = biology.fit_spawning_frequency(
        fish["spawning_marker"],
        season_days=step.season_days,
        marker_hours=step.marker_hours,
        size=size[1] if size else None,
    )
    if size is None:
        batches, unmarked = float(fit.batches()), expit(-fit.estimates["intercept"])
        variance = fit.estimates.covariance * (batches * unmarked) ** 2
        estimates = Estimates(("batches",), np.array([batches]), variance, ("batches",))
        drawn = steps.settings.draw("spawning", estimates)
        steps.add("Share of females with a marker", estimates, fit.fish, drawn=drawn)
        return batches

    estimates, most = replace(fit.estimates, names=_OGIVE_KEYS), fit.most_batches
    drawn = steps.settings.draw("spawning.batches", estimates)
    steps.add(f"Logit share with a marker, by {step.by}", estimates, fit.fish, drawn=drawn)
    add_classes(steps.findings, size, ("batches", fish["spawning_marker"] * most), fit.batches)
    numbers = {name: estimates[name] for name in _OGIVE_KEYS}
    return _ogive_by(steps, step.by) | {"times": most, **numbers}
