"""Fish stock assessment, from source records to stock status and catch advice."""

from otolith.flows.api import fit, query, run
from otolith.schemas.errors import AssessmentWarning, InputError

__all__ = ["AssessmentWarning", "InputError", "fit", "query", "run"]
