"""What the estimators of biology, indices and production share."""

from otolith.assess.statistics.estimates import Estimates, EstimationWarning

__all__ = ["Estimates", "EstimationWarning"]
