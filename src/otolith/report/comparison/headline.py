"""The few numbers by which two assessments are compared."""

from collections.abc import Callable
from typing import NamedTuple

from otolith.report.advice import HEADLINES
from otolith.warehouse.runs.stored_run import Row

QUANTITIES = {
    "f_over_reference": "F / limit",
    "ssb_over_msst": "SSB / MSST",
    "p_overfishing": "P(overfishing)",
    "p_overfished": "P(overfished)",
    "msy": "MSY",
    **HEADLINES,
}
"""Their titles. Advice is the landings of the first year that management can set."""


class Headline(NamedTuple):
    """A fit's value of each of `QUANTITIES`, with its catches' unit and first year of advice."""

    values: dict[str, float | None]
    catch_unit: str
    advice_year: int | None


def headline_of(rows_of: Callable[[str], list[Row]]) -> Headline | None:
    """The base fit's status, reference points and first year's advice.

    `rows_of` gives a result table's rows by its name. Returns None if the fit did not converge.
    """
    fit, points = (
        next(row for row in rows_of(table) if row["analysis"] == "base")
        for table in ("fits", "reference_points")
    )
    if not fit["converged"]:
        return None
    chances = {f"p_{row['status']}": row["probability"] for row in rows_of("status_probabilities")}
    advice = [row for row in rows_of("advice") if row["period"] == "management"]
    year = min((row["year"] for row in advice), default=None)
    landings = {row["scenario"]: row["landings"] for row in advice if row["year"] == year}
    found = landings | chances | points
    return Headline({name: found.get(name) for name in QUANTITIES}, points["catch_unit"], year)
