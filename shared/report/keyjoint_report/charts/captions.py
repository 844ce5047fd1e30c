"""The words on a chart: which joint it shows, and what was assumed."""

from collections.abc import Mapping
from typing import Any

from keyjoint.columns import COLUMNS
from keyjoint_report.charts.sweep import CONNECTION, Sweep

_LONGEST_CELL = 40


def title(sweep: Sweep) -> str:
    name = next((sweep.row[label] for label in ("id", "guid", "concrete") if label in sweep.row), None)
    strength = "Strength under uplift" if sweep.joint.shear.item() < 0 else "Vertical strength"
    return f"{strength} against {sweep.variable.subject}" + (f": {_cell(name)}" if name is not None else "")


def captions(sweep: Sweep) -> list[str]:
    joint, options, varied = sweep.joint, sweep.options, sweep.variable.column
    given = {name: cell for name, cell in sweep.row.items() if name not in sweep.assumed and name != "id"}
    assumed = {name: cell for name, cell in sweep.assumed.items() if name != varied}
    absent = {"bars": ("bars_mm2", joint.bar_area), "compression": ("compression_kn", joint.compression)}
    facts = [f"no {name}" for name, (column, amount) in absent.items() if column != varied and not amount.item()]
    facts = ["one key"] * int(joint.keys.item() == 1) + facts
    strengths = f"fcd {joint.fcd.item():.4g} MPa, fctd {joint.fctd.item():.4g} MPa, basis {options.basis}"

    lines = [f"Given: {_listed(given)}."]
    if assumed:
        lines.append(f"Assumed: {_listed(assumed)}.")
    lines.append(f"Solved with: {', '.join([*facts, strengths, *['dynamic load'] * options.dynamic])}.")
    if varied == "bars_mm2" and joint.lower_area.item():
        lines.append("The upper bars vary; the lower ones stay as given.")
    if varied == "bars_mm2" and "bar_anchorage_mm" in sweep.row:
        lines.append("All bars work at the stress that the given ones are anchored for; thicker ones would reach less.")
    if CONNECTION in sweep.table.columns:
        lines.append(
            "Only the curve of the whole connection counts: the others are of its keys alone. It has no value where "
            "the joint cannot be built, and shows no check of a moment or a tie."
        )
    elif len(options.methods_with_modes) > 1:
        lines.append("The lower of the variational and the calibrated curve counts, and the strip names its mode.")
    if joint.shear_horizontal.item():
        lines.append("The horizontal shear is not drawn: a strength above the design shear does not show a pass.")
    return [*lines, "Design values. The codes' formulas miss whole failure modes; inclined sections are not checked."]


def _listed(cells: Mapping[str, Any]) -> str:
    """A non-breaking space keeps each name with its value."""
    shown = {name: f"{float(cell):.7g}" if COLUMNS[name].is_numeric else _cell(cell) for name, cell in cells.items()}
    return ", ".join(f"{name}\N{NO-BREAK SPACE}{cell}" for name, cell in shown.items())


def _cell(cell: object) -> str:
    text = " ".join(str(cell).split())
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"
