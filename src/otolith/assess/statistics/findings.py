"""The result rows and warnings of steps that a stock file asks for."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

from otolith.assess.results import Results
from otolith.assess.statistics.columns import Floats
from otolith.assess.statistics.estimates import Estimates, EstimationWarning
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.results import DIAGNOSTICS
from otolith.schemas.results.estimation import (
    ESTIMATE_COVARIANCES,
    ESTIMATES,
    ESTIMATION_STEPS,
    ESTIMATION_WARNINGS,
)
from otolith.schemas.tables import Table

LEVEL = 0.9
"""The coverage of the intervals that are stored."""


class Findings:
    """Gathers the rows and warnings of estimation steps, each under its step's path."""

    def __init__(self) -> None:
        self._rows: dict[Table, list[dict[str, Any]]] = {}
        self.path = ""
        """That of the step under way."""

    @contextmanager
    def step(self, path: str) -> Iterator[None]:
        """Keeps the warnings of the estimators that run within, and gives their errors the path."""
        self.path = path
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", EstimationWarning)
            try:
                yield
            except SettingError:
                raise
            except InputError as error:
                raise SettingError(path, str(error)) from None
        for one in caught:
            if issubclass(one.category, EstimationWarning):
                self.add(ESTIMATION_WARNINGS, [{"step": path, "message": str(one.message)}])
            else:
                warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)

    def add(self, table: Table, rows: Iterable[Mapping[str, Any]], **shared: Any) -> None:
        """What a row has beyond the table's columns is left out."""
        self._rows.setdefault(table, []).extend(
            {name: _stored(value) for name, value in (*row.items(), *shared.items())}
            for row in rows
        )

    def add_fit(
        self, method: str, estimates: Estimates, part: str | None = None, **facts: Any
    ) -> None:
        """`facts` are the other columns of `results.estimation_steps`."""
        row = {"method": method, "drawn": False} | facts
        self.add(ESTIMATION_STEPS, [row], step=self.path, part=part)
        self.add_estimates(estimates, part)

    def add_estimates(self, estimates: Estimates, part: str | None) -> None:
        """Adds the `estimates` with their intervals, as this `part` of the step under way."""
        self.add(ESTIMATES, estimates.to_table(LEVEL).to_pylist(), step=self.path, part=part)

    def add_covariance(self, names: Sequence[str], matrix: Floats, part: str | None = None) -> None:
        """Adds the `matrix` between the `names`, as this `part` of the step under way."""
        rows = (
            {"first": first, "second": second, "covariance": covariance}
            for (first, second), covariance in zip(product(names, names), matrix.flat, strict=True)
        )
        self.add(ESTIMATE_COVARIANCES, rows, step=self.path, part=part)

    def add_diagnostics(self, subject: str, **values: float | None) -> None:
        """Adds each of the `values` to `results.diagnostics`, as a test of this `subject`."""
        rows = ({"test": test, "value": value} for test, value in values.items())
        self.add(DIAGNOSTICS, rows, subject=subject)

    @property
    def warnings(self) -> list[str]:
        """Those so far, each after its step's path."""
        rows = self._rows.get(ESTIMATION_WARNINGS, [])
        return [f"{row['step']}: {row['message']}" for row in rows]

    def tables(self) -> Results:
        """All the rows so far, as result tables."""
        return {table.name: table.from_rows(rows) for table, rows in self._rows.items()}


def _stored(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
