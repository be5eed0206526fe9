"""`otolith check`."""

from otolith.flows.cli.options import StockPath
from otolith.flows.progress import working


def check(stock: StockPath) -> None:
    """Validate a stock file and its data. Nothing is stored.

    Example: otolith check my-stock
    """
    with working("Validating the data"):
        from otolith.warehouse.deliveries import find_deliveries
        from otolith.warehouse.stock_file import read_stock_file
        from otolith.warehouse.validation import validate_deliveries

        stock_file = read_stock_file(stock)
        deliveries = find_deliveries(stock_file)
        validate_deliveries(deliveries)
    with working("Checking the model"):
        from otolith.flows.modelling import announce_compilation, checked_model

        announce_compilation()
        model = checked_model(stock_file, deliveries)

    from otolith.flows.cli.output import print_table
    from otolith.warehouse.report.words import counted, span

    rows = [(one.file, one.source.name, f"{one.records.count:,}") for one in deliveries]
    print_table(["File", "Read as", "Records"], rows, numeric=[2])
    settings = stock_file.stock
    print(
        f"\n{settings.name} is valid: years {span(*settings.years)}, ages {span(*settings.ages)}, "
        f"{counted(len(settings.fleets), 'fleet')}, {counted(len(settings.surveys), 'survey')} and "
        f"{counted(int(model.parameters.matters.sum()), 'parameter')} to estimate."
    )
