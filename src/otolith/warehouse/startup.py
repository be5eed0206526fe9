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
    finder = _NoPandas()
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
