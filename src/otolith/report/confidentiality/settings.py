"""What is public of each part of the stock file."""

import io
import json
from collections.abc import Iterator, Sequence
from typing import Any

from ruamel.yaml import YAML, events

from otolith.report.confidentiality.confidential import Confidential
from otolith.report.confidentiality.texts import WITHHELD
from otolith.stock_file.document import Node, UnreadableError, parse_document
from otolith.warehouse.runs.stored_run import Row

# Names, codes, rules and biology. The description is written for the page.
SAFE_SECTIONS = frozenset(
    """
    format name description years ages units records natural_mortality natural_mortality_at_age
    weighting growth growth_curves length_weight whole_per_gutted length_bins spawning life_history
    recruitment initial fleets surveys fishing likelihoods standardisation production
    optimum reference_points ensemble projections retrospective diagnostics
    """.split()  # noqa: SIM905
)
# By section, the keys of its entries that are safe. A file's other options can name a dealer.
SAFE_KEYS = {
    "data": frozenset(
        {"file", "sheet", "encoding", "decimal", "date_order", "date_epoch", "columns"}
    ),
    "acknowledged": frozenset({"check", "subject", "years"}),
}
_STAND_IN = "withheld"
_NOTICE = "# Comments and what may be confidential are left out. --confidential shows them.\n"
_MOST_IN_A_LINE = 30


def is_public_setting(path: Sequence[str], confidential: Confidential) -> bool:
    """`path` need not reach a single value, and may leave out the places in lists."""
    if not confidential or not path:
        return True
    parts = ".".join(path).split(".")
    # Start values of yearly F are often the estimates of an earlier fit.
    if "log_f" in parts and confidential.catch_years:
        return False
    # These change other settings, by their paths.
    if parts[0] in ("diagnostics", "retrospective") and (
        within := next((n for n, part in enumerate(parts) if part in SAFE_KEYS), None)
    ):
        return is_public_setting(parts[within:], confidential)
    section, *keys = parts
    if section == "data" and keys:
        source, *keys = keys
        if source == "ingested" or confidential.is_open_source(source):
            return True
    if section in SAFE_KEYS:
        key = next((one for one in keys if not one.isdigit()), None)
        return key is None or key in SAFE_KEYS[section]
    return section in SAFE_SECTIONS


def public_path(path: str, confidential: Confidential) -> str:
    """Up to its first part that is withheld, since a user's own keys can follow that."""
    parts = path.split(".")
    depths = range(1, len(parts) + 1)
    ends = (depth for depth in depths if not is_public_setting(parts[:depth], confidential))
    return ".".join(parts[: next(ends, None)])


def public_run(run: Row, confidential: Confidential) -> Row:
    """A row of `results.runs`."""
    if not confidential:
        return run
    settings = _pruned(json.loads(run["settings"]), (), confidential)
    text = _listing(run["stock_text"], confidential)
    return run | {"settings": json.dumps(settings), "stock_text": text}


def public_member(member: Row, confidential: Confidential) -> Row:
    """A row of `results.members`."""
    if not (confidential and member["changes"]):
        return member
    return member | {
        "changes": json.dumps(_pruned(json.loads(member["changes"]), (), confidential))
    }


def _pruned(value: Any, path: tuple[str, ...], confidential: Confidential) -> Any:
    if not is_public_setting(path, confidential):
        return _STAND_IN
    if isinstance(value, dict):
        return {key: _pruned(each, (*path, key), confidential) for key, each in value.items()}
    if isinstance(value, list):
        return [_pruned(each, path, confidential) for each in value]
    return value


def _listing(text: str, confidential: Confidential) -> str:
    """The stock file, written again from its values."""
    try:
        root, _ = parse_document(text)
    except UnreadableError:
        return WITHHELD
    stream = (
        *(events.StreamStartEvent(), events.DocumentStartEvent()),
        *_events(root, (), confidential),
        *(events.DocumentEndEvent(), events.StreamEndEvent()),
    )
    writer, written = YAML(typ="safe", pure=True), io.StringIO()
    writer.width = 90
    writer.emit(stream, written)
    return _NOTICE + written.getvalue()


def _events(node: Node, path: tuple[str, ...], confidential: Confidential) -> Iterator[Any]:
    if not is_public_setting(path, confidential):
        yield _scalar(_STAND_IN)
    elif node.members is None:
        yield _scalar("null" if node.scalar is None else node.spelling)
    elif node.is_list:
        yield events.SequenceStartEvent(None, None, True, flow_style=node.height <= 1)
        for member in node.members.values():
            yield from _events(member, path, confidential)
        yield events.SequenceEndEvent()
    else:
        is_short = node.height <= 1 and sum(map(len, node.members)) <= _MOST_IN_A_LINE
        yield events.MappingStartEvent(None, None, True, flow_style=is_short and bool(path))
        for key, member in node.members.items():
            yield _scalar(key)
            yield from _events(member, (*path, key), confidential)
        yield events.MappingEndEvent()


def _scalar(spelling: str) -> Any:
    return events.ScalarEvent(None, None, (True, True, False), spelling)
