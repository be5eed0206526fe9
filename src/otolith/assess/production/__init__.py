"""The logistic surplus-production model, conditioned on yield, as ASPIC has it."""

from otolith.assess.production.bootstrap import (
    Bootstrap,
    Trial,
    bootstrap_production,
    combine_trials,
    run_trials,
)
from otolith.assess.production.data import ProductionData
from otolith.assess.production.fitting import fit_production
from otolith.assess.production.projection import Projection, project_production
from otolith.assess.production.results import IndexFit, ProductionFit

__all__ = [
    "Bootstrap",
    "IndexFit",
    "ProductionData",
    "ProductionFit",
    "Projection",
    "Trial",
    "bootstrap_production",
    "combine_trials",
    "fit_production",
    "project_production",
    "run_trials",
]
