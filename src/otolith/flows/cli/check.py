"""`otolith check`."""

from otolith.flows.api import DEFAULT_LAKE
from otolith.flows.cli.options import LakePath, StockPath
from otolith.flows.progress import warn, working


def check(stock: StockPath, lake: LakePath = DEFAULT_LAKE) -> None:
    """Validate a stock file and its data. Nothing is stored.

    Example: otolith check my-stock
    """
    with working("Validating the data"):
        from otolith.schemas.results.data import WARNINGS
        from otolith.stock_file import read_stock_file
        from otolith.warehouse.checks import check_deliveries
        from otolith.warehouse.checks.findings import findings_of, open_warnings
        from otolith.warehouse.inputs.checks import examine
        from otolith.warehouse.inputs.workspace import workspace
        from otolith.warehouse.intake.deliveries import find_deliveries
        from otolith.warehouse.lake import LakeSnapshot, lake_at

        stock_file = read_stock_file(stock)
        deliveries = find_deliveries(stock_file)
        check_deliveries(deliveries)
        store = LakeSnapshot(lake_at(lake))
        with stock_file.locating_errors(), workspace(stock_file.stock, deliveries, store) as work:
            inputs = work.inputs()
            data_tables = examine(work)
    with working("Checking the model"):
        from otolith.assess.cautions.of_draws import off_base
        from otolith.flows.modelling import checked_setup

        setup = checked_setup(stock_file, deliveries, store, inputs)
        of_draws = [one.message for one in off_base(setup.catch_age)] if setup.catch_age else []

    from otolith.flows.cli.output import print_table
    from otolith.flows.cli.unused import print_unused
    from otolith.schemas.omissions import OMISSIONS
    from otolith.schemas.words import counted

    rows = [(one.file, one.source.name, f"{one.records.count:,}") for one in deliveries]
    print_table(["File", "Read as", "Records"], rows, numeric=[2])
    print_unused(data_tables[OMISSIONS.name].to_pylist())
    warnings = data_tables[WARNINGS.name].to_pylist()
    print(f"\n{stock_file.stock.name} is valid: {setup.description}.", flush=True)
    if accepted := [finding for finding in findings_of(warnings) if finding.reason]:
        print(f"The stock file acknowledges {counted(len(accepted), 'warning')}.", flush=True)
    for warning in (*open_warnings(warnings), *setup.warnings, *of_draws):
        warn(warning)
