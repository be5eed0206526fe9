"""Runs a stock file's `life_history` and `standardisation`, and puts their estimates in place."""

from otolith.assess.preparation.prepared import Prepared, prepare_stock

__all__ = ["Prepared", "prepare_stock"]
