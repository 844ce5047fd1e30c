"""A girder's end in elevation. Lengths are in mm: x from the column's face into it, y from the keys' middle."""

import numpy as np

from keyjoint.drawing.panels import BLUE, GREY, INFILL, PRECAST, RED, Frame, Panel, Point
from keyjoint.drawing.svg import Child, text
from keyjoint.joint_types.key.bending import BentKeys
from keyjoint.joint_types.protocol import OneJoint

_MOST_KEYS = 40


def draw_girder(one: OneJoint[BentKeys]) -> Panel:
    joint = one.given
    height, depth, count = joint.height.item(), joint.depth.item(), min(int(joint.keys_along.item()), _MOST_KEYS)
    arm, has_pitch = np.nan_to_num(joint.lever_arm).item(), not np.isnan(joint.pitch.item())
    pitch = joint.pitch.item() if has_pitch else 2 * height
    half = 0.6 * max((count - 1) * pitch + height, arm)
    reach, back = 1.5 * half, depth + 0.6 * half
    frame = Frame.fitting((-reach, -1.2 * half), (back, 1.2 * half), 60, 28, 260, 190)

    face: list[Point] = [(0, -half)]
    for place in range(count):
        low = (place - (count - 1) / 2) * pitch - height / 2
        face += [(0, low), (depth, low), (depth, low + height), (0, low + height)]
    shapes: list[Child] = [
        frame.box((0, -1.2 * half), (back, 1.2 * half), PRECAST),
        frame.area([(-reach, -half), *face, (0, half), (-reach, half)], INFILL),
    ]
    for side, area, level in (("top", joint.top_area, arm / 2), ("bottom", joint.bottom_area, -arm / 2)):
        if area.item():
            x, y = frame.at(back, level)
            shapes += [frame.path([(-reach, level), (back, level)], BLUE, 2.2)]
            shapes += [text(x + 6, y + 4, str(one.cells[f"{side}_bars"])[:16], fill=BLUE)]
    if arm:
        shapes += frame.dimension((-reach, -arm / 2), (-reach, arm / 2), -12, f"z = {arm:g}")
    for name, x in (("girder", -reach / 2), ("column", back / 2)):
        shapes.append(text(frame.at(x, 0)[0], 233, name, text_anchor="middle", fill=GREY))

    captions = ["Elevation, in mm. The keys and the lever arm are to scale."]
    if count > 1 and not has_pitch:
        captions.append("No pitch is given, so the teeth are drawn as high as the keys.")
    if one.governing_check != "bending":
        return Panel("The girder's end", shapes, 254, captions)
    side, sign = ("top", 1) if joint.is_top_in_tension.item() else ("bottom", -1)
    crack = [(0, sign * half), (-0.12 * half, sign * half), (0, -0.7 * sign * half)]
    shapes.append(frame.area(crack, RED, stroke=RED, fill_opacity=0.6))
    return Panel("Bending governs", shapes, 254, [*captions, f"Red, as a sketch: the joint opens at the {side}."])
