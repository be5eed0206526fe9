"""Settings as YAML for a person to read: short sections on one line, and comments in place."""

import io
import textwrap
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.representer import RoundTripRepresenter, SafeRepresenter

from otolith.exchange.bam.importing.trees import Place, Tree

_WIDTH = 100
_INDENT = 2
_LARGEST_PLAIN_NUMBER = 1e7


class _Representer(RoundTripRepresenter):
    """Writes `null` in full, where ruamel would leave a blank that looks like an oversight."""


_Representer.add_representer(type(None), SafeRepresenter.represent_none)


def yaml_text(tree: Tree, heading: list[str], comments: Mapping[Place, list[str]]) -> str:
    """`comments` go above their setting, or above the nearest key that has a line of its own."""
    by_key: dict[Place, list[str]] = {}
    for place, texts in comments.items():
        noted = by_key.setdefault(_nearest_key(tree, place), [])
        noted.extend(text for text in texts if text not in noted)
    yaml = YAML()
    yaml.Representer = _Representer
    yaml.width = _WIDTH
    yaml.indent(mapping=_INDENT, sequence=2 * _INDENT, offset=_INDENT)
    blocks = ["".join(f"# {line}\n" for text in heading for line in _wrapped(text, 0))]
    for key, value in tree.items():
        stream = io.StringIO()
        yaml.dump(_styled({key: value}, (), by_key), stream)
        blocks.append("".join(f"{line.rstrip()}\n" for line in stream.getvalue().splitlines()))
    text = blocks[0]
    for before, block in pairwise(blocks):
        are_lines = before.count("\n") == block.count("\n") == 1
        text += block if are_lines else f"\n{block}"
    return text


def _nearest_key(tree: Any, place: Place) -> Place:
    for depth, key in enumerate(place):
        if not isinstance(tree, dict) or key not in tree:
            return place[:depth]
        tree = tree[key]
    return place


def _wrapped(text: str, indent: int) -> list[str]:
    return textwrap.wrap(text, _WIDTH - indent - 2, break_long_words=False)


def _styled(value: Any, place: Place, comments: Mapping[Place, list[str]]) -> Any:
    if isinstance(value, float):
        is_whole = value.is_integer() and abs(value) < _LARGEST_PLAIN_NUMBER
        return int(value) if is_whole else float(f"{value:.12g}")
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap({key: _styled(value[key], (*place, key), comments) for key in value})
        indent = _INDENT * len(place)
        for key in value:
            lines = [line for t in comments.get((*place, key), []) for line in _wrapped(t, indent)]
            if lines:
                node.yaml_set_comment_before_after_key(key, "\n".join(lines), indent)
    elif isinstance(value, list):
        node = CommentedSeq(_styled(each, (*place, at), comments) for at, each in enumerate(value))
    else:
        return value
    if _is_one_line(node, place, comments):
        node.fa.set_flow_style()
    return node


def _is_one_line(node: Any, place: Place, comments: Mapping[Place, list[str]]) -> bool:
    if not place or any(noted[:-1][: len(place)] == place for noted in comments):
        return False
    if isinstance(node, list) and not any(isinstance(entry, dict) for entry in node):
        return True
    return _INDENT * len(place) + len(str(place[-1])) + _flow_length(node) <= _WIDTH


def _flow_length(node: Any) -> int:
    if isinstance(node, dict):
        return sum(len(str(key)) + 4 + _flow_length(value) for key, value in node.items())
    if isinstance(node, list):
        return sum(2 + _flow_length(entry) for entry in node)
    return len(str(node))
