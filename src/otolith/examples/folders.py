"""New stock folders: a copy of an example, or the starter."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from otolith.schemas.errors import InputError, suggest
from otolith.stock_file import stock_file_schema
from otolith.stock_file.upgrading import SCHEMA_FILE

_STOCK_FILE = "stock.yaml"
_SIMULATED = "simulated"
_STARTER = Path(__file__).with_name("starter")
_HERE = Path(__file__).parent


def examples() -> dict[str, Path]:
    """Their folders by name. A wheel has them within the package, and a checkout at its top."""
    in_wheel = _HERE / "published"
    root = in_wheel if in_wheel.is_dir() else _HERE.parents[2] / "examples"
    return {file.parent.name: file.parent for file in sorted(root.glob(f"*/{_STOCK_FILE}"))}


def create_stock_folder(folder: Path, example: str | None = None) -> Path:
    """Write a stock file, its data and an editor's schema into `folder`.

    `example` is `simulated` or a published stock; without it, the small starter is written.
    Returns the stock file's path. If any of the files exists already, nothing is written and
    `InputError` is raised.
    """
    files = _starter_files(folder) if example is None else _example_files(example)
    schema_line = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
    files[_STOCK_FILE] = schema_line.encode() + files[_STOCK_FILE]
    files[SCHEMA_FILE] = json.dumps(stock_file_schema(), indent=1).encode()
    try:
        if taken := [name for name in (_STOCK_FILE, *files) if (folder / name).exists()]:
            raise InputError(f"{folder / taken[0]} exists already. Name a new folder.")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("xb") as file:
                file.write(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Name another.") from None
    return folder / _STOCK_FILE


def _starter_files(folder: Path) -> dict[str, bytes]:
    files = _files_in(_STARTER)
    # A JSON string is also a YAML one, whatever the folder is called.
    name = json.dumps(folder.resolve().name, ensure_ascii=False)
    files[_STOCK_FILE] = files[_STOCK_FILE].replace(b"name: starter", f"name: {name}".encode())
    return files


def _example_files(example: str) -> dict[str, bytes]:
    if example == _SIMULATED:
        from otolith.examples.simulated import write_simulated

        with TemporaryDirectory(prefix="otolith-") as scratch:
            write_simulated(Path(scratch))
            return _files_in(Path(scratch))
    folders = examples()
    if example not in folders:
        hint = suggest(example, [*folders, _SIMULATED])
        raise InputError(f"There is no example '{example}'. {hint}")
    return _files_in(folders[example])


def _files_in(folder: Path) -> dict[str, bytes]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
