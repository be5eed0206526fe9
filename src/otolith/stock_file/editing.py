"""Setting one key in a stock file's text, with every other character left as it was."""

import re
from collections.abc import Sequence

from otolith.stock_file.document import Node, parse_document

_LINE_END = re.compile(r"\r\n|\r|\n")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_INDENT = re.compile("[ \t\N{NO-BREAK SPACE}]*")


def with_setting(text: str, path: str, spelling: str) -> str:
    """The text with a single value at this path, which is added if the file lacks it.

    Aliases and other rare forms can defeat this, so the caller must read the result back.
    """
    keys, lines, (node, _) = path.split("."), _LINE.findall(text), parse_document(text)
    depth = 0
    while depth < len(keys) and keys[depth] in (node.members or {}):
        node, depth = (node.members or {})[keys[depth]], depth + 1
    missing, newline = keys[depth:], next(iter(_LINE_END.findall(text)), "\n")
    if node.members is None:
        lines[node.line - 1] = _with_value(
            lines[node.line - 1], keys[depth - 1], node, _nested(missing, spelling)
        )
        return "".join(lines)
    entry = f"{missing[0]}: {_nested(missing[1:], spelling)}"
    if node.brace:
        line, count = node.brace
        before, after = _split_after_brace(lines[line - 1], count)
        lines[line - 1] = f"{before}{entry}{', ' * bool(node.members)}{after}"
        return "".join(lines)
    first = min(member.line for member in node.members.values() if member.line >= node.line)
    indent = "".join(_INDENT.findall(lines[first - 1])[:1])
    # Right under the section's own key, so that a comment above its first key stays with that.
    lines.insert(node.line if depth else first - 1, f"{indent}{entry}{newline}")
    return "".join(lines)


def _nested(keys: Sequence[str], spelling: str) -> str:
    return f"{{{keys[0]}: {_nested(keys[1:], spelling)}}}" if keys else spelling


def _with_value(line: str, key: str, old: Node, value: str) -> str:
    written = rf"\s*[\"']?{re.escape(old.spelling)}[\"']?" if old.spelling else ""
    pattern = rf"(\b{re.escape(key)}[\"']?\s*:){written}"
    return re.sub(pattern, lambda found: f"{found[1]} {value}", line, count=1)


def _split_after_brace(line: str, count: int) -> tuple[str, str]:
    *before, after = line.split("{", count)
    return "{".join(before) + "{", after
