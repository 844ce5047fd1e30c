"""A DXF document, with layers made as they are named and users' text kept as text."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ezdxf import units, zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from keyjoint.drawing.sketch import Point

# Colours, by AutoCAD's index.
RED, GREEN, CYAN, BLUE, MAGENTA, INK, GREY, ORANGE = 1, 94, 4, 150, 6, 7, 8, 30

_PREFIX, _LONGEST_TEXT = "KJ-", 250
_FONT = "keyjoint"


class Paper:
    def __init__(self) -> None:
        self.document = new("R2018", units=units.MM)
        self.document.styles.add(_FONT, font="arial.ttf")
        self.document.linetypes.add("DASHED", [30.0, 20.0, -10.0], description="Dashed")
        self.document.dimstyles.add(_FONT, dxfattribs={"dimtxsty": _FONT, "dimlfac": 1, "dimdec": 1, "dimzin": 8})
        self.space = self.document.modelspace()
        self._low, self._high = [float("inf")] * 2, [float("-inf")] * 2

    def layer(self, name: str, colour: int = INK, is_on: bool = True, linetype: str = "Continuous") -> str:
        if (name := _PREFIX + name) not in self.document.layers:
            added = self.document.layers.add(name, color=colour, linetype=linetype)
            if not is_on:
                added.off()
        return name

    def path(self, corners: Iterable[Point], layer: str, is_closed: bool = False, **looks: Any) -> None:
        corners = list(corners)
        self._extend(corners)
        self.space.add_lwpolyline(corners, format="xy", close=is_closed, dxfattribs={"layer": layer, **looks})

    def circle(self, centre: Point, radius: float, layer: str, z: float = 0) -> None:
        self._extend([centre])
        self.space.add_circle((*centre, z), radius, dxfattribs={"layer": layer})

    def text(
        self, words: str, at: Point, height: float, layer: str, is_centred: bool = False, turn: float = 0, z: float = 0
    ) -> None:
        self._extend([at, (at[0] + (0 if is_centred else 0.7 * height * len(words)), at[1] + height)])
        added = self.space.add_text(
            _plain(words), height=height, rotation=turn, dxfattribs={"layer": layer, "style": _FONT}
        )
        added.set_placement(
            (*at, z), align=TextEntityAlignment.MIDDLE_CENTER if is_centred else TextEntityAlignment.LEFT
        )

    def dimension(self, start: Point, end: Point, on_line: Point, height: float, layer: str) -> None:
        """Along either axis. CAD measures it for itself."""
        self._extend([on_line])
        sizes = {"dimtxt": height, "dimtsz": height / 4, "dimgap": height / 3, "dimexe": height / 3, "dimexo": 0}
        looks = sizes | {"dimasz": height / 2, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimdsep": ord(".")}
        angle = 0 if start[1] == end[1] else 90
        self.space.add_linear_dim(
            on_line, start, end, angle=angle, dimstyle=_FONT, override=looks, dxfattribs={"layer": layer}
        ).render()

    def save(self, path: Path) -> None:
        zoom.window(self.space, self._low, self._high)
        self.document.saveas(path)

    def _extend(self, points: Iterable[Point]) -> None:
        for axis, values in enumerate(zip(*points, strict=True)):
            self._low[axis], self._high[axis] = min(self._low[axis], *values), max(self._high[axis], *values)


def layer_part(label: str, taken: set[str]) -> str:
    """A user's label as a part of a layer's name, which differs from those `taken` by more than case."""
    stem = re.sub(r"[^\w+]+", "_", label)[:60].strip("_").upper() or "PLAN"
    names = (stem, *(f"{stem}_{number}" for number in range(2, len(taken) + 2)))
    taken.add(name := next(each for each in names if each not in taken))
    return name


def _plain(words: str) -> str:
    """CAD reads %%c as a sign, %< as a field, ^ as a control character and \\U+ as a letter."""
    shown = "".join(letter if letter.isprintable() else " " for letter in words[:_LONGEST_TEXT])
    return re.sub(r"%(?=[%<])|\\(?=[UM]\+)", "\\g<0>\u200b", shown).replace("^", "^ ")
