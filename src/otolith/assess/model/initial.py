"""The population in the first year: an equilibrium under the fishing that came before."""

from dataclasses import replace
from typing import Any

import numpy as np

from otolith.assess.autodiff import functions as fn
from otolith.assess.autodiff.graph import Array
from otolith.assess.compiled import Integers
from otolith.assess.dynamics.mortality import survival, survivorship
from otolith.assess.model.biology import Biology
from otolith.assess.model.fishing import Fishing
from otolith.assess.model.frame import Frame
from otolith.assess.model.recruitment import Recruitment
from otolith.assess.model.settings import Setting
from otolith.schemas.stock import Stock
from otolith.schemas.stock.formats import with_format_defaults
from otolith.schemas.stock.recruitment import AgeDeviations, Initial, InitialPart

# Heavy fishing can leave no equilibrium, and the search must be able to pass through that.
_FEWEST_RECRUITS = 10.0


def spawners_per_recruit(frame: Frame, mortality: Array, survivors: Array) -> Array:
    """Those of each age that live to spawn, as one row."""
    spawners: Array = survivors * survival(mortality, frame.root.at("spawning")["time"])
    return spawners.reshape(1, -1)


def initial_f_at_age(frame: Frame, fishing: Fishing) -> Array:
    """Σ f s over the fleets that fished before the first year, with that year's selectivities."""
    setting: Setting[Initial] = frame.root.at("initial")
    parts = _parts(setting.at("fleets"), fishing)
    if not parts:
        return frame.graph.given(np.zeros(len(frame.ages)))

    def mean_f(part: Setting[InitialPart]) -> Array:
        return fishing.mean_f(fishing.removal(part.value.of, part), part)

    if setting.value.f is None:
        for part in parts:
            if part.value.share is not None:
                raise part.error("a share needs initial.f, the F that it is a share of")
        f_by_part = fn.concatenate([mean_f(part) for part in parts])
    else:
        whole = setting.at("shares_relative_to")
        whole_parts = parts if whole.value is None else _parts(whole, fishing)
        total = fn.total(fn.concatenate([mean_f(part) for part in whole_parts]))
        shares = [mean_f(one) / total if one.value.share is None else one["share"] for one in parts]
        f_by_part = fn.concatenate(shares) * setting["f"]

    removals = [fishing.removal(part.value.selectivity_of or part.value.of, part) for part in parts]
    selectivity = fn.stack_rows([removal.selectivity[0] for removal in removals])
    return fn.weighted_sum(f_by_part * setting["f_multiplier"], selectivity)


def _parts(listed: Setting[Any], fishing: Fishing) -> list[Setting[InitialPart]]:
    if listed.value is None:
        landings = [
            name for name, one in fishing.removals.items() if one.component.kind == "landings"
        ]
        names = [name for name in landings if fishing.removals[name].is_fished[0]]
        listed = replace(listed, value=names)
    parts = [listed.at(place) for place in range(len(listed.value))]
    return [
        replace(part, value=InitialPart(of=part.value)) if isinstance(part.value, str) else part
        for part in parts
    ]


def first_numbers(
    frame: Frame, biology: Biology, recruitment: Recruitment, mortality: Array, unfished: Array
) -> Array:
    """N[a] = R l[a] exp(d[a]): equilibrium recruits, survivorship and each age's deviation.

    `mortality` is that of the earlier years, and `unfished` the unfished spawning per recruit.
    """
    setting: Setting[Initial] = frame.root.at("initial")
    if (given := setting.value.numbers_at_age) is not None:
        if len(given) != len(frame.ages):
            raise setting.at("numbers_at_age").error(f"needs {len(frame.ages)} values, one an age")
        return frame.graph.given(given)

    survivors: Array = survivorship(mortality).packed()
    has_deviation = frame.years[0] in recruitment.deviation_years
    if setting.value.r0_multiplier is not None:
        recruits = recruitment.r0 * setting["r0_multiplier"]
    else:
        spawners = spawners_per_recruit(frame, mortality, survivors)
        spr = fn.row_dots(spawners, biology.spawning_output[:1])[0] / unfished
        recruits = recruitment.equilibrium(spr, 1.0 if has_deviation else recruitment.bias)
        recruits = fn.positive_part(recruits - _FEWEST_RECRUITS) + _FEWEST_RECRUITS

    first_age = recruitment.multipliers[0] if has_deviation else frame.graph.array(1.0)
    if not varies_like_recruits(frame.stock):
        multipliers = fn.concatenate([first_age, _older_multipliers(frame, setting)])
    elif has_deviation:
        multipliers = fn.concatenate([first_age, _past_recruits(frame, frame.ages[1:])])
    else:
        # Deviations are from the median, and these recruits are the mean.
        multipliers = _past_recruits(frame, frame.ages) / recruitment.bias
    return survivors * recruits * multipliers


def varies_like_recruits(stock: Stock) -> bool:
    """Whether the first year's ages have the recruits' prior. They cannot if those have none."""
    initial, deviations = with_format_defaults(stock).initial, stock.recruitment.deviations
    first, last = deviations.years or stock.years
    has_prior = deviations.weight and not deviations.fixed
    is_estimated = has_prior and first <= stock.years[1] and last >= stock.years[0]
    is_given = initial.age_deviations or initial.numbers_at_age
    return bool(is_estimated and not (initial.equilibrium or is_given))


def _past_recruits(frame: Frame, ages: Integers) -> Array:
    """Each age was a year class, as far from the curve as any other."""
    setting = replace(frame.root.at("initial").at("age_deviations"), value=AgeDeviations())
    deviations, sigma = (
        setting.vector(0.0, phase=2, age=ages),
        frame.root.at("recruitment")["sigma"],
    )
    misfit = frame.normal_prior(deviations / sigma)
    frame.terms["penalty.initial_ages"] = misfit + fn.log(sigma) * len(ages)
    return fn.exp(deviations)


def _older_multipliers(frame: Frame, initial: Setting[Initial]) -> Array:
    setting = initial.at("age_deviations")
    if setting.value is None:
        return frame.graph.array(1.0).broadcast_to(len(frame.ages) - 1)
    deviations = setting.vector(0.0, phase=2, age=frame.ages[1:])
    frame.terms["penalty.initial_ages"] = frame.sum_of_squares(deviations, setting["weight"])
    return fn.exp(deviations)
