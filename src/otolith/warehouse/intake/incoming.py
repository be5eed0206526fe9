"""From what `otolith ingest` is given to deliveries."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from otolith.schemas.encodings import decode
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.sources import SOURCES, Source
from otolith.schemas.stock.data import FileOptions
from otolith.schemas.words import one_per_line, quoted
from otolith.stock_file.document import Mistake, Node, UnreadableError, parse_document
from otolith.stock_file.reader import MAX_BYTES
from otolith.warehouse.intake.deliveries import Delivery, check_options, matching_files
from otolith.warehouse.reading.problems import DataError

_IN_A_STOCK = "the file's entry in the stock file"


def any_source_named(name: str) -> Source:
    """The source that a user typed as `name`, in any case and with dashes or underscores."""
    key = name.lower().replace("-", "_")
    if key not in SOURCES:
        names = [each.replace("_", "-") for each in SOURCES]
        raise InputError(f"There is no source {quoted(name)}. {suggest(name.lower(), names)}")
    return SOURCES[key]


def source_named(name: str, stock: str | None) -> Source:
    """The source typed as `name`, if `stock` is given exactly when its records need one.

    Otherwise `InputError` says whether to add or omit --stock.
    """
    source = any_source_named(name)
    key = source.name
    if source.serves_all_stocks and stock is not None:
        raise InputError(f"Records of {key} name their species and serve all stocks. Omit --stock.")
    if not (source.serves_all_stocks or stock):
        raise InputError(f"A table of {key} is of one stock. Give its `name` with --stock.")
    return source


def incoming(
    source: Source, patterns: Sequence[str], options_file: str | None, calibration: str | None
) -> list[Delivery]:
    """A delivery of `source` for each file that `patterns` match from the current folder.

    `options_file` is YAML that says how to read them. `calibration` names that of MRIP's files,
    such as CHTS. The records are not read yet.
    """
    options = read_options(Path(options_file) if options_file else None, source)
    if calibration is not None:
        if not calibration.strip() or all(each.name != "calibration" for each in source.columns):
            raise InputError("--calibration takes a name, such as CHTS, for MRIP's files alone.")
        constants = options.constants | {"calibration": calibration.upper()}
        options = options.model_copy(update={"constants": constants})
    try:
        names = [name for each in patterns for name in matching_files(Path(), each, "FILE")]
    except SettingError as error:
        raise InputError(error.problem.replace("the stock folder", "this folder")) from None
    return [Delivery.of(source, Path(name), options, name, True) for name in dict.fromkeys(names)]


@contextmanager
def naming_the_options_file(name: str) -> Iterator[None]:
    """Have the remedies of a `DataError` within point to `name`, and not to a stock file.

    The readers speak of a file's entry in a stock file, which a delivery on its own has not.
    """
    try:
        yield
    except DataError as error:
        raise DataError(
            replace(each, remedy=each.remedy.replace(_IN_A_STOCK, name)) for each in error.problems
        ) from None


def read_options(path: Path | None, source: Source) -> FileOptions:
    if path is None:
        return FileOptions()
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: It is over {MAX_BYTES:,} bytes, too much for options.")
        root, mistakes = parse_document(decode(path.read_bytes()))
    except OSError as error:
        raise InputError(f"{path}: It cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{path}: It is not readable text. Save it as UTF-8.") from None
    except UnreadableError as error:
        mistakes = [error.mistake]
    if not mistakes:
        if (order := (root.members or {}).get("date_order")) and isinstance(order.scalar, str):
            order.scalar = order.scalar.lower()
        try:
            options = FileOptions.model_validate(root.value())
            check_options(options, source)
        except ValidationError as error:
            mistakes = list(_described(error, root))
        except SettingError as error:
            mistakes = [Mistake(root.nearest(error.path.split("."))[0].line, str(error))]
        else:
            return options
    raise InputError(
        one_per_line([f"{path}, line {each.line}: {each.message}" for each in mistakes])
    )


def _described(errors: ValidationError, root: Node) -> Iterator[Mistake]:
    for error in errors.errors(include_url=False):
        keys = [str(key) for key in error["loc"]]
        problem = f"{error['msg']}."
        if error["type"] == "extra_forbidden":
            problem = f"There is no such option. {suggest(keys[0], FileOptions.model_fields)}"
        yield Mistake(root.nearest(keys)[0].line, f"{'.'.join(keys)}: {problem}")
