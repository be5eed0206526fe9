"""The result tables. In the lake each also has `run_id`, and rows are only ever added.

Those of fits can be imported from here, and the others from the module of their subject.
"""

from otolith.schemas.results.advice import ADVICE_TABLES
from otolith.schemas.results.estimation import ESTIMATION_TABLES
from otolith.schemas.results.fits import (
    CATCH_AT_AGE,
    CAUTIONS,
    COMPOSITION_FITS,
    DIAGNOSTICS,
    EQUILIBRIUM,
    FIT_TABLES,
    FITS,
    OBJECTIVE_TERMS,
    PARAMETERS,
    POPULATION,
    RECRUITMENT,
    REFERENCE_POINTS,
    SERIES_FITS,
    SETTINGS,
    SIZE,
    STANDARD_ERRORS,
    TIMESERIES,
    UNDETERMINED,
    WEIGHTS,
)
from otolith.schemas.results.production import PRODUCTION_TABLES

RESULT_TABLES = (*FIT_TABLES, *ADVICE_TABLES, *ESTIMATION_TABLES, *PRODUCTION_TABLES)

__all__ = [
    "CATCH_AT_AGE",
    "CAUTIONS",
    "COMPOSITION_FITS",
    "DIAGNOSTICS",
    "EQUILIBRIUM",
    "FITS",
    "OBJECTIVE_TERMS",
    "PARAMETERS",
    "POPULATION",
    "RECRUITMENT",
    "REFERENCE_POINTS",
    "RESULT_TABLES",
    "SERIES_FITS",
    "SETTINGS",
    "SIZE",
    "STANDARD_ERRORS",
    "TIMESERIES",
    "UNDETERMINED",
    "WEIGHTS",
]
