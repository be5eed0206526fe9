"""The stock file's `records`: the rules that make model inputs of providers' records."""

from otolith.schemas.stock.records.root import Records

__all__ = ["Records"]
