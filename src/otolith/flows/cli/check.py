"""`otolith check`."""

from otolith.flows.cli.options import DEFAULT_LAKE, LakePath, StockPath
from otolith.flows.progress import warn, working


def check(stock: StockPath, lake: LakePath = DEFAULT_LAKE) -> None:
    """Validate a stock file and its data. Nothing is stored.

    Example: otolith check my-stock
    """
    with working("Validating the data"):
        from otolith.warehouse.deliveries import find_deliveries
        from otolith.warehouse.lake import Lake, LakeSnapshot
        from otolith.warehouse.stock_file import read_stock_file
        from otolith.warehouse.validation import validate_deliveries

        stock_file = read_stock_file(stock)
        deliveries = find_deliveries(stock_file)
        validate_deliveries(deliveries)
    with working("Checking the model"):
        from otolith.flows.modelling import announce_compilation, checked_model

        announce_compilation()
        models = checked_model(stock_file, deliveries, LakeSnapshot(Lake.at(lake)))

    from otolith.flows.cli.output import print_table

    rows = [(one.file, one.source.name, f"{one.records.count:,}") for one in deliveries]
    print_table(["File", "Read as", "Records"], rows, numeric=[2])
    print(f"\n{stock_file.stock.name} is valid: {models.description}.", flush=True)
    for warning in models.warnings:
        warn(warning)
