"""Checks for settings that are valid, but unlikely to be what the user meant."""

from otolith.schemas.stock.checks.implausible import Implausible, implausible_settings
from otolith.schemas.stock.checks.unused import unused_settings

__all__ = ["Implausible", "implausible_settings", "unused_settings"]
