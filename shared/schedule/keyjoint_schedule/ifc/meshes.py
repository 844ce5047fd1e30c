"""Elements' bodies as triangles: in metres, in the model's world coordinates, shaped (triangle, corner, axis)."""

from contextlib import suppress
from typing import Any

import numpy as np

from keyjoint.arrays import Floats
from keyjoint.errors import InputError
from keyjoint_schedule.ifc.elements import entities
from keyjoint_schedule.ifc.model import Entity, Model, new_log

_BODY_NAMES = ("Body", "Body-FallBack", "Facetation", None, "")
_CUT = ("IfcBooleanResult", "IfcCsgSolid")
_SHAPE_PARTS = ("IfcRepresentationItem", "IfcProfileDef", "IfcRepresentation")
_CIRCLE_SEGMENTS = 48
_FINE_ANGLE = 0.2  # radians; a meshed circle is then within 0.2% of its diameter


class Mesher:
    """Open CASCADE takes any shape, slowly. Manifold is far quicker, so it goes first where nothing has to be cut."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._log = new_log()
        self._damaged = _damaged_products(model)
        uncut = {"disable-boolean-result": True, "disable-opening-subtractions": True}
        fine: dict[str, dict[str, Any]] = {
            "manifold": {"circle-segments": _CIRCLE_SEGMENTS},
            "opencascade": {"mesher-angular-deflection": _FINE_ANGLE},
        }
        self._rough = [self._kernel(library, curves | uncut) for library, curves in fine.items()]
        self._quick, self._exact = (self._kernel(library, curves) for library, curves in fine.items())

    def rough(self, element: Entity) -> Floats | None:
        """Before cuts and openings. None if there is no body, or it cannot be meshed."""
        return self._first_mesh(element, self._rough)

    def exact(self, element: Entity) -> Floats | None:
        return self._with_cuts(element, self._exact) if has_cuts(element) else self.rough(element)

    def quick(self, element: Entity) -> Floats | None:
        """With its cuts too, by the quicker kernel if that can make them."""
        mesh = self._with_cuts(element, self._quick)
        return self.exact(element) if mesh is None else mesh

    def _with_cuts(self, element: Entity, kernel: Any) -> Floats | None:
        mesh = self._first_mesh(element, [kernel])
        # A cut that fails is only logged, and would leave whole a void that is really cut open.
        has_failed = any(message.severity >= self._log.LOG_ERROR for message in self._log.log_messages())
        return None if has_failed else mesh

    def _kernel(self, library: Any, chosen: dict[str, Any]) -> Any:
        from ifcopenshell import geom

        settings: Any = geom.settings()  # type: ignore[no-untyped-call]
        for name, value in ({"use-world-coords": True, "no-normals": True} | chosen).items():
            settings.set(name, value)
        try:
            return geom.kernel(settings, self._model.ifc, library, self._log)
        except RuntimeError as error:
            raise InputError(f"the geometry of {self._model.name} cannot be read ({error}): export it again") from error

    def _first_mesh(self, element: Entity, kernels: list[Any]) -> Floats | None:
        body = body_of(element)
        for kernel in kernels if body is not None and element.id() not in self._damaged else ():
            self._log.clear()
            try:
                shape = kernel.create_shape(element, body)
            except RuntimeError:
                continue
            points = np.frombuffer(shape.geometry.verts_buffer).reshape(-1, 3)
            corners = np.frombuffer(shape.geometry.faces_buffer, np.int32).reshape(-1, 3)
            if len(corners) and np.isfinite(points).all():
                return self._model.placed(points)[corners]
        return None


def body_of(element: Entity) -> Entity | None:
    shapes = [
        shape
        for product_shape in entities(getattr(element, "Representation", None))
        for shape in entities(getattr(product_shape, "Representations", None))
        if shape.is_a("IfcRepresentation")
    ]
    return next((shape for name in _BODY_NAMES for shape in shapes if shape.RepresentationIdentifier == name), None)


def has_cuts(element: Entity) -> bool:
    body = body_of(element)
    return body is not None and bool(getattr(element, "HasOpenings", None) or _is_cut(body))


def _damaged_products(model: Model) -> set[int]:
    """A body that has lost a part would be meshed without it, and a polyline with no points crashes the kernels."""
    pending = [line for line in model.ifc.by_type("IfcPolyline") if not _has_points(line)]
    for number, fault in model.faults.items():
        if f"used by instance #{number} " in fault:
            with suppress(RuntimeError):
                pending += [each for each in [model.ifc.by_id(number)] if any(map(each.is_a, _SHAPE_PARTS))]
    seen = set()
    while pending:
        entity = pending.pop()
        if entity.id() not in seen:
            seen.add(entity.id())
            if entity.is_a("IfcFeatureElementSubtraction"):
                pending += [host for each in entity.VoidsElements for host in entities(each.RelatingBuildingElement)]
            elif not entity.is_a("IfcRoot"):
                pending += model.ifc.get_inverse(entity)
    return seen


def _has_points(line: Entity) -> bool:
    return isinstance(line.Points, tuple) and any(
        point.is_a("IfcCartesianPoint") for point in entities(line.Points[:1])
    )


def _is_cut(shape: Entity, depth: int = 4) -> bool:
    return depth == 0 or any(
        _is_cut(getattr(item.MappingSource, "MappedRepresentation", None), depth - 1)
        if item.is_a("IfcMappedItem")
        else any(map(item.is_a, _CUT))
        for item in entities(getattr(shape, "Items", None))
    )
