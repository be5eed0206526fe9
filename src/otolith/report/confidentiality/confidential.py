"""What is confidential in one run: its sources, its suppressed cells, and the names of these."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Self

from otolith.report.confidentiality.sources import BEHIND_A_CATCH, PUBLIC, TRIPS
from otolith.schemas.provenance import USED_DELIVERIES
from otolith.schemas.results.data import CONFIDENTIAL_CELLS
from otolith.schemas.results.estimation import STANDARDISED_INDICES
from otolith.warehouse.runs.stored_run import Row, StoredRun

FEWEST_PARTIES = 3
_CATCHES = ("landings", "discards")


@dataclass(frozen=True)
class Confidential:
    """What must be withheld from one run's public pages. It is false if nothing must."""

    settings: Row
    """The stock file as it was run."""
    sources: frozenset[str] = frozenset()
    """Those of the run's sources that are not public."""
    cells: Sequence[Row] = ()
    """As rows of `results.confidential_cells`."""
    files: Sequence[Row] = ()
    """The run's rows of `results.deliveries`."""

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        """Work it out from the sources that `run` read and the cells that it marked.

        It uses only what every release has stored, so that an old run is protected like a new one.
        """
        files, data = run.table(USED_DELIVERIES.name), dict(run.settings["data"])
        held = {*data.pop("ingested", ()), *filter(data.get, data)}
        held |= {file["source"] for file in files}
        indices = run.table(STANDARDISED_INDICES.name)
        steps = run.settings.get("standardisation", {}).get("from_trips", {})
        if not any(row["vessels"] and steps[row["fleet"]]["source"] == TRIPS for row in indices):
            held.discard(TRIPS)
        return cls(run.settings, frozenset(held - PUBLIC), confidential_cells(run), files)

    def __bool__(self) -> bool:
        return bool(self.sources or self.cells)

    @cached_property
    def data_sets(self) -> set[str]:
        """Those with a suppressed cell."""
        return {cell["data_set"] for cell in self.cells}

    @cached_property
    def catch_years(self) -> set[int]:
        """The years in which any fleet's landings or discards are suppressed."""
        return {cell["year"] for cell in self.cells if cell["data_set"].startswith(_CATCHES)}

    @property
    def hides_yields(self) -> bool:
        """Whether a production model would take suppressed landings as its yields."""
        data = self.settings["data"]
        has_own = data.get("yields") or "yields" in data.get("ingested", ())
        return bool(self.catch_years) and not has_own

    @property
    def hides_current_catch(self) -> bool:
        """Whether a suppressed catch is among the few that set the fleets' projected shares."""
        first = self.settings["years"][1] - self.settings["reference_points"]["current_years"] + 1
        return any(year >= first for year in self.catch_years)

    @property
    def owners(self) -> list[str]:
        """The names of the fleets and surveys."""
        return [*self.settings["fleets"], *self.settings.get("surveys", ())]

    @property
    def fleets(self) -> list[str]:
        """Those whose landings may be summed from confidential records."""
        return [
            fleet
            for fleet, kind, behind in self._catches()
            if kind == "landings" and behind & self.sources
        ]

    def is_open_source(self, source: str) -> bool:
        """Whether it is public, and holds no part of a suppressed catch."""
        return source in self._open_sources

    def is_open_file(self, file: str) -> bool:
        sources = [entry["source"] for entry in self.files if entry["file"] == file]
        return bool(sources) and all(map(self.is_open_source, sources))

    def is_open_series(self, name: str) -> bool:
        """Whether a name such as `handline landings` is of a series with no suppressed year."""
        kinds = (*_CATCHES, "index", "ages", "lengths")
        known = (f"{owner} {kind}" for owner in self.owners for kind in kinds)
        return any(_starts(name, one) for one in known) and not self.is_hidden_series(name)

    def is_hidden_series(self, name: str) -> bool:
        return any(_starts(name, _in_words(data_set)) for data_set in self.data_sets)

    @cached_property
    def _open_sources(self) -> frozenset[str]:
        closed = set(self.sources)
        for fleet, kind, behind in self._catches():
            if f"{kind}.{fleet}" in self.data_sets:
                closed |= behind
        return (PUBLIC | {TRIPS}) - closed

    def _catches(self) -> Iterator[tuple[str, str, frozenset[str]]]:
        """Each series' fleet and kind, and the sources that it can be made from."""
        for fleet, settings in self.settings["fleets"].items():
            for kind in filter(settings.get, _CATCHES):
                yield (
                    fleet,
                    kind,
                    BEHIND_A_CATCH.get(settings[kind]["source"], PUBLIC | self.sources),
                )


def _starts(name: str, words: str) -> bool:
    return f"{name} ".startswith(f"{words} ")


def _in_words(data_set: str) -> str:
    """As warnings name it, such as `handline landings ages` for `age_composition.handline`."""
    kind, _, owner = data_set.partition(".")
    if not kind.endswith("_composition"):
        return f"{owner} {kind}"
    fleet, _, catch = owner.partition(".")
    return f"{fleet} {catch or 'landings'} {kind.removesuffix('_composition')}s"


def confidential_cells(run: StoredRun) -> list[Row]:
    """The years of each data set that the public page of `run` must not show.

    To the stored rows of `results.confidential_cells` it adds, in the same form, those that only
    the report knows of: releases by proxy, index years with too few vessels, and indices merged
    from these.
    """
    cells = run.table(CONFIDENTIAL_CELLS.name)
    cells += [*proxy_cells(run.settings, cells), *_index_cells(run)]
    # In the stock file's order, since an index can be merged from one that was merged before it.
    for name, merging in run.settings.get("standardisation", {}).get("merged", {}).items():
        parts = {f"index.{part}" for part in merging["indices"]}
        years = sorted({cell["year"] for cell in cells if cell["data_set"] in parts})
        cells += [{"data_set": f"index.{name}", "year": one, "reason": "derived"} for one in years]
    return cells


def proxy_cells(settings: Row, cells: Sequence[Row]) -> Iterator[Row]:
    """Headboat releases by proxy are their landings times a ratio, which later years scale."""
    proxy = (settings.get("records") or {}).get("recreational", {}).get("headboat_releases")
    reasons = {(cell["data_set"], cell["year"]): cell["reason"] for cell in cells}
    for fleet, own in settings["fleets"].items() if proxy else ():
        if not own["discards"] or own["discards"]["source"] != "recreational":
            continue
        modes = own["discards"]["modes"] or (own["landings"] or {}).get("modes")
        if modes and "headboat" not in modes:
            continue
        discards, scaling = f"discards.{fleet}", _years(proxy["scaled_over"])
        is_scale_hidden = any(reasons.get((discards, year)) == "few" for year in scaling)
        for year in _years(proxy["years"]):
            is_telling = is_scale_hidden or (f"landings.{fleet}", year) in reasons
            if is_telling and (discards, year) not in reasons:
                yield {"data_set": discards, "year": year, "reason": "derived"}


def _years(span: Sequence[int] | None) -> range:
    return range(span[0], span[1] + 1) if span else range(0)


def _index_cells(run: StoredRun) -> Iterator[Row]:
    for name, found in groupby(run.table(STANDARDISED_INDICES.name), lambda row: row["fleet"]):
        years = sorted(found, key=lambda row: row["vessels"] or float("inf"))
        thin = sum(0 < (row["vessels"] or 0) < FEWEST_PARTIES for row in years)
        # An index has a mean of 1, which gives away a single hidden year.
        for place, row in enumerate(years[: 2 if thin == 1 else thin]):
            reason = "few" if place < thin else "derived"
            yield {"data_set": f"index.{name}", "year": row["year"], "reason": reason}
