"""Opening several models, in the coordinates of the first where each says how it lies on the map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keyjoint.arrays import Floats
from keyjoint_schedule.ifc.model import Model, open_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile


def open_models(files: Sequence[InputFile], limits: ReadLimits, encoding: str | None = None) -> list[Model]:
    return _aligned([open_model(file, limits, encoding) for file in files])


def _aligned(models: Sequence[Model]) -> list[Model]:
    """A model that does not say is taken to share the first one's coordinates."""
    first = _to_the_map(models[0]) if len(models) > 1 else None
    found = [models[0]]
    for model in models[1:]:
        own = None if first is None else _to_the_map(model)
        if (
            first is not None
            and own is not None
            and not np.allclose(shift := np.linalg.solve(first, own), np.eye(4), rtol=0, atol=1e-6)
        ):
            note = f"{model.name} is moved into the coordinates of {models[0].name}, by their map conversions."
            model = replace(model, shift=shift.astype(np.float64), notes=[*model.notes, note])
        found.append(model)
    return found


def _to_the_map(model: Model) -> Floats | None:
    """In metres."""
    from ifcopenshell.util.geolocation import get_helmert_transformation_parameters
    from ifcopenshell.util.unit import calculate_unit_scale, prefixes

    try:
        if (given := get_helmert_transformation_parameters(model.ifc)) is None:
            return None
        systems = [] if model.schema.startswith("IFC2X3") else model.ifc.by_type("IfcProjectedCRS")
        unit = next((system.MapUnit for system in systems if system.MapUnit), None)
        if unit is None:
            metres = calculate_unit_scale(model.ifc) / given.scale
        else:
            metres = prefixes.get(unit.Prefix, 1) if unit.is_a("IfcSIUnit") else unit.ConversionFactor.ValueComponent[0]
        angle = np.arctan2(given.xao, given.xaa)
        matrix = np.eye(4)
        matrix[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
        matrix[:3, 3] = np.array([given.e, given.n, given.h]) * metres
    except (AttributeError, TypeError, IndexError, ZeroDivisionError):  # a faulty conversion says nothing
        return None
    return matrix
