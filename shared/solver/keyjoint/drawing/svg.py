"""SVG built from elements, so that users' text can never become markup.

    page(200, 100, element("rect", width=20, height=10, stroke_width=2), text(5, 30, mark), title="A key")

Looks come from presentation attributes alone: a picture works inline under a strict content security policy.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias
from xml.sax.saxutils import escape

FONT = "DejaVu Sans, Verdana, Arial, sans-serif"

_FORBIDDEN_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ACTIVE_TAGS = {"script", "style", "foreignObject"}

Value: TypeAlias = str | float | None
Child: TypeAlias = "Element | str | Iterable[Child] | None"


@dataclass(frozen=True)
class Element:
    """One element; `str()` gives its markup."""

    tag: str
    attributes: tuple[tuple[str, str], ...]
    children: tuple["Element | str", ...]

    def __str__(self) -> str:
        opening = self.tag + "".join(f' {name}="{_escaped(value)}"' for name, value in self.attributes)
        inside = "".join(_escaped(child) if isinstance(child, str) else str(child) for child in self.children)
        return f"<{opening}>{inside}</{self.tag}>" if inside else f"<{opening}/>"


def element(tag: str, /, *children: Child, **attributes: Value) -> Element:
    """An element. A string child is text, lists are flattened, and None is left out, as child or attribute.

    `stroke_width` is written `stroke-width`, and `class_` is written `class`.
    """
    if tag in _ACTIVE_TAGS or any(name == "style" or name.startswith("on") for name in attributes):
        raise ValueError(f"<{tag}>: scripts and styles are not allowed; use presentation attributes")
    written = tuple(
        (name.rstrip("_").replace("_", "-"), value if isinstance(value, str) else number(value))
        for name, value in attributes.items()
        if value is not None
    )
    return Element(tag, written, tuple(_flattened(children)))


def text(x: float, y: float, /, *content: Child, **attributes: Value) -> Element:
    return element("text", *content, x=x, y=y, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, /, **attributes: Value) -> Element:
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, **attributes)


def points(corners: Iterable[tuple[float, float]]) -> str:
    """The `points` attribute of a polyline or polygon."""
    return " ".join(f"{number(x)},{number(y)}" for x, y in corners)


def page(width: float, height: float, /, *children: Child, title: str, **attributes: Value) -> str:
    """A whole picture, fit for a file or for HTML. `title` is what a screen reader says."""
    defaults: dict[str, Value] = {
        "xmlns": "http://www.w3.org/2000/svg",
        "width": width,
        "height": height,
        "viewBox": f"0 0 {number(width)} {number(height)}",
        "role": "img",
        "font_family": FONT,
        "font_size": 12,
    }
    return str(element("svg", element("title", title), *children, **defaults | attributes))


def number(value: float) -> str:
    """A coordinate to a hundredth of a pixel."""
    if not math.isfinite(value):
        raise ValueError(f"{value} cannot be drawn")
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def _escaped(content: str) -> str:
    return escape(_FORBIDDEN_IN_XML.sub("", content), {'"': "&quot;"})


def _flattened(children: Iterable[Child]) -> Iterable[Element | str]:
    for child in children:
        if isinstance(child, Element | str):
            yield child
        elif child is not None:
            yield from _flattened(child)
