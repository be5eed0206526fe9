"""The production model of a stock file."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from otolith.assess.indices.series import named_indices
from otolith.assess.production.data import ProductionData
from otolith.assess.production.fitting import fit_production
from otolith.assess.production.results import ProductionFit
from otolith.assess.statistics.columns import listed
from otolith.assess.statistics.estimates import announce
from otolith.assess.statistics.findings import Findings
from otolith.schemas.errors import InputError, SettingError
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.production import EstimatedStart, Production
from otolith.schemas.units import is_count, is_gutted, kg_per_unit


class StockProduction:
    """A stock's production model, fitted to its data."""

    def __init__(self, stock: Stock, inputs: Inputs, made: pa.Table | None = None) -> None:
        """Fits the `stock`'s `production` section to the yields and indices of its `inputs`.

        `made` holds any indices that were standardised or merged. A mistake raises `SettingError`
        at its path.
        """
        if stock.production is None:
            raise SettingError("production", "is missing. Add it, such as {b1_over_k: 0.9}")
        self.stock, self.settings, self.findings = stock, stock.production, Findings()
        first_year = self.settings.first_year or stock.years[0]
        self._years = range(first_year, stock.years[1] + 1)
        _check_settings(stock, self.settings)
        with self.findings.step("production"):
            rows = self._in_years(inputs.records["yields"].to_pylist()) or self._landings(inputs)
            self.unit: str = self.settings.unit or rows[0]["unit"]
            indices = self._indices(inputs, made)
            self.data = ProductionData.from_table(self._years, self._yields(rows), indices)
        for name, index in self.settings.indices.items():
            if creep := index.creep:
                with self.findings.step(f"production.indices.{name}.creep"):
                    self.data = self.data.with_creep(name, creep.rate, creep.since, creep.until)
        self.fit = self._fitted()

    def _fitted(self) -> ProductionFit:
        settings = self.settings
        with self.findings.step("production"):
            return fit_production(
                self.data,
                weights={name: index.weight for name, index in settings.indices.items()},
                msy_bounds=settings.msy_bounds,
                k_bounds=settings.k_bounds,
                max_f=settings.max_f,
                starts=settings.starts,
                **_first_biomass(settings),
            )

    def _in_years(self, rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
        return [row for row in rows if row["year"] in self._years and row["value"] is not None]

    def _landings(self, inputs: Inputs) -> list[dict[str, Any]]:
        rows = self._in_years(inputs.removals.to_pylist())
        if not rows or any(row["kind"] == "discards" or is_count(row["unit"]) for row in rows):
            raise InputError(
                "There are no yields in its years. List their file under data.yields. The "
                "fleets' landings serve only if all are by weight and there are no discards."
            )
        return rows

    def _yields(self, rows: list[dict[str, Any]]) -> list[float]:
        by_year: dict[int, float] = defaultdict(float)
        for row in rows:
            if row["year"] in by_year and "file" in row:
                raise InputError(
                    f"Row {row['file_row']} of {row['file']} gives a second yield for "
                    f"{row['year']}. Keep one."
                )
            by_year[row["year"]] += row["value"] * self._factor(row["unit"])
        if gaps := [year for year in self._years if year not in by_year]:
            raise InputError(
                f"There is no yield for {listed(gaps)}. Add it, as 0 if there was no fishing, or "
                "set production.first_year."
            )
        return [by_year[year] for year in self._years]

    def _factor(self, unit: str) -> float:
        factor = kg_per_unit(unit) / kg_per_unit(self.unit)
        if is_gutted(unit) == is_gutted(self.unit):
            return factor
        if (ratio := self.stock.whole_per_gutted) is None:
            problem = f"is needed to turn {unit} into {self.unit}. Add it, such as 1.1"
            raise SettingError("whole_per_gutted", problem)
        return factor * ratio if is_gutted(unit) else factor / ratio

    def _indices(self, inputs: Inputs, made: pa.Table | None) -> pa.Table:
        others, own = inputs.records["other_indices"], [inputs.indices, *filter(None, [made])]
        names = list(self.settings.indices) or self._unmerged([others]) or self._unmerged(own)
        if not names:
            raise InputError("There is no index. List the file of one under data.other_indices.")
        indices = named_indices([others, *own], names)
        self._warn_of_numbers(sorted(set(names) - set(others["fleet"].to_pylist())))
        rows = self._in_years(indices.to_pylist())
        for name in sorted(set(names) - {row["fleet"] for row in rows}):
            raise InputError(f"Index '{name}' has no value in the model's years. Leave it out.")
        return pa.Table.from_pylist(rows, indices.schema)

    def _warn_of_numbers(self, names: list[str]) -> None:
        owners = {**self.stock.fleets, **self.stock.surveys} if self.stock.fleets else {}
        if counts := [
            one for one in names if one in owners and owners[one].index.measures == "numbers"
        ]:
            announce(
                [
                    f"The catch-at-age model fits {listed(counts)} in numbers, but this model "
                    "takes each index for biomass. List some in weight under data.other_indices."
                ]
            )

    def _unmerged(self, tables: Iterable[pa.Table]) -> list[str]:
        """The tables' indices, but for those whose data a merged index holds already."""
        parts = {name for one in self.stock.standardisation.merged.values() for name in one.indices}
        names = dict.fromkeys(name for table in tables for name in table["fleet"].to_pylist())
        return [name for name in names if name not in parts]


def _check_settings(stock: Stock, settings: Production) -> None:
    if not stock.fleets and isinstance(stock.reference_points.msst, str):
        problem = "must be a share of Bmsy, such as 0.7, if production is the only model"
        raise SettingError("reference_points.msst", problem)
    if (settings.first_year or 0) >= stock.years[1]:
        problem = f"must come before the stock's last year, {stock.years[1]}"
        raise SettingError("production.first_year", problem)
    for name, scenario in settings.projections.items():
        first, last = stock.years[1] + 1, stock.years[1] + scenario.years
        for year in scenario.fishing if isinstance(scenario.fishing, dict) else ():
            if not first <= year <= last:
                problem = f"is not one of the projected years, {first} to {last}"
                raise SettingError(f"production.projections.{name}.fishing.{year}", problem)


def _first_biomass(settings: Production) -> dict[str, Any]:
    start = settings.b1_over_k
    if isinstance(start, EstimatedStart):
        return {"b1_over_k_bounds": start.bounds, "b1_penalty": start.penalty}
    return {"b1_over_k": start}
