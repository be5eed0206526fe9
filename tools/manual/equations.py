"""A Markdown extension that turns the manual's LaTeX into MathML while the site is built.

Browsers draw MathML themselves, so the pages need no script and no font from elsewhere.
`pymdownx.arithmatex` has already found each `$...$` and `$$...$$`.
"""

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.treeprocessors import Treeprocessor

# After the inline patterns, at 20, among which arithmatex works.
_PRIORITY = 15
# The converter sets these as it does variables, so "ln x" would read as "lnx".
_FUNCTION = re.compile(r"<mi>(ln|exp)</mi>")
_SPACED = r'<mo lspace="0.15em" rspace="0.15em">\1</mo>'


def mathml(latex: str, *, is_displayed: bool) -> str:
    """`latex` as a `<math>` element: on a line of its own if `is_displayed`, else within the text.

    Raises ValueError for a command that the converter does not know, which it would print as typed.
    """
    converted = convert(latex, display="block" if is_displayed else "inline")
    if "\\" in converted:
        raise ValueError(f"This equation has a command that cannot be drawn: {latex}")
    return _FUNCTION.sub(_SPACED, converted)


class _Equations(Treeprocessor):
    def run(self, root: Element) -> None:
        for element in root.iterfind(".//*[@class='arithmatex']"):
            converted = mathml(element.text or "", is_displayed=element.tag == "div")
            element.text = self.md.htmlStash.store(converted)


class EquationsExtension(Extension):
    def extendMarkdown(self, md: Markdown) -> None:  # noqa: N802
        md.treeprocessors.register(_Equations(md), "equations", _PRIORITY)
