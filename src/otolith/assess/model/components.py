"""Each component's selectivity, weights and F, as they are reported."""

from dataclasses import dataclass

from otolith.assess.model.biology import CatchWeights
from otolith.assess.model.curves import Curves
from otolith.assess.model.fishing import Fishing
from otolith.assess.model.frame import Frame
from otolith.assess.model.named_arrays import NamedArray


@dataclass(frozen=True)
class ComponentAtAge:
    """A fleet's landings or discards, or a survey, by year and age."""

    fleet: str
    kind: str
    # Years by ages, with weight in the unit of catch.
    selectivity: NamedArray
    weight: NamedArray
    # By year. A survey has none.
    f: NamedArray | None


def record_components(
    frame: Frame, curves: Curves, weights: CatchWeights, fishing: Fishing, unit: str
) -> list[ComponentAtAge]:
    """All but the landings of a fleet that only discards, and has no index or samples."""
    keys = *frame.data.series, *frame.data.compositions
    reported, with_data = [], {key[0] for key in keys if key[1] != "discards"}
    for name, one in frame.components.items():
        removal = fishing.removals.get(name)
        if one.kind == "landings" and not removal and name not in with_data:
            continue
        rows = removal.selectivity if removal else curves.by_year(one.setting.at("selectivity"))
        selectivity = frame.by_year_and_age(f"selectivity.{name}", rows)
        weight = frame.by_year_and_age(f"weight.{name}", weights.by_year(one, unit))
        f = frame.by_year(f"f.{name}", removal.f) if removal else None
        reported.append(ComponentAtAge(one.fleet, one.kind, selectivity, weight, f))
    return reported
