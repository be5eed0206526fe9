"""Keeping short commands short."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class _NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("pandas is hidden while this command runs", name=name)


@contextmanager
def without_pandas() -> Iterator[None]:
    """Keep Arrow and DuckDB from importing pandas, which takes longer than a fit.

    Both import it merely to ask whether a value is a pandas object. This holds for the whole
    process, so it suits a command that needs pandas nowhere.
    """
    sys.meta_path.insert(0, _NoPandas())
    try:
        yield
    finally:
        allow_pandas()


def allow_pandas() -> None:
    """For a command that turns out to need it after all."""
    sys.meta_path[:] = [each for each in sys.meta_path if not isinstance(each, _NoPandas)]
