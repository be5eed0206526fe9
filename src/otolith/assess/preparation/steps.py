"""What the steps on specimens share."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from otolith.assess.biology import SizeFit
from otolith.assess.preparation.settings import Settings
from otolith.assess.preparation.specimens import Fish
from otolith.assess.statistics.estimates import Estimates
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError
from otolith.schemas.stock import Stock


@dataclass(frozen=True)
class Steps:
    """The stock and its specimens, and where the steps put their estimates and their fits."""

    stock: Stock
    fish: Fish
    settings: Settings
    findings: Findings

    @property
    def length(self) -> str:
        """The column of the length that curves are fitted in."""
        name = f"{self.stock.life_history.length}_length_mm"
        if np.isnan(self.fish[name]).all():
            raise InputError(
                f"No specimen has a {name}. Give a column that heading, add a conversion to it, or "
                "set life_history.length to the kind that was measured."
            )
        return name

    @contextmanager
    def named(self, name: str) -> Iterator[None]:
        with self.findings.step(f"life_history.{name}"):
            if not self.fish:
                raise InputError("There are no specimens. List their files under data.specimens.")
            yield

    def add(
        self, method: str, estimates: Estimates, fish: int, part: str | None = None, **facts: Any
    ) -> None:
        self.findings.add_fit(method, estimates, part, records=fish, **facts)
        self.findings.add_covariance(estimates.names, estimates.covariance, part)


def as_power(fit: SizeFit) -> Estimates:
    """The a and b of `a * x^b`. As a is drawn on the log scale, the draws are those of the line."""
    slopes = np.array([fit.a, 1.0])
    covariance = fit.estimates.covariance * np.outer(slopes, slopes)
    freedom = fit.estimates.degrees_of_freedom
    return Estimates(("a", "b"), np.array([fit.a, fit.b]), covariance, ("a",), freedom)
