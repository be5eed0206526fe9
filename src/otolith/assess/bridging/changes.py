"""The changes from one assessment to another, and the assessments that lie between them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from otolith.assess.bridging.series import Series, describe_change, joined, split_by_series
from otolith.assess.bridging.settings import Path, SettingChanges
from otolith.schemas.inputs import Inputs
from otolith.schemas.stock import Stock
from otolith.schemas.stock.data import DiscardsData, LandingsData

_YEARS = ("years",)
_RECORDS = "records"
# These act through the inputs, or on results other than status and advice.
_NOT_IN_THE_FIT = frozenset(
    {"name", "description", "data", "records", "acknowledged", "diagnostics", "retrospective"}
)
_MAKE_A_SERIES = {"landings": LandingsData.model_fields, "discards": DiscardsData.model_fields}


class Version(NamedTuple):
    """An assessment's settings, and the inputs that its files give."""

    stock: Stock
    inputs: Inputs


@dataclass(frozen=True)
class Change:
    """One series, set of records or setting in which two assessments differ."""

    kind: Literal["data", "setting"]
    name: str
    detail: str
    place: Path
    """Changes whose places begin alike are the likeliest to need each other."""
    series: Series | None = None
    settings: tuple[Path, ...] = ()


class Changes:
    """The changes from the assessment `before` to that `after`.

    `listed` has every change, and `steps` those that can move status or advice, in order. Revised
    data come first, then any added years with their data, then the other settings.
    """

    def __init__(self, before: Version, after: Version) -> None:
        self._versions = before, after
        self._settings = SettingChanges(before.stock, after.stock)
        firsts, lasts = zip(before.stock.years, after.stock.years, strict=True)
        shared_years = range(max(firsts), min(lasts) + 1)
        self._rows, self._other_years = zip(
            *(split_by_series(one.inputs, shared_years) for one in self._versions), strict=True
        )
        data = [*self._series_changes(), *self._record_changes()]
        paths = sorted(self._settings.paths, key=lambda path: path != _YEARS)
        settings = [self._setting_change(path) for path in paths]
        with_data = {path for change in data for path in change.settings}
        self.listed = [*data, *settings]
        self.steps = data + [
            change
            for change, path in zip(settings, paths, strict=True)
            if path[0] not in _NOT_IN_THE_FIT and path not in with_data
        ]

    def applied(self, changes: Collection[Change]) -> Version:
        """The earlier assessment with these `changes`. Raises `InputError` if that is no stock."""
        paths = [path for change in changes for path in change.settings]
        revised = {change.series for change in changes}
        old, new = self._rows
        rows = [
            (series, row)
            for series in old | new
            for row in (new if series in revised else old).get(series, ())
        ]
        before, after = (one.inputs.records for one in self._versions)
        records = {
            name: source[name]
            for name in {*before, *after}
            if name in (source := after if Series(_RECORDS, (name,)) in revised else before)
        }
        inputs = joined([*rows, *self._other_years[_YEARS in paths]], records)
        return Version(self._settings.applied(paths), inputs)

    def _series_changes(self) -> Iterator[Change]:
        old, new = self._rows
        for series in old | new:
            before, after = old.get(series, []), new.get(series, [])
            if before != after:
                place = ("fleets", *series.key) if series.fleet else (series.table, *series.key)
                made_by = tuple(path for path in self._settings.paths if _makes(path, series))
                detail = describe_change(series, before, after)
                yield Change("data", series.name, detail, place, series, made_by)

    def _record_changes(self) -> Iterator[Change]:
        before, after = (one.inputs.records for one in self._versions)
        for name in sorted({*before, *after}):
            old, new = before.get(name), after.get(name)
            if old is None or new is None or not old.equals(new):
                counts = [0 if table is None else table.num_rows for table in (old, new)]
                series = Series(_RECORDS, (name,))
                detail = "revised, from {:,} records to {:,}".format(*counts)
                yield Change("data", name.replace("_", " "), detail, (_RECORDS, name), series)

    def _setting_change(self, path: Path) -> Change:
        detail = self._settings.describe(path)
        if path == _YEARS:
            detail += ", with the data of those years"
        place = ("fleets", *path[1:]) if path[0] == "surveys" else path
        return Change("setting", ".".join(path), detail, place, settings=(path,))


def _makes(path: Path, series: Series) -> bool:
    """Whether a setting, such as a fleet's gears, is among those that make this series."""
    if series.table != "removals" or path[:3] != ("fleets", *series.key) or len(path) < 4:
        return False
    return path[3] in _MAKE_A_SERIES[series.key[1]]
