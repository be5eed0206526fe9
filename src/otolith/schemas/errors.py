"""The errors that a user can mend, and the warning that a program is given."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in a user's files, settings or command. The message says where and what to do."""


class SettingError(InputError):
    """A mistake at one path of the stock file. Whoever read the file can add the line number."""

    def __init__(self, path: str, problem: str) -> None:
        """`path` is such as `growth.k`, and `problem` says what is wrong and what to do."""
        super().__init__(path, problem)
        self.path = path
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.path}: {self.problem}" if self.path else self.problem


class UnreachableError(InputError):
    """A server does not answer. Its address is wrong, or the fault will pass."""


class AssessmentWarning(UserWarning):
    """A doubt about a stock's data or results, which a program should not pass over."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices` to `word`, or else lists them."""
    valid = sorted(choices)
    nearest = get_close_matches(word, valid, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if not valid:
        return "There are none to choose from."
    listed = ", ".join(valid[:12]) + (", ..." if len(valid) > 12 else "")
    return f"Choose from: {listed}."
