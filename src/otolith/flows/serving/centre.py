"""The folders and back ends that a service works with."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from otolith.schemas.errors import InputError, suggest

_STOCK_FILES = ("stock.yaml", "stock.yml")


@dataclass(frozen=True)
class Centre:
    """It holds no secret, since Prefect stores it as a flow's parameter."""

    inbox: Path
    stocks: Path
    lake: str
    workers: int | None = None
    scheduler: str | None = None

    @classmethod
    def checked(
        cls, inbox: Path, stocks: Path, lake: str, workers: int | None, scheduler: str | None
    ) -> "Centre":
        from otolith.warehouse.lake import lake_at

        if not (inbox.is_dir() or stocks.is_dir()):
            raise InputError(
                f"There is no folder {inbox} of deliveries, and no folder {stocks} of stocks. "
                "Make one, or name them with --inbox and --stocks."
            )
        return cls(inbox.resolve(), stocks.resolve(), str(lake_at(lake)), workers, scheduler)

    def stock_folders(self) -> dict[str, Path]:
        return {folder.name: folder for folder, found in self._search() if found is True}

    def closed_folders(self) -> dict[str, str]:
        """Those that may hold a stock and cannot be opened, and why."""
        return {
            folder.name: f"It cannot be opened: {found.strerror}. Check its permissions."
            for folder, found in self._search()
            if isinstance(found, OSError)
        }

    def _search(self) -> Iterator[tuple[Path, bool | OSError]]:
        """Whether each folder has a stock file. A glob would pass over those that are closed."""
        from otolith.warehouse.intake.inbox import SYSTEMS_FOLDERS

        try:
            within = sorted(self.stocks.iterdir()) if self.stocks.is_dir() else []
        except OSError as error:
            yield self.stocks, error
            return
        for folder in [self.stocks, *within]:
            try:
                yield folder, any((folder / name).is_file() for name in _STOCK_FILES)
            except OSError as error:
                if not folder.name.lower().startswith((".", *SYSTEMS_FOLDERS)):
                    yield folder, error

    def stock_folder(self, name: str) -> Path:
        """Only those of this service, whatever a caller of Prefect's API asks for."""
        folders = self.stock_folders()
        if name not in folders:
            raise InputError(f"{self.stocks} has no stock {name!r}. {suggest(name, folders)}")
        return folders[name]
