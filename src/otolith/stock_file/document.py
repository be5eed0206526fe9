"""YAML text as plain values that remember their lines.

The values are built from the parser's events, so no tag can construct an object, and the limits
hold before any deep or repeated structure exists.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from otolith.schemas.stock.limits import MAX_NESTING, MAX_VALUES

_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")
_NULLS = ("", "~", "null", "Null", "NULL")
_STANDARD_TAG = "tag:yaml.org,2002:"


@dataclass(frozen=True)
class Mistake:
    """What is wrong at one line of a YAML file, and what to do. Lines count from 1."""

    line: int
    message: str


class UnreadableError(Exception):
    """A mistake after which a YAML file cannot be read any further."""

    def __init__(self, line: int, message: str) -> None:
        """Keep `line` and `message` as `mistake`, for the caller to add the file's name."""
        self.mistake = Mistake(line, message)


@dataclass
class Node:
    """A value in the file: a scalar, or the members of a mapping or list by key or position."""

    line: int
    scalar: Any = None
    spelling: str = ""
    members: dict[str, "Node"] | None = None
    is_list: bool = False
    size: int = 1
    height: int = 0
    # For a mapping within { }: the line of its opening brace, and which brace of that line it is.
    brace: tuple[int, int] | None = None

    def value(self) -> Any:
        """The plain scalar, list or dict, without its lines."""
        if self.members is None:
            return self.scalar
        values = {key: member.value() for key, member in self.members.items()}
        return list(values.values()) if self.is_list else values

    def nearest(self, path: list[str]) -> tuple["Node", bool]:
        """The last node along the keys of `path` that the file has, and whether it is the end."""
        node = self
        while path:
            # A key may itself hold dots, as the paths under `ensemble.draw` do.
            keys = (".".join(path[:count]) for count in range(1, len(path) + 1))
            members = node.members or {}
            found = next(((n, key) for n, key in enumerate(keys, 1) if key in members), None)
            if found is None:
                return node, False
            node, path = members[found[1]], path[found[0] :]
        return node, True


@dataclass
class _Builder:
    text: str
    stream: Iterator[Any]
    anchors: dict[str, Node] = field(default_factory=dict)
    mistakes: list[Mistake] = field(default_factory=list)

    def node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            node = self._alias(event.anchor, line)
        else:
            if event.tag and not event.tag.startswith(_STANDARD_TAG):
                raise UnreadableError(line, "Text that starts with ! needs quotes around it.")
            is_scalar = isinstance(event, events.ScalarEvent)
            node = _scalar(event, line) if is_scalar else self._collection(event, line, depth)
            if event.anchor:
                self.anchors[event.anchor] = node
        _check_nesting(depth + node.height, line)
        return node

    def _alias(self, name: str, line: int) -> Node:
        if name not in self.anchors:
            remedy = f"No &{name} is complete above this line. If * starts text, put it in quotes."
            raise UnreadableError(line, remedy)
        return Node(**vars(self.anchors[name]))

    def _collection(self, start: Any, line: int, depth: int) -> Node:
        _check_nesting(depth, line)
        members: dict[str, Node] = {}
        node = Node(line, members=members, is_list=isinstance(start, events.SequenceStartEvent))
        if start.flow_style and not node.is_list:
            end = start.end_mark
            node.brace = end.line + 1, self.text.count("{", end.index - end.column, end.index)
        while not isinstance(event := next(self.stream), events.CollectionEndEvent):
            member = self.node(event, depth + 1)
            if node.is_list:
                members[str(len(members))] = member
            else:
                member = self._add_keyed(members, member, depth)
            node.size += member.size
            node.height = max(node.height, member.height + 1)
            if node.size > MAX_VALUES:
                remedy = f"There are over {MAX_VALUES:,} values, aliases included. Use fewer."
                raise UnreadableError(member.line, remedy)
        if not node.is_list and "<<" in members:
            node.members = _merged(members.pop("<<")) | members
        return node

    def _add_keyed(self, members: dict[str, Node], key: Node, depth: int) -> Node:
        if key.members is not None:
            raise UnreadableError(key.line, "A key must be one word or number, with no brackets.")
        member = self.node(next(self.stream), depth + 1)
        member.line = key.line
        if earlier := members.get(key.spelling):
            message = f"{key.spelling!r} is given twice, here and on line {earlier.line}. Keep one."
            self.mistakes.append(Mistake(key.line, message))
        members[key.spelling] = member
        return member


def _check_nesting(depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        raise UnreadableError(line, f"Settings nest over {MAX_NESTING} deep. Check the brackets.")


def _merged(parents: Node) -> dict[str, Node]:
    """What `<<` brings in. Of several mappings, the first to give a key wins."""
    merged: dict[str, Node] = {}
    for parent in (parents.members or {}).values() if parents.is_list else [parents]:
        if parent.members is None or parent.is_list:
            raise UnreadableError(parents.line, "<< takes the alias of a section, such as *common.")
        merged = parent.members | merged
    return merged


def _scalar(event: Any, line: int) -> Node:
    """Words such as `true` and `no` stay text: the setting's own type decides what they are."""
    spelling: str = event.value
    node = Node(line, spelling, spelling)
    if event.style or event.tag == _STANDARD_TAG + "str":
        return node
    signed = spelling.replace("\N{MINUS SIGN}", "-")
    if spelling in _NULLS:
        node.scalar = None
    elif _INTEGER.fullmatch(signed):
        node.scalar = int(signed)
    elif _DECIMAL.fullmatch(signed):
        node.scalar = float(signed)
    return node


def _with_plain_spaces(text: str) -> str:
    """Tabs and no-break spaces as spaces, where their width cannot change the meaning."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\N{NO-BREAK SPACE}", " "))
    indents = {
        number: line[: len(line) - len(line.lstrip(" \t"))]
        for number, line in enumerate(lines, 1)
        if line.strip() and not line.lstrip().startswith("#")
    }
    tabbed = [number for number, indent in indents.items() if "\t" in indent]
    if tabbed and any(" " in indent for indent in indents.values()):
        raise UnreadableError(tabbed[0], "This line is indented with a tab. Use spaces throughout.")
    return "\n".join(lines).replace("\t", "  ")


def _syntax_mistake(error: YAMLError, text: str) -> UnreadableError:
    if isinstance(error, ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return UnreadableError(line, "There is a control character. Save the file as plain text.")
    if not isinstance(error, MarkedYAMLError):
        return UnreadableError(1, f"This is not YAML: {error}")
    line = error.problem_mark.line + 1
    if text.startswith("```", error.problem_mark.index):
        return UnreadableError(line, "``` marks code on a web page. Remove each line that has it.")
    began = error.context_mark.line + 1 if error.context_mark else line
    context = f" ({error.context}, from line {began})" if began != line else ""
    remedy = (
        "Check the indentation, that brackets and quotes close, and that a space follows each "
        "colon. Put text that holds a colon or a backslash in 'single quotes'."
    )
    return UnreadableError(line, f"This is not valid YAML: {error.problem}{context}. {remedy}")


def parse_document(text: str) -> tuple[Node, list[Mistake]]:
    """The values of the YAML `text` with their lines, and the mistakes that were read past.

    Bad syntax, a second document, or a top level that is not a mapping raises `UnreadableError`.
    """
    text = _with_plain_spaces(unicodedata.normalize("NFC", text))
    builder = _Builder(text, YAML(typ="safe", pure=True).parse(text))
    try:
        documents = [
            builder.node(next(builder.stream), 0)
            for event in builder.stream
            if isinstance(event, events.DocumentStartEvent)
        ]
    except YAMLError as error:
        raise _syntax_mistake(error, text) from None
    documents = [node for node in documents if node.members is not None or node.spelling]
    if len(documents) > 1:
        raise UnreadableError(documents[1].line, "A second document starts here. Remove the ---.")
    if not documents or documents[0].members is None or documents[0].is_list:
        raise UnreadableError(1, "There are no settings, such as `name: gag`, in this file.")
    return documents[0], builder.mistakes
