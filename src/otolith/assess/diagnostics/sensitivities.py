"""Sensitivity runs: refits with a few settings changed."""

import json
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import ValidationError

from otolith.assess.diagnostics.members import (
    at_base_estimates,
    member_tables,
    refit_member,
    refitter_for,
    status_changes,
)
from otolith.assess.inference.base_fit import fit_model
from otolith.assess.inference.fit import Fit, best_fit
from otolith.assess.inference.summaries import summarise_fit
from otolith.assess.model.data_sets import fitted_indices
from otolith.assess.model.roles import Role
from otolith.assess.model.solution import Solution
from otolith.assess.model.stages import build_model
from otolith.assess.results import Results
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Positive, Section, Span
from otolith.schemas.stock.data import DiscardsData, LandingsData
from otolith.schemas.stock.paths import is_scaling, with_changes

Changes = Mapping[str, Any]

_LOW_AND_HIGH = {"low": 0.75, "high": 1.25}
_STEEPNESS_STEP = 0.1
_STEEPNESS_RANGE = (0.25, 0.99)
_CREEP_RATE = 0.02


@dataclass(frozen=True)
class Sensitivity:
    """A run that is ready to fit: its changes, and the stock and inputs that they give."""

    name: str
    changes: Changes
    stock: Stock
    inputs: Inputs
    # A standard run is a small step, so a search from the base fit is enough.
    is_standard: bool


class _Scaling(Section):
    """Multiplies a number, or a fleet's landings or releases."""

    times: Positive
    years: Span | None = None


@dataclass(frozen=True)
class NamedRun:
    """A sensitivity run of the stock file's own. Its `stock` may make other inputs of the files."""

    name: str
    changes: Changes
    stock: Stock
    scalings: Mapping[tuple[str, str], _Scaling]
    """Of removals, by fleet and kind. They apply once the inputs are built."""

    def locating_errors(self) -> AbstractContextManager[None]:
        """Within it, an `InputError` becomes a `SettingError` at this run's path."""
        return _locating_errors(self.name, self.changes)


def plan_sensitivities(
    base: Solution,
    inputs: Inputs,
    given: Mapping[str, Changes] | bool,
    rebuilt: Mapping[str, Inputs],
) -> list[Sensitivity]:
    """The runs to make. Raises `SettingError` for a named one that gives no valid model.

    `rebuilt` has the inputs of named runs. A run that is not among them keeps the base's `inputs`.
    """
    if isinstance(given, bool):
        runs = standard_changes(base) if given else {}
        stock = base.model.stock
        return [
            Sensitivity(name, changes, with_changes(stock, changes), inputs, is_standard=True)
            for name, changes in runs.items()
        ]
    return [_named(base, inputs, run, rebuilt.get(run.name)) for run in named_runs(base, given)]


def named_runs(base: Solution, given: Mapping[str, Changes] | bool) -> Iterator[NamedRun]:
    """The runs that `given` names, each with the stock that its changes make of the `base`'s."""
    for name, changes in () if isinstance(given, bool) else given.items():
        with _locating_errors(name, changes):
            settings, scalings = _split(base, changes)
            untuned = base.model.untuned if _changes_weighting(changes) else None
            stock = with_changes(untuned or base.model.stock, settings)
        yield NamedRun(name, changes, stock, scalings)


def standard_changes(base: Solution) -> dict[str, Changes]:
    """Runs for the assumptions that data seldom settle, where the stock makes them."""
    model, runs = base.model, dict[str, Changes]()
    estimated = {one.path for one in model.parameters.entries}
    fixed = [path for path in model.settings if path not in estimated]
    mortalities = [
        path for path in fixed if model.settings[path].meaning.role is Role.DISCARD_MORTALITY
    ]
    for word, factor in _LOW_AND_HIGH.items():
        if "natural_mortality" in fixed:
            runs[f"{word} natural mortality"] = {
                "natural_mortality": round(base["natural_mortality"] * factor, 6)
            }
        if "recruitment.steepness" in fixed and model.stock.recruitment.curve == "beverton_holt":
            step = np.sign(factor - 1) * _STEEPNESS_STEP
            steepness = float(np.clip(base["recruitment.steepness"] + step, *_STEEPNESS_RANGE))
            if (steepness - base["recruitment.steepness"]) * step > 0:
                runs[f"{word} steepness"] = {"recruitment.steepness": round(steepness, 6)}
        if mortalities:
            runs[f"{word} discard mortality"] = {
                path: round(min(base[path] * factor, 1.0), 6) for path in mortalities
            }
    fleets = model.stock.fleets
    if creep := {
        f"{one.of.path}.creep": {"rate": _CREEP_RATE}
        for one in fitted_indices(model)
        if (fleet := fleets.get(one.of.fleet))
        and not (fleet.index.creep or fleet.index.random_walk)
    }:
        runs["rising catchability"] = creep
    return dict(sorted(runs.items(), key=lambda run: run[0].partition(" ")[2]))


def _named(base: Solution, inputs: Inputs, run: NamedRun, rebuilt: Inputs | None) -> Sensitivity:
    with run.locating_errors():
        if rebuilt is None and _data_settings(run.stock) != _data_settings(base.model.stock):
            raise InputError("changes how the inputs are made. Pass the inputs built for it")
        inputs = rebuilt or inputs
        for (fleet, kind), scaling in run.scalings.items():
            inputs = _scaled(inputs, fleet, kind, scaling)
        build_model(run.stock, inputs)
    return Sensitivity(run.name, run.changes, run.stock, inputs, is_standard=False)


@contextmanager
def _locating_errors(name: str, changes: Changes) -> Iterator[None]:
    where = f"diagnostics.sensitivities.{name}"
    try:
        yield
    except SettingError as error:
        if error.path in changes:
            raise SettingError(f"{where}.{error.path}", error.problem) from None
        raise SettingError(where, str(error)) from None
    except InputError as error:
        raise SettingError(where, str(error)) from None


def _changes_weighting(changes: Changes) -> bool:
    """Such a run tunes its own weights. Any other keeps those of the base fit."""
    return any(path.partition(".")[0] == "weighting" for path in changes)


def _split(base: Solution, changes: Changes) -> tuple[Changes, dict[tuple[str, str], _Scaling]]:
    """The changes to settings, with `times` worked out, and the scalings of removals."""
    removals = {one.path: (one.fleet, one.kind) for one in base.model.series if one.kind != "index"}
    settings, scalings = dict(changes), {}
    for path, value in changes.items():
        if not is_scaling(path, value):
            continue
        try:
            scaling = _Scaling.model_validate(value)
        except ValidationError:
            raise SettingError(path, "write {times: 1.5}, with a factor above 0") from None
        if path in removals:
            scalings[removals[path]] = scaling
            del settings[path]
        elif scaling.years:
            raise SettingError(path, "only a fleet's landings or discards can be scaled by year")
        else:
            settings[path] = base[path] * scaling.times
    return settings, scalings


def _scaled(inputs: Inputs, fleet: str, kind: str, scaling: _Scaling) -> Inputs:
    first, last = scaling.years or (-np.inf, np.inf)
    rows = inputs.removals.to_pylist()
    chosen = [
        row
        for row in rows
        if (row["fleet"], row["kind"]) == (fleet, kind) and first <= row["year"] <= last
    ]
    if not chosen:
        raise InputError(f"'{fleet}' has no {kind} in those years")
    for row in chosen:
        row["value"] *= scaling.times
    return replace(inputs, removals=pa.Table.from_pylist(rows, schema=inputs.removals.schema))


def _data_settings(stock: Stock) -> object:
    series = {
        "landings": set(LandingsData.model_fields),
        "discards": set(DiscardsData.model_fields),
    }
    return stock.model_dump(include={"data": True, "fleets": {"__all__": series}})


def sensitivity_tables(base: Fit, run: Sensitivity, member: int) -> Results:
    """One run's refit, and its change in status."""
    model = build_model(run.stock, run.inputs)
    if run.is_standard:
        summary = refit_member(refitter_for(base, model), at_base_estimates(base, model), member)
    elif _changes_weighting(run.changes):
        summary = summarise_fit(fit_model(model), member)
    else:
        summary = summarise_fit(best_fit(base, model), member)
    changes = json.dumps(run.changes, ensure_ascii=False, default=str)
    tables = member_tables(model, "sensitivity", [summary], [run.name], changes=changes)
    return tables | status_changes(base, "sensitivity", run.name, summary)
