"""A bam.dat and a wiring, as the settings and data of a stock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from otolith.exchange.bam.files.dat import BamData
from otolith.exchange.bam.files.formulas import FormulaError
from otolith.exchange.bam.importing.controls import Starts
from otolith.exchange.bam.importing.conventions import common_slips, stock_conventions
from otolith.exchange.bam.importing.fleet_conventions import FleetConventions
from otolith.exchange.bam.importing.resolve import Resolver
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.tables import Row, Tables
from otolith.exchange.bam.importing.trees import Place, Tree, differences, dotted, merged
from otolith.exchange.bam.importing.wiring import Slip, Template, Wiring
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.stock import Stock
from otolith.schemas.stock.paths import path_of
from otolith.stock_file.mistakes import describe

_NATURAL_MORTALITY_SPREAD = 0.2
_DISCARD_MORTALITY_SPREAD = 0.1
_STEEPNESS_SPREAD = 0.1


@dataclass(frozen=True)
class Translation:
    settings: Tree
    """The content of the stock file."""
    tables: dict[str, list[Row]]
    """The rows of each data file, by its key under `data`."""
    sources: dict[str, str]
    """By path, the item of bam.dat that a setting was taken from."""
    slips: dict[str, list[Place]]
    """Each slip that was kept, and the settings that hold it."""
    left_out: list[str]
    """Observations in bam.dat that the wiring does not use."""


def translate(data: BamData, wiring: Wiring, starts: Starts, *, corrected: bool) -> Translation:
    try:
        return _translate(data, wiring, starts, corrected)
    except SettingError as error:
        raise wiring.located(error) from None
    except FormulaError as error:
        raise InputError(f"Wiring {wiring.source}: {error}") from None


def _translate(data: BamData, correct: Wiring, starts: Starts, corrected: bool) -> Translation:
    slips = [] if corrected else [*common_slips(Scope(data, {})), *correct.slips]
    slips = [slip for slip in slips if slip.only_for_data in (None, data.fingerprint)]
    wiring = correct.with_slips(slips)
    template = wiring.template
    scope = Scope(data, template.define)
    _check_template(template, wiring.settings, scope)
    settings, sources = _settings(data, wiring, starts)
    stock = _validated(settings, wiring)
    tables = Tables(scope, template, stock)
    added = {
        "data": {key: f"{key}.csv" for key in tables.rows},
        "ensemble": {"draw": dict(_draws(settings, sources, scope))},
        "retrospective": _retrospective(data, wiring, starts, settings, stock.retrospective.peels),
    }
    complete = merged(added, settings)
    _validated(complete, wiring)
    return Translation(
        {key: complete[key] for key in Stock.model_fields if complete.get(key) not in (None, {})},
        tables.rows,
        sources,
        dict(_slip_places(data, correct, starts, slips, settings)),
        tables.left_out,
    )


def _settings(
    data: BamData, wiring: Wiring, starts: Starts, years_left_out: int = 0
) -> tuple[Tree, dict[str, str]]:
    template, given = wiring.template, wiring.settings
    scope = Scope(data, template.define, years_left_out)
    by_code = FleetConventions(scope, template, starts)
    conventions = stock_conventions(scope, given, starts)
    for group, convention in (("fleets", by_code.fleet), ("surveys", by_code.survey)):
        conventions[group] = {
            code: convention(code, section) for code, section in given.get(group, {}).items()
        }
    complete = merged(conventions, given)
    for fleet in complete["fleets"].values():
        if "discards" in fleet:  # Last, so that all that is about landings stands together.
            fleet["discards"] = fleet.pop("discards")
    resolver = Resolver(scope, starts, template.prior_weights)
    return resolver.resolved(complete), resolver.sources


def _check_template(template: Template, given: Tree, scope: Scope) -> None:
    for name, value in template.assumes.items():
        if not isinstance(scope[name], int | float):
            raise SettingError(f"template.assumes.{name}", "name an item that is one number.")
        if scope[name] != value:
            problem = f"bam.dat has {scope[name]:g}, but this wiring holds only for {value:g}."
            raise SettingError(f"template.assumes.{name}", problem)
    for name in template.prior_weights:
        if not scope.is_control_row(name):
            problem = f"bam.dat has no such control row. {suggest(name, scope.data)}"
            raise SettingError(f"template.prior_weights.{name}", problem)
    indices = [name[len("obs_cpue_") :] for name in scope.data if name.startswith("obs_cpue_")]
    for code in [*template.random_walk, *(template.density_dependent or [])]:
        if code not in indices:
            problem = f"bam.dat has no index '{code}'. {suggest(code, indices)}"
            raise SettingError("template", problem)
    for key in ("spawning", "data", "ensemble", "retrospective"):
        if not isinstance(given.get(key, {}), dict):
            raise SettingError(key, "give its settings, by their keys.")
    for group in ("fleets", "surveys"):
        _check_codes(group, given.get(group, {}), scope)


def _check_codes(group: str, sections: Any, scope: Scope) -> None:
    if not isinstance(sections, dict):
        raise SettingError(group, "give each by its code in bam.dat, with its selectivity.")
    stems = ("obs_L_", "obs_cpue_", "obs_agec_", "obs_lenc_", "set_log_avg_F_D_")
    codes = {name[len(stem) :] for name in scope.data for stem in stems if name.startswith(stem)}
    for code, section in sections.items():
        if code not in codes:
            problem = f"bam.dat has no data with this code. {suggest(str(code), codes)}"
            raise SettingError(f"{group}.{code}", problem)
        if not isinstance(section, dict):
            raise SettingError(f"{group}.{code}", "give its settings, such as its selectivity.")
        _check_sections(f"{group}.{code}", section)


def _check_sections(path: str, section: Tree) -> None:
    for key in ("discards", "index", "age_composition", "length_composition"):
        if not isinstance(inner := section.get(key) or {}, dict):
            raise SettingError(f"{path}.{key}", "give its settings, by their keys.")
        if inner:
            _check_sections(f"{path}.{key}", inner)


def _validated(settings: Tree, wiring: Wiring) -> Stock:
    try:
        return Stock.model_validate(settings)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        path, (mistake,) = path_of(first["loc"]), describe([first], wiring.document)
        raise SettingError(path, mistake.message.removeprefix(path).lstrip(":, ")) from None


def _draws(settings: Tree, sources: dict[str, str], scope: Scope) -> Iterator[tuple[str, Tree]]:
    """Placeholders for the fixed settings that are least well known. bam.dat has no draws."""
    if isinstance(settings["natural_mortality"], float):
        yield "natural_mortality", _around(_NATURAL_MORTALITY_SPREAD)
    if isinstance(steepness := settings["recruitment"].get("steepness"), float):
        row = scope.control_row("set_steep")
        limits = [min(row.lower, steepness), max(row.upper, steepness)]
        if limits[0] < limits[1]:
            yield "recruitment.steepness", _around(_STEEPNESS_SPREAD, between=limits)
    for path, name in sources.items():
        if ".discards.mortality" in path and scope[name]:
            yield path, _around(_DISCARD_MORTALITY_SPREAD, between=[0, 1])


def _around(spread: float, **limits: list[float]) -> Tree:
    return {"uniform": [1 - spread, 1 + spread], "relative": True, **limits, "placeholder": True}


def _retrospective(
    data: BamData, wiring: Wiring, starts: Starts, settings: Tree, peels: int
) -> Tree:
    """What is computed from the last years of a series differs in each peel."""
    changes: Tree = {}
    for peel in range(1, peels + 1):
        try:
            peeled, _ = _settings(data, wiring, starts, years_left_out=peel)
        except SettingError:  # The series are too short for this peel, as they are for BAM.
            return {"peels": peel - 1, "changes": changes}
        if changed := {dotted(place): value for place, value in differences(settings, peeled)}:
            changes[peel] = changed
    return {"changes": changes} if changes else {}


def _slip_places(
    data: BamData, correct: Wiring, starts: Starts, slips: Sequence[Slip], settings: Tree
) -> Iterator[tuple[str, list[Place]]]:
    for slip in slips:
        others = correct.with_slips(other for other in slips if other is not slip)
        without, _ = _settings(data, others, starts)
        places = [place for place, _ in differences(without, settings)]
        places += [place[:-1] for place, _ in differences(settings, without) if place not in places]
        yield slip.what, places
