"""A first wiring for a template that has none, guessed from the names in bam.dat."""

import re
from collections import defaultdict
from typing import Any

from otolith.exchange.bam.files.dat import BamData
from otolith.exchange.bam.importing.draft_selectivity import SelectivityGuesser
from otolith.exchange.bam.importing.fleet_conventions import is_survey_code
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.trees import Place, Tree, without_empty
from otolith.exchange.bam.importing.wiring import Wiring
from otolith.schemas.errors import InputError

_ESSENTIAL = ("styr", "endyr", "agebins", "set_Linf", "wgtpar_a", "wgtpar_b", "set_log_R0")
# Fish weigh about this much for each cubic millimetre of their length, to within a factor of ten.
_KG_PER_CUBIC_MM = 1.5e-8
_KG_PER_UNIT = {"g": 1e-3, "kg": 1.0, "t": 1e3}


def draft_wiring(data: BamData) -> tuple[Wiring, dict[Place, list[str]]]:
    """The draft, and what was guessed at each place in it."""
    if missing := [name for name in _ESSENTIAL if name not in data]:
        raise InputError(
            f"No wiring can be drafted: the layout lacks BAM's usual names {', '.join(missing)}."
        )
    draft = _Draft(Scope(data, {}))
    return Wiring("(draft)", draft.tree()), dict(draft.guesses)


class _Draft:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._landed = self._codes("obs_L_")
        self._discarding = self._codes("set_log_avg_F_D_")
        self._selectivity = SelectivityGuesser(scope, self._landed)
        self._template: Tree = {}
        self.guesses: defaultdict[Place, list[str]] = defaultdict(list)

    def tree(self) -> Tree:
        gutted = self._guess(("whole_per_gutted",), *self._gutted())
        fleets = dict.fromkeys([*self._landed, *self._discarding])
        sampled = [code for stem in ("agec", "lenc") for code in self._codes(f"obs_{stem}_")]
        surveys = [*self._codes("obs_cpue_"), *(c for c in sampled if not c.endswith("_D"))]
        tree = {
            "length_weight": {"unit": self._guess(("length_weight",), *self._weight_unit())},
            "whole_per_gutted": gutted,
            "spawning": self._guess(("spawning",), *self._spawning()),
            "initial": self._guess(("initial",), *self._initial()),
            "fleets": {code: self._fleet(code, is_gutted=bool(gutted)) for code in fleets},
            "surveys": {
                code: self._sampled("surveys", code)
                for code in dict.fromkeys(surveys)
                if code not in fleets
            },
            "likelihoods": self._guess(
                ("likelihoods",), {"series_offset": 1e-4}, "the template's dzero; some use 1e-5."
            ),
            "reference_points": self._guess(
                ("reference_points",),
                {"basis": "msy", "msst": 0.75},
                "status is judged against MSY, and MSST is 75% of SSB at MSY.",
            ),
            "template": self._template_facts(),
        }
        return without_empty(tree)

    def _codes(self, stem: str) -> list[str]:
        return [name.removeprefix(stem) for name in self._scope.data if name.startswith(stem)]

    def _guess(self, place: Place, value: Any, why: str) -> Any:
        if value is not None:
            self.guesses[place].append(why)
        return value

    def _weight_unit(self) -> tuple[str, str]:
        length = self._scope["set_Linf"][0]
        weight = self._scope["wgtpar_a"] * length ** self._scope["wgtpar_b"]
        ratio = weight / (_KG_PER_CUBIC_MM * length**3)
        unit = min(_KG_PER_UNIT, key=lambda u: max(r := ratio * _KG_PER_UNIT[u], 1 / r))
        return unit, f"a fish of {length:g} mm weighs {weight:.3g} {unit}."

    def _gutted(self) -> tuple[str | None, str]:
        why = "commercial landings are in gutted weight, as bam.dat has a factor for it."
        name = self._scope.first_of("gut2whole", "ww2gw")
        if name is None:
            return None, why
        return f"={name}" if self._scope[name] >= 1 else f"=1 / {name}", why

    def _spawning(self) -> tuple[Tree, str]:
        if "gwgtpar_a" in self._scope:
            gonads = {"of": "weight_g", "a": "=exp(gwgtpar_a)", "b": "=gwgtpar_b"}
            return {"gonad_weight_g": gonads}, "gonad weight is a power of whole weight."
        first = self._scope.first_of("fecpar_a", "set_fecpar_a")
        if first is None:
            return {"time": "=spawn_time_frac"}, "spawning output is mature biomass."
        a, b, c = (f"={first[:-1]}{letter}" for letter in "abc")
        if c[1:] in self._scope:
            eggs: Tree = {"intercept": a, "a": b, "b": c}
            if "set_fecpar_thresh" in self._scope:
                eggs |= {"smallest_size": "=set_fecpar_thresh", "when_smaller": "=set_fecpar_min"}
            return {"eggs_per_batch": eggs}, "a batch is a + b * length^c eggs."
        if self._scope[first] < 0:
            return {"eggs_per_batch": {"intercept": a, "a": b}}, "a batch is a + b * length eggs."
        eggs = {"form": "exponential", "of": "weight_g", "a": a, "b": b}
        return {"eggs_per_batch": eggs}, "a batch is exp(a + b * weight) eggs."

    def _initial(self) -> tuple[Tree, str]:
        first_year = self._scope["styr"]
        early = [code for code in self._landed if self._scope[f"styr_L_{code}"] == first_year]
        if not early:
            return {"f": 0}, "the stock was unfished before the first year."
        if "set_F_init" in self._scope:
            why = "F_init is shared among the fleets that land fish in the first year."
            return {"fleets": early, "f": "=set_F_init"}, why
        return {"fleets": early}, "before the first year, these fished as in their first three."

    def _fleet(self, code: str, is_gutted: bool) -> Tree:
        fleet: Tree = {}
        if code in self._landed:
            weight = "klb_gutted" if is_gutted else "klb_whole"
            unit = weight if code.startswith("c") else "thousand_fish"
            why = "commercial landings are weighed, and others counted; no F outside their years."
            fleet["landings"] = self._guess(("fleets", code, "landings"), {"unit": unit}, why)
            fleet |= self._sampled("fleets", code)
        if code in self._discarding:
            place = ("fleets", code, "discards", "selectivity")
            curve = self._guess(place, *self._selectivity.of_discards(code))
            fleet["discards"] = {"selectivity": curve} | self._discard_mortality(code)
            fleet["discards"] |= self._pools(f"{code}_D", ("fleets", code, "discards"))
        return fleet

    def _sampled(self, group: str, code: str) -> Tree:
        place = (group, code)
        section = {"selectivity": self._guess((*place, "selectivity"), *self._selectivity.of(code))}
        if f"obs_cpue_{code}" in self._scope:
            section["index"] = self._guess((*place, "index"), *self._index(code))
        return section if code.endswith("_D") else section | self._pools(code, place)

    def _index(self, code: str) -> tuple[Tree, str]:
        if self._scope[f"set_log_q_cpue_{code}"][3] <= 0:
            return {"weight": 0}, "not fitted, as its catchability is not estimated."
        measures = "weight" if code.startswith("c") else "numbers"
        return {"measures": measures}, f"it is fitted, and measures {measures}."

    def _pools(self, code: str, place: Place) -> Tree:
        pattern = rf"yrs_lenc_(pool_{code.replace('_', '_?')}\d?)"
        pools = [found[1] for name in self._scope.data if (found := re.fullmatch(pattern, name))]
        if not pools or len(pools) != len(self._scope.get(f"yrs_lenc_{code}", [])):
            return {}
        years = {}
        for row, pool in enumerate(pools, start=1):
            weights = self._scope.first_of(f"nfish_lenc_{pool}", f"nsamp_lenc_{pool}")
            years[f"=yrs_lenc_{code}[{row}]"] = f"=pair(yrs_lenc_{pool}, {weights})"
        why = "each row pools several years, with these weights."
        section = self._guess((*place, "length_composition"), {"predicted_from": years}, why)
        return {"length_composition": section}

    def _discard_mortality(self, code: str) -> Tree:
        if self._scope.first_of(f"set_Dmort_{code}", f"set_Dmort_{code}1"):
            return {}
        place = ("fleets", code, "discards")
        if f"obs_released_{code}" in self._scope:
            self.guesses[place].append("this mortality has the nearest name.")
            return {"mortality": self._nearest_mortality(code)}
        gears = [
            gear
            for gear in self._codes("obs_released_")
            if gear[0] == code[0] and gear not in self._discarding and "_" not in gear
        ]
        self._template.setdefault("releases", {})[code] = {
            gear: [name for name in self._scope.data if name.startswith(f"obs_released_{gear}")]
            for gear in gears
        }
        self.guesses[place].append("these gears are pooled, each with the nearest-named mortality.")
        return {"mortality_by_gear": {gear: self._nearest_mortality(gear) for gear in gears}}

    def _nearest_mortality(self, code: str) -> str:
        suffixes = self._codes("set_Dmort_")
        near = [s for s in suffixes if s.startswith(code)] or [s for s in suffixes if s in code]
        return f"=set_Dmort_{(near or suffixes or [code])[-1]}"

    def _template_facts(self) -> Tree:
        if not self._codes("set_log_dm_"):
            why = "as there are no Dirichlet-multinomial parameters; it may be a plain multinomial."
            self._fact("composition_likelihood", "robust_multinomial", why)
        walking = [code for code in self._codes("obs_cpue_") if not is_survey_code(code)]
        if "set_log_dev_RWq" in self._scope and self._scope["set_log_dev_RWq"][2] > 0:
            self._fact("random_walk", walking, "the catchability of each fishery's index walks.")
        why = "each prior in a control row is applied once, and only one growth curve is used."
        self._fact("prior_weights", {}, why)
        return self._template

    def _fact(self, key: str, value: Any, why: str) -> None:
        self._template[key] = self._guess(("template", key), value, why)
