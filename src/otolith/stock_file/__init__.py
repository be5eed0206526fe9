"""Reading `stock.yaml`, with every mistake traced to its line."""

from otolith.stock_file.json_schema import stock_file_schema
from otolith.stock_file.reader import StockFile, parse_stock_file, read_stock_file

__all__ = ["StockFile", "parse_stock_file", "read_stock_file", "stock_file_schema"]
