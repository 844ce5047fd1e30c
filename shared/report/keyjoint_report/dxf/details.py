"""The details' drawings at full size, in rows from the top left corner."""

import math
from collections.abc import Sequence

from keyjoint.drawing import sketch
from keyjoint.drawing.sketch import Area, Bar, Point, View
from keyjoint_report.dxf.paper import BLUE, CYAN, GREEN, GREY, INK, MAGENTA, ORANGE, Paper
from keyjoint_report.making.drawings import Drawing, Layout, layout

_COLOURS = {sketch.PRECAST: INK, sketch.INFILL: ORANGE, sketch.VOID: GREY, sketch.STOPPER: MAGENTA, sketch.BARS: BLUE}
_WIDTH_OVER_HEIGHT = 4  # of a usual drawing
_CAPITALS = 0.72  # a DXF text's height is that of its capitals


def draw_details(paper: Paper, drawings: Sequence[Drawing], left: float, top: float) -> None:
    x, bottom, words = left, top, paper.layer("DETAIL-TEXT")
    in_a_row = math.ceil(math.sqrt(len(drawings) / _WIDTH_OVER_HEIGHT))
    for number, drawing in enumerate(drawings):
        if number % in_a_row == 0:
            x, top = left, bottom
        layouts = list(map(layout, drawing.views))
        size, start = max(each.text_height for each in layouts), x
        paper.text(drawing.title, (x, top - 2 * size), 1.5 * _CAPITALS * size, words)
        for place, caption in enumerate(drawing.captions):
            paper.text(caption, (x, top - (4 + 1.5 * place) * size), _CAPITALS * size, words)
        below = top - (5 + 1.5 * len(drawing.captions)) * size
        for view, laid in zip(drawing.views, layouts, strict=True):
            _draw_view(paper, view, laid, (x - laid.box.left, below - laid.box.top), _CAPITALS * laid.text_height)
            x += laid.box.right - laid.box.left + 3 * size
            bottom = min(bottom, below - laid.box.top + laid.box.bottom - 6 * size)
        x = max(x, start + 0.6 * size * max(map(len, drawing.captions))) + 6 * size


def _draw_view(paper: Paper, view: View, laid: Layout, origin: Point, height: float) -> None:
    def at(x: float, y: float) -> Point:
        return origin[0] + x, origin[1] + y

    for part in view.parts:
        if isinstance(part, Area):
            paper.path((at(*corner) for corner in part.corners), _layer(paper, part.layer), is_closed=True)
        elif isinstance(part, Bar) and len(part.path) == 1:
            paper.circle(at(*part.path[0]), part.diameter / 2, _layer(paper, part.layer))
        elif isinstance(part, Bar):
            paper.path((at(*point) for point in part.path), _layer(paper, part.layer), const_width=part.diameter)
    for each, line in laid.dimensions:
        on_line = at(each.start[0], line) if each.is_along_x else at(line, each.start[1])
        paper.dimension(at(*each.start), at(*each.end), on_line, height, paper.layer("DETAIL-DIMENSIONS", GREEN))
    words = paper.layer("DETAIL-TEXT")
    for label, level in laid.labels:
        paper.path([at(*label.target), at(label.target[0], level + height)], words)
        paper.text(label.words, at(label.target[0] + height / 2, level), height, words)
    paper.text(view.title, at(*laid.title), height, words)


def _layer(paper: Paper, name: str) -> str:
    if name == sketch.HIDDEN_BARS:
        return paper.layer("DETAIL-BARS-HIDDEN", CYAN, linetype="DASHED")
    return paper.layer(f"DETAIL-{name.upper()}", _COLOURS[name])
