"""Settings that are valid, but unlikely to be what the user meant."""

from otolith.schemas.stock.doubts.implausible import Doubt, implausible_settings
from otolith.schemas.stock.doubts.unused import unused_settings

__all__ = ["Doubt", "implausible_settings", "unused_settings"]
