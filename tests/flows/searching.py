"""Looking for a confidential amount in what was published, in each form that it could take."""

import base64
import re
from contextlib import contextmanager
from dataclasses import dataclass, field
from html.parser import HTMLParser
from unittest.mock import patch
from xml.etree import ElementTree

import numpy as np
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from openpyxl import load_workbook

_NUMBER = re.compile(r"(?<![\w.])(\d{1,3}(?:,\d{3})+|\d+)(?:\.(\d+))?(?:e([-+]\d\d))?(%|k\b|M\b)?")
_SUFFIXES = {"": 1, "%": 0.01, "k": 1e3, "M": 1e6}
# A page has so many numbers that one of fewer digits means nothing without its fleet and year.
_TELLING_DIGITS, _FEWEST_DIGITS = 5, 3
_SAME = 1e-9


@dataclass(frozen=True)
class Secret:
    name: str
    owners: tuple[str, ...]
    """Words of which a passage about it would have one."""
    year: int
    amounts: tuple[float, ...] = ()
    """In each unit."""
    ratios: tuple[float, ...] = ()
    """To public numbers. They are so many that they count only beside the owner and year."""
    shape: tuple[float, ...] = ()
    """Neighbouring values, such as a composition's, which a figure may shift and stretch."""


@dataclass
class Output:
    """Passages of text, such as a table's row with its caption, and the arrays that were drawn."""

    passages: list[str] = field(default_factory=list)
    arrays: list[np.ndarray] = field(default_factory=list)

    def has_text(self, text):
        return any(text.casefold() in passage.casefold() for passage in self.passages)

    def sightings(self, secret):
        found = [passage for passage in self.passages if _is_printed(secret, passage)]
        return found + ["a figure's data" for array in self.arrays if _is_drawn(secret, array)]


def _is_printed(secret, passage):
    is_about = str(secret.year) in passage and any(word in passage for word in secret.owners)
    for whole, decimals, power, suffix in _NUMBER.findall(passage):
        if re.fullmatch(r"(19|20)\d\d", whole) and not decimals:
            continue
        digits = whole.replace(",", "") + decimals
        step = 10.0 ** (int(power or 0) - len(decimals)) * _SUFFIXES[suffix]
        value, shown = int(digits) * step, digits.lstrip("0")
        if not decimals and len(shown) > _FEWEST_DIGITS:  # Such as 203,000.
            zeros = min(len(shown) - len(shown.rstrip("0")), len(shown) - _FEWEST_DIGITS)
            step, shown = step * 10**zeros, shown[: len(shown) - zeros]
        if len(shown) >= (_FEWEST_DIGITS - (suffix == "%") if is_about else _TELLING_DIGITS):
            forms = (*secret.amounts, *(secret.ratios if is_about else ()))
            if any(abs(form - value) <= 0.5001 * step for form in forms):
                return True
    return False


def _is_drawn(secret, array):
    if any(np.isclose(array, amount, rtol=_SAME, atol=0).any() for amount in secret.amounts):
        return True
    if not secret.shape:
        return False
    drawn, wanted = _bends(array), _bends(np.array(secret.shape))
    return drawn.size >= wanted.size and any(
        np.allclose(run, wanted, rtol=1e-6, atol=0)
        for run in np.lib.stride_tricks.sliding_window_view(drawn, wanted.size)[
            np.isclose(drawn[: drawn.size - wanted.size + 1], wanted[0], rtol=1e-6, atol=0)
        ]
    )


def _bends(values):
    """The ratios of successive changes, which no change of scale or origin alters."""
    changes = np.diff(values[np.isfinite(values)])
    changes = changes[changes != 0]
    return changes[1:] / changes[:-1]


@contextmanager
def watching_figures():
    """By format, the text and data of each figure that is saved. Pixels are kept few."""
    outputs, save = {}, Figure.savefig

    def watched(figure, file, *, format, **options):
        save(figure, file, format=format, **options | {"dpi": 20})
        output = outputs.setdefault(format, Output())
        output.passages.append(" | ".join(text.get_text() for text in figure.findobj(Text)))
        output.arrays += [np.ma.filled(one, np.nan).astype(float).ravel() for one in _data(figure)]

    with patch.object(Figure, "savefig", watched):
        yield outputs


def _data(figure):
    for axes in figure.axes:
        for artist in axes.get_children():
            if isinstance(artist, Line2D):
                yield from artist.get_xydata().T
            elif isinstance(artist, Collection):
                yield from artist.get_offsets().T
                for path in artist.get_paths():
                    yield from path.vertices.T
            elif isinstance(artist, Patch):
                yield from artist.get_patch_transform().transform(artist.get_path().vertices).T
            elif isinstance(artist, AxesImage):
                yield artist.get_array()


class _Passages(HTMLParser):
    _ENDS = ("tr", "p", "li", "dd", "figure", "title", "h1", "h2", "h3", "summary", "pre")

    def __init__(self):
        super().__init__()
        self.passages, self._text, self._heading, self._summary = [], "", "", ""

    def handle_starttag(self, tag, attrs):
        self._text += "" if tag == "wbr" else " "
        for name, value in attrs:
            if name == "src":
                image = ElementTree.fromstring(base64.b64decode(value.partition(",")[2]))
                texts = (each.text or "" for each in image.iter() if each.tag.endswith("text"))
                self.passages.append(" | ".join(texts))
            else:
                self._text += f" {value} "

    def handle_data(self, data):
        self._text += data

    handle_comment = handle_data

    def handle_endtag(self, tag):
        if tag in self._ENDS:
            self.passages.append(f"{self._summary} {self._heading} {self._text}")
            if tag == "summary":
                self._summary = self._text
            elif tag == "tr" and not self._heading:
                self._heading = self._text
            self._text = ""
        elif tag == "table":
            self._heading = ""
        elif tag == "details":
            self._summary = ""


def page_output(path):
    parser = _Passages()
    parser.feed(path.read_text(encoding="utf-8") + "</p>")
    return Output(parser.passages)


def workbook_output(path):
    passages = []
    for sheet in load_workbook(path):
        rows = [" | ".join(str(cell) for cell in row if cell is not None) for row in sheet.values]
        passages += [" | ".join([*rows[:2], row]) for row in rows[2:] or [""]]
    return Output(passages)
