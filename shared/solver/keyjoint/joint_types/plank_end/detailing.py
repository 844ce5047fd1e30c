"""A plank's end as the factory needs it drawn. x runs from the end face into the plank, and y from its mid-height."""

import math
from collections.abc import Iterator

from keyjoint.drawing.sketch import (
    HIDDEN_BARS,
    INFILL,
    PRECAST,
    STOPPER,
    VOID,
    Area,
    Bar,
    Dimension,
    Label,
    Part,
    View,
    box,
)
from keyjoint.joint_types.key.detailing import (
    bars_from_the_side,
    bent,
    infill_words,
    key_from_the_front,
    moment_bars_from_the_side,
)
from keyjoint.joint_types.plank_end.planks import PlankEnds
from keyjoint.joint_types.protocol import Detailed

_MOST_CORES, _STOPPER_LENGTH = 40, 20.0


def plank_views(one: Detailed[PlankEnds]) -> list[View]:
    return [View.of("Section along a core", _along(one)), View.of("Elevation of the end", _across(one))]


def _along(one: Detailed[PlankEnds]) -> Iterator[Part]:
    plank = one.joint
    half, core, depth = plank.thickness.item() / 2, plank.height.item() / 2, plank.depth.item()
    fill, inside = plank.filled_length.item(), plank.anchorage.item()
    back = -max([plank.seam_width.item() + half, *(bars.length - inside + 30 for bars in one.of("bars", "lower_bars"))])
    reach = max(fill, depth + half) + 1.5 * half
    yield box(PRECAST, (0, -half), (reach, half))
    yield box(VOID, (fill, -core), (reach, core))
    plug = (0, -core), (fill, -core), (fill, core), (0, core)
    yield Area(INFILL, ((back, -half), (0, -half), *plug, (0, half), (back, half)))
    yield box(STOPPER, (fill, -core), (fill + _STOPPER_LENGTH, core))
    yield Label((fill + _STOPPER_LENGTH / 2, 0.6 * core), "stopper")
    yield Label((back / 4, 0.8 * half), infill_words(one))
    yield Dimension((0, -core), (depth, -core))
    if fill > depth:
        yield Dimension((0, -core), (fill, -core), 2)
    yield Dimension((reach, -core), (reach, core), -1)
    yield Dimension((reach, -half), (reach, half), -2)
    for part in bars_from_the_side(one, [0], lambda _: inside):
        is_the_fill_again = isinstance(part, Dimension) and part.start[0] == 0 and part.end[0] == fill
        yield from [] if is_the_fill_again else [part]
    yield from moment_bars_from_the_side(one, (half + core) / 2, back, reach)
    for bars in one.of("hanger_bars")[:1]:
        x = (depth + half) / 2
        path = tuple((y, along) for along, y in bent(-bars.length / 2, bars.length / 2, x, bars))
        yield Bar(path, bars.thickness, HIDDEN_BARS)
        words = " + ".join(each.words for each in one.of("hanger_bars"))
        yield Label((x, 0.3 * bars.length), f"{words}, within {depth + half:g}")


def _across(one: Detailed[PlankEnds]) -> Iterator[Part]:
    """The row does not say which cores are filled, so they are spread evenly."""
    plank = one.joint
    half, core, core_width = plank.thickness.item() / 2, plank.height.item() / 2, plank.width.item()
    cores, keys, web = min(int(plank.cores.item()), _MOST_CORES), int(plank.keys_across.item()), plank.web.item()
    given = plank.end_width.item()
    width = 1.25 * cores * core_width if math.isnan(given) else given
    pitch = width / cores if math.isnan(web) else core_width + web
    places = [width / 2 + (place - (cores - 1) / 2) * pitch for place in range(cores)]
    filled = sorted({int((key + 0.5) * cores / keys) for key in range(keys)})
    yield box(PRECAST, (0, -half), (width, half))
    for place, x in enumerate(places):
        yield from key_from_the_front(one, (x, 0), INFILL if place in filled else VOID)
    yield Label((places[filled[0]], 0.7 * core), f"{keys} of {plank.cores.item():g} cores filled")
    webs = [x + pitch / 2 for x in places[:-1]] or [(width + core_width) / 4 + width / 2]
    for bars in one.of("hanger_bars")[:1]:
        yield from (Bar(((x, -bars.length / 2), (x, bars.length / 2)), bars.thickness, HIDDEN_BARS) for x in webs)
        count = sum(each.count for each in one.of("hanger_bars"))
        yield Label((webs[len(webs) // 2], bars.length / 2), f"{count:g} hanger legs, shared among the webs")
    yield Dimension((places[0] - core_width / 2, 0), (places[0] + core_width / 2, 0))
    if cores > 1 and not math.isnan(web):
        yield Dimension((places[-2], 0), (places[-1], 0))
    if not math.isnan(given):
        yield Dimension((0, -half), (width, -half), 2)
    yield Dimension((0, -half), (0, half))
