"""What the benchmarks share: a stopwatch, and tables to paste into the docs."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def cpu_seconds(work: Callable[[], T]) -> tuple[float, T]:
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def least_cpu_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several tries, which is the least disturbed by other programs."""
    return min(cpu_seconds(work)[0] for _ in range(repeats))


def markdown_row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def markdown_table(*headings: str) -> str:
    """The head of a table whose first column holds names and whose others hold numbers."""
    return f"{markdown_row(*headings)}\n|---|{'--:|' * (len(headings) - 1)}"
