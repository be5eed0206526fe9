"""Each data set's yearly residuals: their spread, their runs and their trend."""

import numpy as np

from otolith.assess.compiled import Floats
from otolith.assess.diagnostics import significance
from otolith.assess.diagnostics.figures import subject_tables
from otolith.assess.model.data_sets import (
    CompositionSet,
    DataSet,
    fitted_compositions,
    fitted_series,
)
from otolith.assess.model.solution import Solution
from otolith.assess.results import Results, combine
from otolith.schemas.results.diagnostics import RESIDUALS

_OUTLIER_ERRORS = 3


def residual_tables(base: Solution) -> Results:
    """`results.residuals`, and the figures of each fitted data set."""
    data_sets: list[DataSet] = [*fitted_series(base.model), *fitted_compositions(base.model)]
    return combine(_tables(base, one) for one in data_sets)


def _tables(base: Solution, data_set: DataSet) -> Results:
    years, observed, predicted, residuals = data_set.yearly(base)
    figures = {
        "sdnr": significance.sdnr(residuals),
        "sdnr_p": significance.spread_p(residuals),
        "outliers": (abs(residuals) > _OUTLIER_ERRORS).sum(),
    }
    # Each year's catch has its own F, so what is left of it is tiny and follows the other data.
    if data_set.of.kind == "index" or isinstance(data_set, CompositionSet):
        figures["runs"] = significance.count_runs(residuals)
        figures["runs_p"] = significance.runs_p(residuals)
        figures["trend_p"] = significance.trend_p(years, residuals)
    return subject_tables(data_set.name, **figures) | {
        "residuals": RESIDUALS.from_columns(
            data_set=data_set.name,
            year=years,
            observed=observed,
            predicted=predicted,
            residual=residuals,
            angle_degrees=_angles(base, data_set) if isinstance(data_set, CompositionSet) else None,
        )
    }


def _angles(base: Solution, composition: CompositionSet) -> Floats:
    observed, predicted = composition.observed(base), composition.predicted(base)
    lengths = np.linalg.norm(observed, axis=1) * np.linalg.norm(predicted, axis=1)
    cosines = (observed * predicted).sum(axis=1) / lengths
    return np.asarray(np.degrees(np.arccos(cosines.clip(max=1))))
