"""BAM's control rows, as the stock file's parameters."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from otolith.exchange.bam.importing.trees import Tree
from otolith.schemas.errors import InputError

_NO_PRIOR, _LOGNORMAL, _NORMAL = 1, 2, 3


class ControlRow(NamedTuple):
    start: float
    lower: float
    upper: float
    phase: float
    """Not positive for a fixed parameter."""
    prior_mean: float
    prior_variance: float
    """A CV if negative."""
    prior_type: float


class Starts:
    """Start values: those of a bam.par if there is one, or else those of bam.dat."""

    def __init__(self, par: Mapping[str, list[float]] | None = None) -> None:
        self._par = par

    def scalar(self, control: str, in_dat: float) -> float:
        return self.vector(control, [in_dat])[0]

    def vector(self, control: str, in_dat: Sequence[float]) -> list[float]:
        if self._par is None:
            return list(in_dat)
        names = par_names(control)
        values = next((self._par[name] for name in names if name in self._par), [])
        if len(values) != len(in_dat):
            raise InputError(
                f"The bam.par has {len(values)} values of {names[0]}, where bam.dat calls for "
                f"{len(in_dat)}. Give the bam.par that was fitted to this bam.dat."
            )
        if not all(map(math.isfinite, values)):
            raise InputError(
                f"The bam.par has no number for {names[0]}, so its fit failed. Give another, or "
                "leave out --par."
            )
        return values


def par_names(control: str) -> list[str]:
    """What templates call the parameter that this row controls."""
    name = control.removeprefix("set_")
    return [name, name.replace("len_cv", "len_cv_val"), name.replace("_cpue", "")]


def parameter(row: ControlRow, start: float, prior_weight: float) -> Tree:
    """The setting of an estimated parameter."""
    setting: Tree = {
        # A bam.par rounds, which can put an estimate at a bound just outside it.
        "start": min(max(start, row.lower), row.upper),
        "bounds": [row.lower, row.upper],
        "phase": row.phase,
    }
    if row.prior_type != _NO_PRIOR and prior_weight:
        setting["prior"] = _prior(row) | ({} if prior_weight == 1 else {"weight": prior_weight})
    return setting


def vector(control: Sequence[float], start: Sequence[float]) -> Tree:
    """The setting of a run of parameters, from its lower bound, upper bound and phase."""
    lower, upper, phase = control
    starts = one_or_each(start)
    if phase <= 0:
        return {"start": starts, "fixed": True}
    return {"start": starts, "bounds": [lower, upper], "phase": phase}


def one_or_each(values: Sequence[float]) -> float | list[float]:
    return values[0] if len(set(values)) == 1 else list(values)


def _prior(row: ControlRow) -> Tree:
    mean, variance = row.prior_mean, row.prior_variance
    if variance >= 0:
        sd = math.sqrt(variance)
    elif row.prior_type == _LOGNORMAL:
        sd = math.sqrt(math.log1p(variance**2))
    else:
        sd = abs(variance * mean) if mean else math.sqrt(-variance)
    family = {_LOGNORMAL: "lognormal", _NORMAL: "normal"}.get(int(row.prior_type), "beta")
    return {family: [mean, sd]}
