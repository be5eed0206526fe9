"""How fishing mortality is made up, by fleet and age. Arrays end in classes by draws by fits."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.model.terminal import Terminal


@dataclass(frozen=True)
class Mix:
    """F at age for a full F of one. An axis of draws has one entry where all draws are alike."""

    landed_by_fleet: Floats
    discarded_by_fleet: Floats
    landings_weight: Floats
    discards_weight: Floats
    # Fleets by draws by fits. It multiplies a fleet's landings and its discards.
    effort: Floats

    @classmethod
    def current(cls, terminal: Terminal) -> Self:
        """The fleets in their proportions of the last years."""
        return cls(
            terminal.landed_by_fleet[:, :, None],
            terminal.discarded_by_fleet[:, :, None],
            terminal.regime.landings_weight[:, None],
            terminal.regime.discards_weight[:, None],
            np.ones((len(terminal.landed_by_fleet), 1, terminal.fits)),
        )

    @cached_property
    def landed(self) -> Floats:
        return np.asarray(np.einsum("k...,ka...->a...", self.effort, self.landed_by_fleet))

    @cached_property
    def discarded(self) -> Floats:
        return np.asarray(np.einsum("k...,ka...->a...", self.effort, self.discarded_by_fleet))

    @cached_property
    def total(self) -> Floats:
        return self.landed + self.discarded

    @cached_property
    def landed_weight(self) -> Floats:
        return self.landed * self.landings_weight

    @cached_property
    def peak(self) -> Floats:
        return np.asarray(self.total.max(axis=0))

    def with_effort(self, effort: Floats) -> "Mix":
        """Fleets in other proportions, and the same F at the most heavily fished age."""
        return replace(self, effort=effort * (self.peak / replace(self, effort=effort).peak))

    def releasing(self, mortality: Floats) -> "Mix":
        """Every fish is released. `mortality` is fleets by fits, and NaN stops a fleet."""
        dying = self.landed_by_fleet * np.nan_to_num(mortality)[:, None, None]
        effort = self.effort * ~np.isnan(mortality)[:, None]
        closed = Mix(
            np.zeros_like(dying),
            self.discarded_by_fleet + dying,
            self.landings_weight,
            self.discards_weight,
            effort,
        )
        legal_sized = np.divide(
            dying.sum(axis=0), closed.total, np.zeros_like(closed.total), where=closed.total > 0
        )
        weight = legal_sized * self.landings_weight + (1 - legal_sized) * self.discards_weight
        return replace(closed, discards_weight=weight)
