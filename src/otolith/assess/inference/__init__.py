"""Estimation: the search for a model's optimum, its standard errors, and the ensemble."""

from otolith.assess.inference.base_fit import fit_model
from otolith.assess.inference.fit import Fit
from otolith.assess.inference.tables import fit_tables

__all__ = ["Fit", "fit_model", "fit_tables"]
