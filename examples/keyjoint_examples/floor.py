"""Two floors of hollow-core planks between girders, modelled solid as most offices do, and the setup that checks them.

The model is written as text, so that the example is the same byte for byte and needs no IFC library.
"""

import uuid
from importlib.resources import files
from itertools import accumulate, count

from keyjoint_schedule.cells.guids import global_id

_STOREYS = {"L01": 3_200, "L02": 6_400}
_SPANS = (4_800, 6_000, 7_200)
_PLANKS_IN_A_BAY = 6
_WIDTH, _THICKNESS, _GIRDER = 1_200, 220, 400
_STAIR = (0, (4, 5))  # the bay, and the planks that it takes the place of
_GIRDER_DEPTH = 500
_PARTITIONED, _PARTITION_HEIGHT = "L01", 2_800
_PARTITION = [(7_100, 0), (7_200, 0), (7_200, 4_800), (7_100, 4_800)]
_SKEW = 200  # how much longer each plank of the last bay is than the one before


class _Step:
    """The instances of an IFC file."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._guids = (global_id(str(uuid.uuid5(uuid.NAMESPACE_OID, f"keyjoint floor {n}"))) for n in count())

    def add(self, kind: str, attributes: str) -> str:
        self.lines.append(f"#{len(self.lines) + 1}={kind.upper()}({attributes});")
        return f"#{len(self.lines)}"

    def rooted(self, kind: str, name: str | None, rest: str) -> str:
        return self.add(kind, f"'{next(self._guids)}',$,{repr(name) if name else '$'},$,{rest}")

    def point(self, *mm: float) -> str:
        return self.add("IfcCartesianPoint", f"({','.join(f'{each:.1f}' for each in mm)})")

    def axes(self, z: float = 0) -> str:
        return self.add("IfcAxis2Placement3D", f"{self.point(0, 0, z)},$,$")


def floor_files() -> dict[str, bytes]:
    return {"floor.ifc": _model().encode(), "floor.toml": files(__package__).joinpath("floor.toml").read_bytes()}


def _outlines() -> list[list[tuple[int, int]]]:
    outlines, start = [], 0
    for bay, span in enumerate(_SPANS):
        skew = _SKEW * (bay == len(_SPANS) - 1)
        for place in range(_PLANKS_IN_A_BAY):
            near, far, end = place * _WIDTH, (place + 1) * _WIDTH, start + span + (place - _PLANKS_IN_A_BAY) * skew
            if bay != _STAIR[0] or place not in _STAIR[1]:
                outlines.append([(start, near), (end, near), (end + skew, far), (start, far)])
        start += span + _GIRDER
    return outlines


def _girders() -> list[list[tuple[int, int]]]:
    """One before each bay, and a skew one after the last."""
    far, skew = _PLANKS_IN_A_BAY * _WIDTH, _PLANKS_IN_A_BAY * _SKEW
    *faces, last = accumulate((span + _GIRDER for span in _SPANS), initial=-_GIRDER)
    ends = [(face, face) for face in faces] + [(last - skew, last)]
    return [[(near, 0), (near + _GIRDER, 0), (away + _GIRDER, far), (away, far)] for near, away in ends]


def _grid(step: _Step, placement: str) -> str:
    def axes(lines: dict[str, list[tuple[int, int]]]) -> str:
        curves = {tag: step.add("IfcPolyline", f"({step.point(*a)},{step.point(*b)})") for tag, (a, b) in lines.items()}
        return ",".join(step.add("IfcGridAxis", f"'{tag}',{curve},.T.") for tag, curve in curves.items())

    far, middles = _PLANKS_IN_A_BAY * _WIDTH, [outline[0][0] + _GIRDER // 2 for outline in _girders()[:-1]]
    across = {str(number): [(x, -1_000), (x, far + 1_000)] for number, x in enumerate(middles, start=1)}
    along = {tag: [(-1_400, y), (20_200, y)] for tag, y in (("A", 0), ("B", far))}
    return step.rooted("IfcGrid", "Grid", f"$,{placement},$,({axes(across)}),({axes(along)}),$,.RECTANGULAR.")


def _model() -> str:
    step = _Step()
    unit = step.add("IfcSIUnit", "*,.LENGTHUNIT.,.MILLI.,.METRE.")
    units = step.add("IfcUnitAssignment", f"({unit})")
    context = step.add("IfcGeometricRepresentationContext", f"$,'Model',3,1.E-05,{step.axes()},$")
    project = step.rooted("IfcProject", "Example floor", f"$,$,$,({context}),{units}")
    origin, up = step.add("IfcLocalPlacement", f"$,{step.axes()}"), step.add("IfcDirection", "(0.,0.,1.)")
    building = step.rooted("IfcBuilding", "Example", f"$,{origin},$,$,.ELEMENT.,$,$,$")

    def prism(floor: str, outline: list[tuple[int, int]], depth: int, top: int = 0) -> str:
        """An element's placement and its shape."""
        corners = [step.point(*corner) for corner in outline]
        curve = step.add("IfcPolyline", f"({','.join([*corners, corners[0]])})")
        profile = step.add("IfcArbitraryClosedProfileDef", f".AREA.,$,{curve}")
        solid = step.add("IfcExtrudedAreaSolid", f"{profile},{step.axes(top - depth)},{up},{depth:.1f}")
        body = step.add("IfcShapeRepresentation", f"{context},'Body','SweptSolid',({solid})")
        position = step.add("IfcLocalPlacement", f"{floor},{step.axes()}")
        return f"{position},{step.add('IfcProductDefinitionShape', f'$,$,({body})')}"

    storeys, planks = [], []
    for number, (name, level) in enumerate(_STOREYS.items(), start=1):
        placement = step.add("IfcLocalPlacement", f"{origin},{step.axes(level)}")
        storeys.append(step.rooted("IfcBuildingStorey", name, f"$,{placement},$,$,.ELEMENT.,{level:.1f}"))
        own = [
            step.rooted(
                "IfcSlab", "Floor plank", f"$,{prism(placement, each, _THICKNESS)},'P{number}{place:02}',.FLOOR."
            )
            for place, each in enumerate(_outlines(), start=1)
        ]
        frame = [
            step.rooted("IfcBeam", "Girder", f"$,{prism(placement, each, _GIRDER_DEPTH)},'G{number}{place:02}',.BEAM.")
            for place, each in enumerate(_girders(), start=1)
        ]
        if name == _PARTITIONED:
            partition = prism(placement, _PARTITION, _PARTITION_HEIGHT, _PARTITION_HEIGHT)
            frame.append(step.rooted("IfcWall", "Block partition", f"$,{partition},'W{number}01',.PARTITIONING."))
        step.rooted("IfcRelContainedInSpatialStructure", None, f"({','.join(own + frame)}),{storeys[-1]}")
        planks += own
    step.rooted("IfcRelContainedInSpatialStructure", None, f"({_grid(step, origin)}),{building}")
    kind = step.rooted("IfcSlabType", "Hollow core 220", "$,$,$,$,$,.FLOOR.")
    material = step.add("IfcMaterial", "'Precast concrete C45/55',$,$")
    step.rooted("IfcRelDefinesByType", None, f"({','.join(planks)}),{kind}")
    step.rooted("IfcRelAssociatesMaterial", None, f"({','.join(planks)}),{material}")
    step.rooted("IfcRelAggregates", None, f"{project},({building})")
    step.rooted("IfcRelAggregates", None, f"{building},({','.join(storeys)})")
    header = (
        "FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2;1');",
        "FILE_NAME('floor.ifc','2026-01-01T00:00:00',(''),(''),'keyjoint','keyjoint','');",
        "FILE_SCHEMA(('IFC4'));",
    )
    return "\n".join(
        ["ISO-10303-21;", "HEADER;", *header, "ENDSEC;", "DATA;", *step.lines, "ENDSEC;", "END-ISO-10303-21;", ""]
    )
