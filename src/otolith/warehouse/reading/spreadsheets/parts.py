"""What the formats share."""

import posixpath
import zipfile
from dataclasses import dataclass, field
from datetime import date
from xml.etree import ElementTree

ERROR_BY_CODE = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
"""In the binary formats."""
SOME_ERROR = "#ERROR!"


@dataclass
class SheetFacts:
    day_zero: date
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column from 0, the errors and the formulas with no stored value."""
    extent: tuple[int, int] = (0, 0)
    """The rows and columns up to the last that holds a value, where the format needs a limit."""
    packed_bytes: int = 0


def local(name: str) -> str:
    """An XML name without its namespace or prefix."""
    return name.rpartition("}")[2].rpartition(":")[2]


def part_named(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    """Some programs write the names of a workbook's parts in another case, or with backslashes."""
    parts = {each.filename.lower().replace("\\", "/"): each for each in archive.infolist()}
    return parts[name.lower()]


def related_part(archive: zipfile.ZipFile, workbook: str, identifier: str) -> zipfile.ZipInfo:
    relations = ElementTree.fromstring(
        archive.read(part_named(archive, f"xl/_rels/{workbook}.rels"))
    )
    target = {each.get("Id"): each.get("Target", "") for each in relations}[identifier]
    path = target if target.startswith(("/", "xl/")) else posixpath.join("xl", target)
    return part_named(archive, posixpath.normpath(path).lstrip("/"))
