"""What a run shows on Prefect's page. Tables only: in Markdown, users' text would be markup."""

import re

from prefect.artifacts import create_table_artifact

from otolith.flows.reporting import Reported
from otolith.report.status import INTERVAL


def publish(done: Reported) -> None:
    """Prefect's page has more readers than the lake, so it gets only what the public page has."""
    status = done.public_status
    facts = [("Stock", status.stock), ("Run", done.run_id), ("Report", str(done.report))]
    rows = [(name, value, "", "") for name, value in facts]
    if status.fit["converged"]:
        rows += [(verdict.question, verdict.answer, "", "") for verdict in status.verdicts()]
        rows += status.quantities()
    else:
        rows.append(("Status", "None: the fit did not converge", "", ""))
    table = [dict(zip(("Result", "Value", INTERVAL, "Unit"), row, strict=True)) for row in rows]
    warnings = [{"Warning": each} for each in done.public_cautions or ["There are none."]]
    # A key gathers a stock's artifacts into one history.
    key = "-".join(re.findall("[a-z0-9]+", status.stock.lower())) or "stock"
    create_table_artifact(table, key=f"{key}-status", description="Stock status")
    create_table_artifact(warnings, key=f"{key}-warnings", description="Warnings")
