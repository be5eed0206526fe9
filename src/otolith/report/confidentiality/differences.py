"""What is public of each kind of difference between two runs, for the page of `otolith diff`."""

import re
from collections.abc import Sequence

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.settings import SAFE_KEYS, is_public_setting, public_path

# Names, checksums, versions and numbers of records.
_SAFE_KINDS = ("file", "software")
_WITHOUT_AMOUNTS = re.compile(
    r"added|removed|revised"
    r"( in \d+ years of \d{4}-\d{4}| in \d{4}\b|, from [\d,]+ records to [\d,]+)?"
)
_CHANGED = "changed"
_WITHHELD = " (the details may be confidential)"


def public_difference(
    kind: str, name: str, detail: str, runs: Sequence[Confidential]
) -> tuple[str, str, str]:
    """What is confidential in either run is withheld."""
    if kind in _SAFE_KINDS:
        return kind, name, detail
    if kind == "data":
        return kind, name, _of_series(name, detail, runs)
    if kind == "setting":
        return kind, *_of_setting(name, detail, runs)
    return kind, "withheld", _CHANGED + _WITHHELD


def _of_series(name: str, detail: str, runs: Sequence[Confidential]) -> str:
    """The change in a total, with the years that both reports show, gives those that they hide."""
    if runs and not any(run.is_hidden_series(name) for run in runs):
        return detail
    found = _WITHOUT_AMOUNTS.match(detail)
    safe = found[0] if found else _CHANGED
    return safe if safe == detail else safe + _WITHHELD


def _of_setting(name: str, detail: str, runs: Sequence[Confidential]) -> tuple[str, str]:
    path = name.split(".")
    if not all(is_public_setting(path, run) for run in runs):
        return min((public_path(name, run) for run in runs), key=len), _CHANGED + _WITHHELD
    # A value can be a whole list or section, with keys of its own.
    keys = re.findall(r'"([^"]+)":', detail)
    is_safe = runs and all(
        not run
        or (
            (path[0] not in SAFE_KEYS or len(path) > 2)
            and all(is_public_setting([*path, key], run) for key in keys)
        )
        for run in runs
    )
    return name, detail if is_safe or detail in ("added", "removed") else _CHANGED + _WITHHELD
