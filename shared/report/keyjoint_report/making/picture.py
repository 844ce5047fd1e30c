"""A detail's drawing as SVG. Each view has its own scale."""

from collections.abc import Iterator

from keyjoint.drawing import sketch
from keyjoint.drawing.panels import BLUE, GREY, INFILL, INK, PRECAST, Frame
from keyjoint.drawing.sketch import Area, Bar, Dimension, View
from keyjoint.drawing.svg import FONT, Child, element, line, page, text
from keyjoint_report.making.drawings import LETTER_WIDTH, Drawing, Layout, layout, size_in_words

_FILLS = {sketch.PRECAST: PRECAST, sketch.INFILL: INFILL, sketch.VOID: "white", sketch.STOPPER: GREY}
_TEXT, _MARGIN, _LEAST_WIDTH = 12.0, 10.0, 940.0  # in pixels


def drawing_svg(drawing: Drawing, font: str = FONT) -> str:
    """Views that fit stand side by side."""
    layouts = list(map(layout, drawing.views))
    sizes = [
        [_TEXT / each.text_height * size for size in (each.box.right - each.box.left, each.box.top - each.box.bottom)]
        for each in layouts
    ]
    width = max(_LEAST_WIDTH, *(across + 2 * _MARGIN for across, _ in sizes))
    groups, left, top, bottom = [], _MARGIN, _MARGIN, 0.0
    for view, laid, (across, up) in zip(drawing.views, layouts, sizes, strict=True):
        if left + across > width:
            left, top = _MARGIN, bottom + 2 * _MARGIN
        scale = _TEXT / laid.text_height
        frame = Frame(scale, (left - scale * laid.box.left, top + scale * laid.box.top))
        groups.append(element("g", _view(view, laid, frame)))
        left, bottom = left + across + 3 * _MARGIN, max(bottom, top + up)
    return page(width, bottom + _MARGIN, groups, title=drawing.title, font_family=font, font_size=1.1 * _TEXT, fill=INK)


def _view(view: View, laid: Layout, frame: Frame) -> Iterator[Child]:
    yield [frame.area(part.corners, _FILLS[part.layer]) for part in view.parts if isinstance(part, Area)]
    yield [_dimension(each, at, frame) for each, at in laid.dimensions]
    for bar in (part for part in view.parts if isinstance(part, Bar)):
        (x, y), size = frame.at(*bar.path[0]), max(bar.diameter * frame.scale, 1.5)
        dashes = "7 3" if bar.layer == sketch.HIDDEN_BARS else None
        yield (
            frame.path(bar.path, BLUE, size, stroke_dasharray=dashes)
            if len(bar.path) > 1
            else element("circle", cx=x, cy=y, r=max(size / 2, 1.5), fill=BLUE)
        )
    for label, level in laid.labels:
        (x, y), top = frame.at(*label.target), frame.at(0, level)[1]
        yield line(x, y, x, top - _TEXT / 2, stroke=INK, stroke_width=0.6), text(x + 4, top, label.words)
        yield element("circle", cx=x, cy=y, r=1.5)
    yield text(*frame.at(*laid.title), view.title, font_weight="bold")


def _dimension(dimension: Dimension, at: float, frame: Frame) -> Iterator[Child]:
    words, ends = size_in_words(dimension), (dimension.start, dimension.end)
    on_line = [frame.at(x, at) if dimension.is_along_x else frame.at(at, y) for x, y in ends]
    for end, (x, y) in zip(ends, on_line, strict=True):
        yield line(*frame.at(*end), x, y, stroke=GREY, stroke_width=0.4)
        yield line(x - 3, y + 3, x + 3, y - 3, stroke=INK, stroke_width=1)
    (x1, y1), (x2, y2) = on_line
    yield line(x1, y1, x2, y2, stroke=INK, stroke_width=0.6)
    room, length = dimension.size * frame.scale, LETTER_WIDTH * _TEXT * len(words) + 6
    turn = "" if dimension.is_along_x else " rotate(-90)"
    yield text(
        0 if room > length else (room + length) / 2,
        -4,
        words,
        text_anchor="middle",
        transform=f"translate({(x1 + x2) / 2:.1f} {(y1 + y2) / 2:.1f}){turn}",
    )
