"""Where a stock stands by the production model, if that is its only one."""

from dataclasses import replace

from otolith.report.estimated import Estimated
from otolith.report.status import Interval, StockStatus
from otolith.schemas import words

# By column of results.reference_points, the production model's quantity.
_QUANTITIES = {
    "ssb0": "k",
    "msy": "msy",
    "fmsy": "fmsy",
    "f_reference": "fmsy",
    "ssb_msy": "bmsy",
    "biomass_msy": "bmsy",
    "ssb_reference": "bmsy",
    "f_over_reference": "f_over_fmsy",
    "ssb_over_reference": "b_over_bmsy",
}


class ProductionStatus(StockStatus):
    """Biomass takes the place of spawning output, and the bootstrap that of the ensemble."""

    has_ages = False
    measure = "Biomass"
    replicate = "bootstrap trial"
    glossary = (
        "F is fishing mortality, B biomass, MSY the maximum sustainable yield, MSST the biomass "
        "below which the stock is overfished, and K that of the unfished stock."
    )

    @property
    def interval_source(self) -> str:
        if not self.chances.replicates:
            return "There are no intervals without a bootstrap."
        trials = words.counted(self.chances.replicates, self.replicate)
        return f"Intervals are bias-corrected, from {trials}."

    def quantities(self) -> list[tuple[str, str, str, str]]:
        unit = words.unit(self.values["catch_unit"])
        rows = [
            ("Fmsy", "fmsy", "per year"),
            ("K", "ssb0", unit),
            ("Bmsy", "biomass_msy", unit),
            ("MSST", "msst", unit),
            ("MSY", "msy", unit),
            (f"F / Fmsy, {self.last_year}", "f_over_reference", ""),
            (f"B / Bmsy, {self.ssb_year}", "ssb_over_reference", ""),
            (f"B / MSST, {self.ssb_year}", "ssb_over_msst", ""),
        ]
        return [
            (name, words.number(self.values[column]), self._interval(column), unit)
            for name, column, unit in rows
        ]


def with_estimates(status: StockStatus, estimated: Estimated, has_fleets: bool) -> StockStatus:
    """A copy of `status` that also holds `estimated`.

    Unless the stock `has_fleets`, the production model is its only one. The copy is then a
    `ProductionStatus`, with that model's bootstrap intervals.
    """
    status = replace(status, estimated=estimated)
    if has_fleets:
        return status
    its_own = ProductionStatus(**vars(status))
    return replace(its_own, current_years=1, is_ssb_of_next_year=True, intervals=_intervals(status))


def _intervals(status: StockStatus) -> dict[str, Interval]:
    if not (limits := status.estimated.production_intervals):
        return {}
    share = status.values["msst"] / status.values["biomass_msy"]
    (least, most), (lowest, highest) = limits["bmsy"], limits["b_over_bmsy"]
    return {column: limits[quantity] for column, quantity in _QUANTITIES.items()} | {
        "msst": (share * least, share * most),
        "ssb_over_msst": (lowest / share, highest / share),
    }
