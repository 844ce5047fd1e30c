"""Floors and frames of boxes, which may be turned in plan and moved. Sizes are in mm."""

import math

from tests.ifc.models import Building, box

WIDTH, DEPTH = 1200, 220
SETUP = """
[[assign]]
key_depth_mm = 60
concrete = "C25/30"
precast_concrete = "C45/55"

[[assign]]
where = { name = "Plank*" }
section = "round"
key_height_mm = 150
key_spacing_mm = 200

[[loads]]
self_weight_kpa = 3.0
permanent_kpa = 1.5
variable_kpa = 2.5
"""
# On a metre of plank: the design load, and the permanent one where it helps.
HEAVY, LIGHT = 1.2 * (1.35 * 4.5 + 1.5 * 2.5), 1.2 * 4.5


class Floor(Building):
    def __init__(self, degrees=0, origin=(0, 0, 0), **file):
        super().__init__(**file)
        self.origin, self.east = origin, (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0)

    def at(self, x, y):
        """In the model's coordinates, in metres."""
        cos, sin, _ = self.east
        return [(self.origin[0] + x * cos - y * sin) / 1000, (self.origin[1] + x * sin + y * cos) / 1000]

    def upright(self, corners, bottom, top):
        profile = self.file.createIfcArbitraryClosedProfileDef("AREA", None, self.polygon(corners))
        up = self.file.createIfcDirection([0.0, 0.0, 1.0])
        return self.file.createIfcExtrudedAreaSolid(profile, self.axes((0, 0, bottom)), up, (top - bottom) * self.scale)

    def cuboid(self, x, y, z):
        return self.upright([(x[0], y[0]), (x[1], y[0]), (x[1], y[1]), (x[0], y[1])], *z)

    def placed(self, name, kind, *solids, **attributes):
        return self.shaped(self.element(name, kind, **attributes), *solids, at=self.origin, x=self.east)

    def block(self, name, kind, x, y, z, **attributes):
        return self.placed(name, kind, self.cuboid(x, y, z), **attributes)

    def slab(self, start, end, y=0, z=0, name="Plank", width=WIDTH, **attributes):
        return self.block(name, "IfcSlab", (start, end), (y, y + width), (z, z + DEPTH), **attributes)

    def cored(self, start, end, y=0, z=0, name="Cored", **attributes):
        voids = [self.circle(y + 100 + 200 * core, z + DEPTH / 2, 150) for core in range(6)]
        outline = self.polygon(box(y + WIDTH / 2, z + DEPTH / 2, WIDTH, DEPTH))
        return self.placed(name, "IfcSlab", self.prism(outline, voids, start, end - start), **attributes)

    def girder(self, start, y=(-300, 1500), z=(-280, DEPTH), name="Girder", **attributes):
        return self.block(name, "IfcBeam", (start, start + 400), y, z, **attributes)

    def wall(self, x, y=(-300, 1500), z=(-2800, 0), name="Wall", **attributes):
        return self.block(name, "IfcWall", x, y, z, **attributes)

    def bay(self, span, **girders):
        """Two girders, for planks from 0 to `span`."""
        return self.girder(-400, **girders), self.girder(span, **girders)

    def opening(self, element, x, y, z=(-10, DEPTH + 10)):
        self.cut_out(element, self.cuboid(x, y, z))

    def grid(self, xs, ys):
        def axes(lines):
            return [self.file.createIfcGridAxis(tag, self.file.createIfcPolyline(ends), True) for tag, ends in lines]

        across = [
            (tag, [self.point(x, y) for y in (min(ys.values()) - 2000, max(ys.values()) + 2000)])
            for tag, x in xs.items()
        ]
        along = [
            (tag, [self.point(x, y) for x in (min(xs.values()) - 2000, max(xs.values()) + 2000)])
            for tag, y in ys.items()
        ]
        grid = self.rooted("IfcGrid", UAxes=axes(across), VAxes=axes(along))
        grid.ObjectPlacement = self.file.createIfcLocalPlacement(None, self.axes(self.origin, x=self.east))


def place_of(row):
    return [float(part[2:]) for part in row["location"].split()[:2]]
