"""Batches of replicates, gathered into the ensemble as a whole."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.inference.ensemble.batches import Batch, joined_batches, with_reasons
from otolith.assess.inference.ensemble.filters import rules_in_words, trimmed
from otolith.assess.inference.ensemble.findings import drivers, status_probabilities
from otolith.assess.inference.ensemble.refitting import Ensemble
from otolith.assess.model.terminal import Terminal
from otolith.assess.results import Results
from otolith.schemas.results.advice import ENSEMBLE_FILTERS


class Gathered(NamedTuple):
    """The ensemble as a whole."""

    # `fits`, `ensemble_filters`, `status_probabilities` and `ensemble_drivers`.
    tables: Results
    # Of the kept replicates. None if there is nothing to project.
    terminal: Terminal | None
    # Their draws and main results, by name.
    values: dict[str, Floats]


class Gathering:
    """Takes batches in the order of their numbers, and holds little of each."""

    def __init__(self, ensemble: Ensemble) -> None:
        self._stock, self._drawn_paths = ensemble.base.model.stock, ensemble.drawn_paths
        self._held: list[Batch] = []
        self._count = 0

    def add(self, batch: Batch) -> Results:
        """The batch's finished tables. `fits` waits, since a trim needs every replicate."""
        tables = dict(batch.tables)
        fits = tables.pop("fits")
        # More replicates than paths could not all be projected.
        terminal = batch.terminal if self._count < self._stock.projections.paths else None
        self._count += len(batch.reasons)
        self._held.append(batch._replace(tables={"fits": fits}, terminal=terminal))
        return tables

    def finish(self) -> Gathered:
        """Call it once, after the last batch."""
        whole, filters = joined_batches(self._held), self._stock.ensemble.filters
        self._held.clear()
        reasons = trimmed(filters, whole.values, whole.reasons)
        kept = np.flatnonzero([not failed for failed in reasons])
        values = {name: column[kept] for name, column in whole.values.items()}
        rejected = Counter(name for failed in reasons for name in failed)
        tables = {
            "fits": with_reasons(whole.tables["fits"], reasons),
            "ensemble_filters": ENSEMBLE_FILTERS.from_rows(
                {"filter": name, "rule": rule, "rejected": rejected[name]}
                for name, rule in rules_in_words(filters).items()
            ),
            "status_probabilities": status_probabilities(values),
            "ensemble_drivers": drivers(values, self._drawn_paths),
        }
        projected = kept[kept < self._stock.projections.paths]
        terminal = whole.terminal.of_fits(projected) if whole.terminal and projected.size else None
        return Gathered(tables, terminal, values)
