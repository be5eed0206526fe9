"""The starts of projections, read from fitted models."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from otolith.assess.advice.projections.starts import Outlook, Starts, stacked_regimes
from otolith.assess.advice.reference_points.spread import recruitment_sigma
from otolith.assess.compiled import Floats, Integers
from otolith.assess.dynamics.equilibrium import Regime
from otolith.assess.inference.fit import State
from otolith.assess.model.layout import CatchCells, Model
from otolith.assess.model.status import Status


class Reading(NamedTuple):
    """One fit's figures, copied before its cells are used for the next."""

    cells: Floats
    regime: Regime
    status: Status
    sigma: float


class StartReader:
    """Copies a few cells of each fit, and leaves the arithmetic until a batch is complete."""

    def __init__(self, model: Model) -> None:
        self._model, stock = model, model.population
        self._recent = recent = slice(-model.stock.reference_points.current_years, None)
        self._fishery = fishery = model.current.fishery_rows
        self._discards = {one.fleet: one for one in model.series if one.kind == "discards"}
        self._autocorrelation = model.settings.get("recruitment.autocorrelation")
        needed = [stock.numbers[-1], stock.numbers[:, 0], stock.ssb, stock.mean_numbers[recent]]
        for catch in model.catches:
            if catch.f is not None:
                needed += [catch.f[recent], catch.selectivity[recent], catch.weight[recent]]
                needed += [catch.f[fishery], catch.selectivity[fishery]]
        for series in self._discards.values():
            needed += [series.observed, series.given]
        if self._autocorrelation is not None:
            needed.append(np.array(self._autocorrelation))
        self._places = np.unique(np.concatenate([places.ravel() for places in needed]))

    def read(self, state: State, status: Status) -> Reading:
        regime = state.regime
        return Reading(state.cells[self._places], regime, status, recruitment_sigma(state, regime))

    def starts(self, readings: Sequence[Reading]) -> Starts:
        model, stock = self._model, self._model.population
        copies = np.array([one.cells for one in readings]).T
        regime = stacked_regimes([one.regime for one in readings])
        landed, discarded = (self._by_fleet(copies, kind) for kind in ("landings", "discards"))
        peak = (regime.landings_selectivity + regime.discards_selectivity).max(axis=0)
        scale = peak / (landed + discarded).sum(axis=0).max(axis=0)
        last_deviation_year = max(stock.deviation_years.tolist(), default=model.years[-1])
        autocorrelation = np.zeros(len(readings))
        if self._autocorrelation is not None:
            autocorrelation = self._at(copies, np.array(self._autocorrelation))
        return Starts(
            regime=regime,
            numbers=self._at(copies, stock.numbers[-1]),
            ssb=self._at(copies, stock.ssb),
            recruits=self._at(copies, stock.numbers[:-1, 0]),
            landed_by_fleet=landed * scale,
            discarded_by_fleet=discarded * scale,
            release_mortality=np.array(
                [self._release_mortality(copies, fleet) for fleet in model.stock.fleets]
            ),
            last_deviation_year=np.full(len(readings), last_deviation_year),
            sigma=np.array([one.sigma for one in readings]),
            autocorrelation=autocorrelation,
            landings_current=self._current_landings(copies),
            **{
                name: np.array([getattr(one.status, name) for one in readings])
                for name in ("f_current", "f_reference", "ssb_reference", "msst")
            },
        )

    def _at(self, copies: Floats, places: Integers) -> Floats:
        return copies[np.searchsorted(self._places, places)]

    def _fished(self, kind: str) -> list[tuple[CatchCells, Integers]]:
        catches = self._model.catches
        return [(one, one.f) for one in catches if one.kind == kind and one.f is not None]

    def _by_fleet(self, copies: Floats, kind: str) -> Floats:
        """The last year's selectivity at the recent geometric mean F, if the fleet still fishes."""
        fleets = list(self._model.stock.fleets)
        at_age = np.zeros((len(fleets), len(self._model.ages), copies.shape[-1]))
        for catch, f_cells in self._fished(kind):
            f = self._at(copies, f_cells[self._fishery])
            is_fished = self._model.start[f_cells[self._fishery]] > 0
            if is_fished[-1]:
                mean_f = np.exp(sum(np.log(f[is_fished])) / is_fished.sum())
                selectivity = self._at(copies, catch.selectivity[self._fishery][-1])
                at_age[fleets.index(catch.fleet)] = mean_f * selectivity
        return at_age

    def _current_landings(self, copies: Floats) -> Floats:
        mean_numbers = self._at(copies, self._model.population.mean_numbers[self._recent])
        landed = np.zeros_like(mean_numbers)
        for catch, f_cells in self._fished("landings"):
            f, selectivity, weight = (
                self._at(copies, places[self._recent])
                for places in (f_cells[:, None], catch.selectivity, catch.weight)
            )
            landed += mean_numbers * f * selectivity * weight
        # Added row by row, so that the rounding does not depend on the size of the batch.
        return np.asarray(sum(landed.reshape(-1, landed.shape[-1])) / len(landed))

    def _release_mortality(self, copies: Floats, fleet: str) -> Floats:
        """Dead over released fish, in the fleet's last year with discards."""
        if fleet not in self._discards:
            return np.full(copies.shape[-1], np.nan)
        series = self._discards[fleet]
        released = self._at(copies, series.given[series.data.years == series.years[-1]])
        return np.asarray(self._at(copies, series.observed[-1]) / sum(released))


def start_of(state: State) -> Starts:
    reader = StartReader(state.model)
    return reader.starts([reader.read(state, state.status)])


def outlook_of(model: Model, seed: int) -> Outlook:
    stock, years = model.stock, model.years
    recruit_years = model.population.deviation_years
    if span := stock.reference_points.spr_recruit_years:
        recruit_years = years[(years >= span[0]) & (years <= span[1])]
    return Outlook(
        first_year=int(years[-1]) + 1,
        ages=model.ages,
        lag_years=model.population.lag_years,
        fleets=list(stock.fleets),
        recruit_years=recruit_years if recruit_years.size else years,
        units=model.units,
        reference_points=stock.reference_points,
        settings=stock.projections,
        seed=seed,
    )
