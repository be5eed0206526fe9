"""The stock file, `stock.yaml`: one module for each of its subjects."""

from otolith.schemas.stock.root import Stock

__all__ = ["Stock"]
