"""The folders and back ends that a service works with."""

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
        from otolith.warehouse.lake import Lake

        if not (inbox.is_dir() or stocks.is_dir()):
            raise InputError(
                f"There is no folder {inbox} of deliveries, and no folder {stocks} of stocks. "
                "Make one, or name them with --inbox and --stocks."
            )
        return cls(inbox.resolve(), stocks.resolve(), str(Lake.at(lake)), workers, scheduler)

    def stock_folders(self) -> dict[str, Path]:
        patterns = [within + name for within in ("", "*/") for name in _STOCK_FILES]
        files = [file for pattern in patterns for file in self.stocks.glob(pattern)]
        folders = sorted(file.parent for file in files if file.is_file())
        return {folder.name: folder for folder in folders}

    def stock_folder(self, name: str) -> Path:
        """Only those of this service, whatever a caller of Prefect's API asks for."""
        folders = self.stock_folders()
        if name not in folders:
            raise InputError(f"{self.stocks} has no stock {name!r}. {suggest(name, folders)}")
        return folders[name]
