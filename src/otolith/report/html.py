"""Blocks as one HTML file that needs no other."""

import base64
import re
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes

from otolith.report.blocks import Sections
from otolith.report.drawing import as_svg
from otolith.report.files import write_whole


@dataclass(frozen=True)
class Page:
    title: str
    about: str
    description: str
    sections: Sections


def write_page(page: Page, path: Path, remedy: str) -> None:
    """Call it within the `house_style` in which the figures were made."""
    templates = Environment(
        loader=PackageLoader("otolith.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"image_address": _image_address, "anchor": anchor}
    templates.globals["next_figure"] = count(1).__next__
    write_whole(templates.get_template("report.html").render(page=page).encode(), path, remedy)


def _image_address(axes: Axes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(as_svg(axes)).decode()


def anchor(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower())
