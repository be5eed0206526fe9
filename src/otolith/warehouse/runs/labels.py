"""Labels on runs, such as `accepted`. Taking one off adds a row, so the history stays."""

import re
from datetime import UTC, datetime

from otolith.schemas.errors import InputError
from otolith.schemas.results.runs import LABELS
from otolith.warehouse.lake import Lake, append_results, querying
from otolith.warehouse.runs.stored_run import LATEST, StoredRun

# A run's id starts with a digit, and a colon follows a stock's name.
_LABEL = re.compile(r"[^\W\d][\w.-]{0,63}")


def label_run(lake: Lake, name: str, label: str, note: str | None, is_set: bool = True) -> str:
    """Put `label` on the run called `name` in `lake`, and return the run's id.

    Unless `is_set`, the label is taken off. Either adds a row with the time and `note`.
    """
    if not _LABEL.fullmatch(label) or label == LATEST:
        raise InputError(
            f"'{label}' cannot be a label. Start with a letter, use up to 64 letters, digits, dots "
            f"and dashes, and avoid '{LATEST}'."
        )
    with querying(lake) as reader:
        run = StoredRun(reader, name)
        if not is_set and label not in run.labels:
            raise InputError(f"Run {run.id} has no label '{label}'. `otolith runs` lists them.")
    now = datetime.now(UTC).replace(tzinfo=None)
    row = {"run_id": run.id, "label": label, "is_set": is_set, "changed_at": now, "note": note}
    append_results(lake, {LABELS: LABELS.from_rows([row])})
    return run.id
