"""A bridge between two runs: steps whose effects add up to the whole change."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from otolith.report.comparison.headline import QUANTITIES, Headline
from otolith.warehouse.runs.origins import Difference

Values = dict[str, float | None]

_REFITTING = "refitting the first run"
_REMAINDER = "not explained by the refits"


class Step(NamedTuple):
    """Some changes, in words, and the results of a fit with these and all earlier ones."""

    changes: list[str]
    outcome: Headline | None
    """None if the fit did not converge."""

    @property
    def values(self) -> Values:
        """Each compared quantity after the step. All are None if the fit did not converge."""
        return self.outcome.values if self.outcome else dict.fromkeys(QUANTITIES)


@dataclass(frozen=True)
class Bridge:
    """The way from one run's results to another's, and all in which their origins differ."""

    first: Step
    steps: list[Step]
    last: Step
    """Like `first`, a stored run, with its id in place of changes."""
    differences: list[Difference]

    @classmethod
    def between(
        cls,
        run_ids: Sequence[str],
        stored: Sequence[Headline | None],
        refitted_first: Headline | None,
        steps: list[Step],
        differences: list[Difference],
    ) -> "Bridge":
        """The bridge over `steps` between the two runs of `run_ids`.

        `stored` has the two runs' results as the lake holds them, and `refitted_first` those of the
        first when it is fitted again. Where refits do not give a run's stored results, the gap
        becomes a step of its own. `differences` are listed beside the steps.
        """
        if refitted_first != stored[0]:
            steps = [Step([_REFITTING], refitted_first), *steps]
        if (steps[-1].outcome if steps else stored[0]) != stored[1]:
            steps = [*steps, Step([_REMAINDER], stored[1])]
        first, last = (Step([name], one) for name, one in zip(run_ids, stored, strict=True))
        return cls(first, steps, last, differences)

    @property
    def quantities(self) -> list[str]:
        """Those that either run has."""
        ends = self.first.values, self.last.values
        return [name for name in QUANTITIES if any(end[name] is not None for end in ends)]

    @property
    def effects(self) -> list[Values]:
        """What each step adds to each quantity."""
        return [_change(*pair) for pair in pairwise([self.first, *self.steps])]

    @property
    def whole(self) -> Values:
        return _change(self.first, self.last)

    def main_cause(self, quantity: str) -> Step | None:
        sizes = [abs(effect[quantity] or 0) for effect in self.effects]
        return self.steps[sizes.index(max(sizes))] if any(sizes) else None


def _change(before: Step, after: Step) -> Values:
    pairs = ((name, before.values[name], after.values[name]) for name in QUANTITIES)
    return {name: None if old is None or new is None else new - old for name, old, new in pairs}
