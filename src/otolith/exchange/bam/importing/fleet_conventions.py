"""The wiring of fleets and surveys that follows from their codes, such as cHL in obs_L_cHL."""

import math
from itertools import count, takewhile
from typing import Any

from otolith.exchange.bam.files.formulas import FormulaError
from otolith.exchange.bam.importing.controls import Starts, one_or_each, vector
from otolith.exchange.bam.importing.conventions import centred, unless_one
from otolith.exchange.bam.importing.scope import Scope
from otolith.exchange.bam.importing.tables import series_years
from otolith.exchange.bam.importing.trees import Tree, without_empty
from otolith.exchange.bam.importing.wiring import Template

_COMPOSITIONS = {"age_composition": "agec", "length_composition": "lenc"}


def is_survey_code(code: str) -> bool:
    """BAM starts a code with c for commercial, r for recreational and s for survey."""
    return code.startswith("s")


class FleetConventions:
    def __init__(self, scope: Scope, template: Template, starts: Starts) -> None:
        self._scope = scope
        self._template = template
        self._starts = starts

    def fleet(self, code: str, given: Tree) -> Tree:
        has_landings = f"obs_L_{code}" in self._scope
        fleet = {"landings": self._removals(code, "L") if has_landings else None}
        if discards := given.get("discards"):
            mortality = self._mortality(code, discards)
            samples = self._compositions(f"{code}_D", discards)
            fleet["discards"] = mortality | self._removals(code, "D") | samples
        return fleet | self.survey(code, given)

    def survey(self, code: str, given: Tree) -> Tree:
        # An index of discards is a survey, but their compositions stay with the fleet.
        samples = {} if code.endswith("_D") else self._compositions(code, given)
        return without_empty({"index": self._index(code, given.get("index") or {})}) | samples

    def _removals(self, code: str, kind: str) -> Tree:
        weight = unless_one(self._scope, f"set_w_{kind}")
        return without_empty({"cv_divisor": weight, "log_f": self._log_f(code, kind)})

    def _log_f(self, code: str, kind: str) -> Tree:
        """BAM's mean and deviations, as one value for each year."""
        scope, stream = self._scope, f"F_{kind}_{code}"
        mean = scope.control_row(f"set_log_avg_{stream}")
        phase = scope[f"set_log_dev_{stream}"][2]
        if (mean.phase > 0) != (phase > 0) or mean.prior_type != 1:
            raise FormulaError(
                f"Otolith has one log F for each year. Give set_log_avg_{stream} no prior, and "
                f"estimate or fix it together with set_log_dev_{stream}."
            )
        zeros = [0.0] * len(series_years(scope, self._observed(code, kind)))
        in_dat = scope.get(f"set_log_dev_vals_{stream}", zeros)
        level = self._starts.scalar(f"log_avg_{stream}", mean.start)
        deviations = centred(self._starts.vector(f"log_dev_{stream}", in_dat))
        start = one_or_each([round(level + deviation, 12) for deviation in deviations])
        return {"start": start} if phase > 0 else {"start": start, "fixed": True}

    def _observed(self, code: str, kind: str) -> str:
        if kind == "D" and (gears := self._template.releases.get(code)):
            return next(iter(gears.values()))[0]
        return f"obs_L_{code}" if kind == "L" else f"obs_released_{code}"

    def _mortality(self, code: str, given: Tree) -> Tree:
        if given.keys() & {"mortality", "mortality_by_gear"}:
            return {}
        item = f"set_Dmort_{code}"
        periods = list(takewhile(lambda period: f"{item}{period}" in self._scope, count(1)))
        if not periods:
            return {"mortality": f"={item}"}
        first_years = ["=styr", *(f"=endyr_{code}_Dmort{period} + 1" for period in periods[:-1])]
        rates = [f"={item}{period}" for period in periods]
        return {"mortality": dict(zip(first_years, rates, strict=True))}

    def _index(self, code: str, given: Tree) -> Tree:
        if f"obs_cpue_{code}" not in self._scope:
            return {}
        if given.get("weight") == 0:
            return {"log_q": f"=set_log_q_cpue_{code}[1]"}
        return without_empty(
            {
                "cv_divisor": unless_one(self._scope, f"set_w_cpue_{code}"),
                "weight": unless_one(self._scope, f"set_w_cpue_{code}_mult"),
                "log_q": f"=set_log_q_cpue_{code}",
                "creep": self._creep(code),
                "random_walk": self._random_walk(code),
                "density_dependence": self._density_dependence(code),
            }
        )

    def _creep(self, code: str) -> Tree | None:
        scope = self._scope
        is_estimated = "q_rate" in scope and scope.get("set_q_rate_phase") > 0
        if is_survey_code(code) or not (is_estimated or scope.get("set_q_rate")):
            return None
        rate = "=q_rate" if is_estimated else "=set_q_rate"
        return {"rate": rate, "until": self._template.creep_until}

    def _random_walk(self, code: str) -> Tree | None:
        scope = self._scope
        if code not in self._template.random_walk or scope["set_log_dev_RWq"][2] <= 0:
            return None
        years = series_years(scope, f"obs_cpue_{code}")
        steps = self._starts.vector(f"q_RW_log_dev_cpue_{code}", [0.0] * (years[-1] - years[0]))
        variance = scope.first_of(f"set_q_RW_{code}_var", "set_q_RW_rec_var") or "set_RWq_var"
        return vector(scope["set_log_dev_RWq"], steps) | {"sd": math.sqrt(scope[variance])}

    def _density_dependence(self, code: str) -> Tree | None:
        indices = self._template.density_dependent
        if self._scope.get("set_q_DD_beta") <= 0 or (indices is not None and code not in indices):
            return None
        return {"exponent": "=set_q_DD_beta", "from_age": "=agebins[set_q_DD_stage]"}

    def _compositions(self, code: str, given: Tree) -> Tree:
        return {
            key: self._composition(measure, code, given.get(key) or {})
            for key, measure in _COMPOSITIONS.items()
            if f"obs_{measure}_{code}" in self._scope
        }

    def _composition(self, measure: str, code: str, given: Tree) -> Tree:
        scope, name = self._scope, f"{measure}_{code}"
        setting: dict[str, Any] = {}
        if f"set_log_dm_{name}" in scope:
            is_fitted = given.get("weight") != 0
            setting["log_theta"] = f"=set_log_dm_{name}" + ("" if is_fitted else "[1]")
        else:
            setting["likelihood"] = self._template.composition_likelihood
            setting["sample_size_multiplier"] = unless_one(scope, f"set_w_{name}")
        if smallest := scope.first_of(f"minSS_{name}", f"minSS_{measure}"):
            setting["min_sample_size"] = f"={smallest}"
        lacks_ages = measure == "agec" and len(scope[f"obs_{name}"][0]) < scope["nages"]
        if lacks_ages and self._template.older_ages == "dropped":
            setting["older_ages"] = "dropped"
        return without_empty(setting)
