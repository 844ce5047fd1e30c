"""A section through one key, to scale, with its forces, its bars and the way it fails.

Lengths are in mm until `_View` places them: x from the root plane into the key, y from the root's unloaded edge.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from keyjoint.arrays import NEWTONS_PER_KN, Floats
from keyjoint.drawing.panels import BLUE, GREY, INFILL, INK, PRECAST, RED, WIDTH, Panel, Point, arrow
from keyjoint.drawing.svg import Child, Element, element, line, points, text
from keyjoint.joint_types.protocol import OneJoint
from keyjoint.joints import Joints
from keyjoint.judging.directions import VERTICAL, Direction
from keyjoint.methods import BY_NAME, CODES
from keyjoint.methods.variational.key import BROKEN, FULL, NO_SURFACE, strut_stresses, strut_surface
from keyjoint.options import CALIBRATED
from keyjoint.statics.failure_modes import KEY_MODES, PLAIN_DEPTH_LIMIT
from keyjoint.working.steps import printed

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 300, 44, 254
_LONGEST_BARS = 16
_MARGIN = 0.25  # of the root's height: the concrete that is drawn above and below the key


def draw_keys(one: OneJoint[Joints]) -> list[Panel]:
    """A section for each direction in which the keys are loaded."""
    return [
        Panel(_heading(one, each), _section(one, each), _BOTTOM + 52, list(_captions(one, each)))
        for each in one.directions
        if each.is_loaded
    ]


@dataclass(frozen=True)
class _Shape:
    height: float
    depth: float
    drop: float  # of each sloped face, over the depth
    seam: float

    @classmethod
    def of(cls, direction: Direction) -> "_Shape":
        joint = direction.turned
        height, depth = joint.height.item(), joint.depth.item()
        drop = min(depth * math.tan(math.radians(joint.face_angle.item())), height / 2)
        return cls(height, depth, drop, joint.seam_width.item())

    @property
    def key(self) -> list[Point]:
        """From C round to A."""
        return [(0, 0), (self.depth, self.drop), (self.depth, self.height - self.drop), (0, self.height)]

    @property
    def loaded_face(self) -> list[Point]:
        return self.key[2:]

    @property
    def left(self) -> float:
        return -(self.seam + self.depth + 0.15 * self.height) if self.seam else -0.5 * self.height

    @property
    def right(self) -> float:
        return self.depth + 0.2 * self.height


@dataclass(frozen=True)
class _View:
    """One scale for both axes. Under uplift the loaded face is at the bottom, as it is in the building."""

    shape: _Shape
    is_flipped: bool

    @property
    def scale(self) -> float:
        across = (_RIGHT - _LEFT) / (self.shape.right - self.shape.left)
        return min(across, (_BOTTOM - _TOP) / (self.shape.height * (1 + 2 * _MARGIN)))

    @property
    def down(self) -> int:
        """The sense of the shear on the page."""
        return -1 if self.is_flipped else 1

    def at(self, x: float, y: float) -> Point:
        middle = (self.shape.left + self.shape.right) / 2
        return (
            (_LEFT + _RIGHT) / 2 + (x - middle) * self.scale,
            (_TOP + _BOTTOM) / 2 - self.down * (y - self.shape.height / 2) * self.scale,
        )

    def through(self, tag: str, corners: list[Point], **looks: str | float) -> Element:
        return element(tag, points=points(self.at(*corner) for corner in corners), **{"fill": "none", **looks})


def _heading(one: OneJoint[Joints], direction: Direction) -> str:
    load = "Uplift" if direction.name == VERTICAL and direction.is_reversed else f"{direction.name.capitalize()} shear"
    if direction.mode is None:
        return f"{load}: not covered"
    mode = direction.mode.replace("_", " ")
    return f"{load}: the keys' limit is {mode}" if one.governing_check else f"{load}: {mode} governs"


def _captions(one: OneJoint[Joints], direction: Direction) -> Iterator[str]:
    mechanism, mode = direction.modes.key_shear.mechanism, direction.mode
    view = "Section" if direction.name == VERTICAL else "Plan"
    section = "round" if one.given.is_round.item() else "oval" if one.given.is_oval.item() else "rectangular"
    yield f"{view} through one {section} key, to scale, in mm."
    if mode is None:
        yield f"Red: the method covers a plain key only to a depth of {PLAIN_DEPTH_LIMIT:g} h."
    elif mode != "key_shear":
        is_sketch = mode not in ("inner_shear", "bearing") or (mode == "inner_shear" and not _inner_point(direction))
        yield f"{_red(is_sketch)}: {KEY_MODES[mode][0].lower()}{KEY_MODES[mode][1:]}"
    if direction.method == CALIBRATED and mode == "key_shear":
        is_sketch = not _strut_point(direction)
        yield f"{_red(is_sketch)}: tension crack AB and shear band BC, with the effective strengths."
    elif direction.method != CALIBRATED and direction.modes.is_solved.item():
        colour = "Red" if mode == "key_shear" else "Grey, key shear, which does not govern"
        surface = mechanism.surface.item()
        if surface == NO_SURFACE:
            yield "No surface ABC is in equilibrium: the key has no strength in key shear."
        elif surface == FULL:
            yield f"{colour}: the whole root slides, so B lies at A."
        else:
            angles = f", α = {mechanism.alpha_deg.item():.1f}°, β = {mechanism.beta_deg.item():.1f}°"
            shape = f"a = {mechanism.a.item():.2f}{angles if surface == BROKEN else ''}".replace(" = ", "\xa0=\xa0")
            yield f"{colour}: tension crack AB, shear band BC; {shape}."
    if one.options.method != (direction.method,):
        has_codes = any(name in CODES for name in one.options.method)
        contrast = ", not a code's" if has_codes else ""
        yield f"The failure drawn is the {BY_NAME[direction.method].title.lower()}'s{contrast}."


def _red(is_sketch: bool) -> str:
    return "Red, as a sketch" if is_sketch else "Red"


def _section(one: OneJoint[Joints], direction: Direction) -> list[Child]:
    view = _View(_Shape.of(direction), is_flipped=direction.name == VERTICAL and direction.is_reversed)
    return [
        _concrete(view),
        _bars_and_compression(view, one, direction),
        _surface(view, direction),
        _other_mode(view, direction),
        _shear(view, one, direction),
        _dimensions(view),
    ]


def _concrete(view: _View) -> Iterator[Element]:
    shape = view.shape
    low, high = -_MARGIN * shape.height, (1 + _MARGIN) * shape.height
    near = [(0, low), *shape.key, (0, high)]
    far = [(-shape.seam - x, y) for x, y in near[::-1]] if shape.seam else [(shape.left, high), (shape.left, low)]
    whole = [(shape.left, low), (shape.right, low), (shape.right, high), (shape.left, high)]
    yield view.through("polygon", whole, fill=PRECAST)
    yield view.through("polygon", near + far, fill=INFILL)
    for face in (near, far) if shape.seam else (near,):
        yield view.through("polyline", face, stroke=INK, stroke_width=1.2)
    for place, (name, fill) in enumerate((("infill", INFILL), ("precast", PRECAST))):
        x, y = WIDTH - 76, _BOTTOM + 2 + 15 * place
        yield element("rect", x=x, y=y, width=14, height=10, fill=fill, stroke=GREY, stroke_width=0.5)
        yield text(x + 19, y + 9, name, fill=GREY)


def _bars_and_compression(view: _View, one: OneJoint[Joints], direction: Direction) -> Iterator[Child]:
    shape, joint = view.shape, direction.turned
    edge = view.at(shape.right, 0)[0]
    labels: list[tuple[float, str, str]] = []
    levels = ((joint.upper_area.item(), joint.upper_level.item()), (joint.lower_area.item(), joint.lower_level.item()))
    for place, (area, level) in enumerate(levels):
        if area:
            ends = [(shape.left, level * shape.height), (shape.right, level * shape.height)]
            yield view.through("polyline", ends, stroke=BLUE, stroke_width=2.2)
            labels.append((view.at(*ends[0])[1], _bars_label(one, direction, place, area), BLUE))
    force_y = view.at(0, joint.compression_level.item() * shape.height)[1]
    if force := joint.compression.item() / NEWTONS_PER_KN:
        far, near = (edge + 30, force_y), (edge + 2, force_y)
        yield arrow(far, near, INK) if force > 0 else arrow(near, far, INK)
        labels.append((force_y, f"N = {printed(force)} kN", INK))
    # Labels at the same level are moved apart, evenly about it.
    labels.sort()
    placed: list[float] = []
    for y, _, _ in labels:
        placed.append(max(y, placed[-1] + 14) if placed else y)
    shift = (placed[-1] - labels[-1][0]) / 2 if labels else 0
    for y, (_, words, colour) in zip(placed, labels, strict=True):
        is_beside_arrow = force and abs(y - shift - force_y) < 12
        yield text(edge + (35 if is_beside_arrow else 6), y - shift + 4, words, fill=colour)


def _bars_label(one: OneJoint[Joints], direction: Direction, place: int, area: float) -> str:
    """The set as it was typed, where it is short and the level holds just that set."""
    joint = one.given
    typed = [(joint.upper_area.item(), "bars"), (joint.lower_area.item(), "lower_bars")]
    if direction.is_reversed and direction.turned.lower_area.item():
        typed.reverse()
    words = str(one.cells.get(typed[place][1], ""))
    return words if typed[place][0] == area and 0 < len(words) <= _LONGEST_BARS else f"bars {area:.1f} mm²"


def _surface(view: _View, direction: Direction) -> Iterator[Element]:
    mechanism, height = direction.modes.key_shear.mechanism, view.shape.height
    governs = direction.mode == "key_shear"
    if direction.method == CALIBRATED:
        if not governs:
            return
        inset, level = _strut_point(direction) or (0.0, height / 2)
    elif direction.modes.is_solved.item() and mechanism.surface.item() != NO_SURFACE:
        level = mechanism.a.item() * height
        inset = -level * mechanism.tan_beta.item()
    else:
        return
    colour = RED if governs else GREY
    corners = {"A": (0.0, height), "B": (inset, level), "C": (0.0, 0.0)}
    yield from _crack_and_band(view, corners["B"], colour, 1 if governs else 0.6)
    is_b_at_a = abs(height - level) * view.scale < 22
    for name, corner in corners.items():
        x, y = view.at(*corner)
        lift = {"A": -7, "B": 9 if is_b_at_a else -9, "C": 7}[name] * view.down
        yield element("circle", cx=x, cy=y, r=2.6, fill=colour)
        yield text(x - 6, y + 4 + lift, name, text_anchor="end", font_weight="bold", fill=colour)


def _crack_and_band(view: _View, b: Point, colour: str, weight: float) -> Iterator[Element]:
    yield view.through(
        "polyline", [(0, view.shape.height), b], stroke=colour, stroke_width=2 * weight, stroke_dasharray="5 3"
    )
    yield view.through("polyline", [b, (0, 0)], stroke=colour, stroke_width=4 * weight, stroke_linecap="round")


def _inner_point(direction: Direction) -> Point | None:
    """B of inner shear; None where there is no strength, or B falls outside the key."""
    keys, inner = direction.modes.keys, direction.modes.inner_shear
    return _b_of_strut(_Shape.of(direction), keys.fc, keys.ft, inner.clamping.force, inner.qc, leftmost=0)


def _strut_point(direction: Direction) -> Point | None:
    """B of the calibrated method's key shear, which may lie on either side of the root."""
    shear, shape = direction.solutions[CALIBRATED].key_shear, _Shape.of(direction)
    return _b_of_strut(shape, shear.fc, shear.ft, shear.force, shear.q, leftmost=shape.left)


def _b_of_strut(shape: _Shape, fc: Floats, ft: Floats, force: Floats, qc: Floats, leftmost: float) -> Point | None:
    if qc.item() <= 0 or force.item() <= 0:
        return None
    tan_beta, a = strut_surface(fc - ft, force, qc, *strut_stresses(fc, ft))
    x, y = -a.item() * tan_beta.item() * shape.height, a.item() * shape.height
    inset = shape.drop * max(x, 0) / shape.depth
    return (x, y) if leftmost <= x <= shape.depth and inset <= y <= shape.height - inset else None


def _other_mode(view: _View, direction: Direction) -> Iterator[Element]:
    shape, mode = view.shape, direction.mode
    height, depth = shape.height, shape.depth
    crushed: dict[str, Any] = {"fill": RED, "fill_opacity": 0.3, "stroke": RED, "stroke_width": 1.5}
    if mode == "inner_shear":
        yield from _crack_and_band(view, _inner_point(direction) or (depth / 2, height / 2), RED, 1)
    elif mode == "bearing":
        yield view.through("polyline", shape.loaded_face, stroke=RED, stroke_width=6)
    elif mode == "seam_shear":
        strut = [(0, height), (0, 0.6 * height), (-shape.seam, 0), (-shape.seam, 0.4 * height)]
        yield view.through("polygon", strut, **crushed)
    elif mode == "tooth_shear":  # of the tooth that bears on the key, as far as the picture reaches
        root = [(depth, height - shape.drop), (depth, (1 + _MARGIN) * height)]
        yield view.through("polyline", root, stroke=RED, stroke_width=4, stroke_linecap="round")
    elif mode == "sliding":
        yield view.through("polyline", shape.loaded_face, stroke=RED, stroke_width=4)
        (tip_x, tip_y), (root_x, root_y) = (view.at(*corner) for corner in shape.loaded_face)
        angle = math.atan2(tip_y - root_y, tip_x - root_x)
        yield arrow((tip_x + 3, tip_y), (tip_x + 3 + 24 * math.cos(angle), tip_y + 24 * math.sin(angle)), RED)
    elif mode == "separation":
        low, high = -_MARGIN * height, (1 + _MARGIN) * height
        yield view.through("polyline", [(0, low), *shape.key, (0, high)], stroke=RED, stroke_width=4)
    elif mode == "over_compression":
        yield view.through("polygon", shape.key, **crushed)
    elif mode is None:
        limit = PLAIN_DEPTH_LIMIT * height
        ends = [(limit, -0.1 * height), (limit, 1.1 * height)]
        yield view.through("polyline", ends, stroke=RED, stroke_width=2, stroke_dasharray="8 4")


def _shear(view: _View, one: OneJoint[Joints], direction: Direction) -> Iterator[Child]:
    shape, joint = view.shape, one.given
    count = min(4, max(1, round(shape.depth * view.scale / 16)))
    for share in ((place + 0.5) / count for place in range(count)):
        x, y = view.at(share * shape.depth, shape.height - share * shape.drop)
        yield arrow((x, y - 25 * view.down), (x, y - 3 * view.down), INK)
    shear = abs((joint.shear if direction.name == VERTICAL else joint.shear_horizontal).item()) / NEWTONS_PER_KN
    words = f"V = {printed(shear)} kN on the joint" if joint.has_load.item() else "no shear given"
    yield text(view.at(shape.depth, 0)[0] + 5, view.at(0, shape.height)[1] - 17 * view.down + 4, words)


def _dimensions(view: _View) -> Iterator[Child]:
    shape = view.shape
    looks: dict[str, Any] = {"stroke": GREY, "stroke_width": 0.7}
    (edge, top), (_, bottom) = view.at(shape.left, shape.height), view.at(shape.left, 0)
    x = edge - 12
    yield line(x, top, x, bottom, **looks)
    yield [line(x - 4, y, edge - 2, y, **looks) for y in (top, bottom)]
    turn = f"translate({x - 6:.1f} {(top + bottom) / 2:.1f}) rotate(-90)"
    yield text(0, 0, f"h = {shape.height:g}", text_anchor="middle", transform=turn)

    y = max(view.at(0, level * shape.height)[1] for level in (-_MARGIN, 1 + _MARGIN)) + 11
    root, tip, far = (view.at(x, 0)[0] for x in (0, shape.depth, -shape.seam))
    yield line(far, y, tip, y, **looks)
    yield [line(x, y - 8, x, y + 4, **looks) for x in dict.fromkeys((far, root, tip))]
    # A label that is wider than its span grows away from the root plane, so that the two never meet.
    yield text(
        max((root + tip) / 2, root + 28 * bool(shape.seam)), y + 15, f"l = {shape.depth:g}", text_anchor="middle"
    )
    if shape.seam:
        yield text(min((root + far) / 2, root - 28), y + 15, f"t = {shape.seam:g}", text_anchor="middle")
