"""Fish stock assessment, from source records to stock status and catch advice."""

from otolith.flows.api import fit, query, run
from otolith.schemas.errors import InputError

__all__ = ["InputError", "fit", "query", "run"]
