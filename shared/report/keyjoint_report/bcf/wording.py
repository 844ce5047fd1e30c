"""What a topic says of its joint."""

from collections.abc import Mapping
from typing import Any

from keyjoint import FAILURE_MODES, WARNINGS
from keyjoint.judging.verdicts import VERDICTS
from keyjoint.options import Options
from keyjoint_checking.results import WARNING_SEPARATOR
from keyjoint_report.appearance.phrases import (
    fixes_in_words,
    method_title,
    strengths_of_links,
    untested_checks,
    utilisation_in_digits,
    verdict_label,
)
from keyjoint_schedule.rules import JOINT_NAME
from keyjoint_schedule.schedule import OPEN_POINTS

_LONGEST_MARK = 80


def title(joint: Mapping[str, Any]) -> str:
    mark = (joint["id"] or joint["guid"] or f"Row {joint['row']}")[:_LONGEST_MARK]
    storey = f" ({joint['storey'][:_LONGEST_MARK]})" if joint["storey"] else ""
    if name := joint.get(JOINT_NAME):  # which has the storey in it
        mark, storey = name[: 2 * _LONGEST_MARK], ""
    used = "" if joint["utilisation"] is None else f", utilisation {utilisation_in_digits(joint['utilisation'])}"
    opened = ", with a point open" if joint["verdict"] == "pass" and joint.get(OPEN_POINTS) else ""
    return f"{mark}{storey}: {verdict_label(joint, _governing(joint)).lower()}{used}{opened}"


def description(joint: Mapping[str, Any], schedule_name: str) -> str:
    lines = [joint["message"] or VERDICTS[joint["verdict"]]]
    if joint["load_case"]:
        lines.append(f"Load case: {joint['load_case']}")
    lines += _direction(joint, "Vertical", "") + _direction(joint, "Horizontal", "_horizontal")
    if joint["compression_kn"]:
        lines.append(f"Compression: {joint['compression_kn']:g} kN")
    if joint.get("moment_knm"):
        lines.append(f"Moment: {joint['moment_knm']:g} kNm")
    if joint["governing_method"]:
        lines.append(f"Strength by: {method_title(joint['governing_method'])}")
    if links := strengths_of_links(joint):
        lines.append(f"Each link: {', '.join(f'{name} {strength:.1f}' for name, strength in links.items())}")
    lines += filter(None, [untested_checks(joint)])
    if fixes := fixes_in_words(joint):
        lines.append(f"Passes with any one of: {'; '.join(fixes)}")
    lines += [f"Warning: {WARNINGS[code]}" for code in (joint["warnings"] or "").split(WARNING_SEPARATOR) if code]
    if codes := joint.get(OPEN_POINTS):
        lines.append(f"Open points: {', '.join(codes.split(WARNING_SEPARATOR))}")
    lines.append(f"From row {joint['row']} of {joint.get('file') or schedule_name}")
    return "\n".join(lines)


def _governing(joint: Mapping[str, Any]) -> Options:
    return Options.from_mapping({"method": joint["governing_method"]})


def _direction(joint: Mapping[str, Any], name: str, suffix: str) -> list[str]:
    shear, strength, mode = (joint[f"shear{suffix}_kn"], joint[f"strength{suffix}_kn"], joint[f"failure_mode{suffix}"])
    if strength is None or (suffix and not shear):
        return []
    load = "no shear given" if shear is None else f"shear {shear:g} kN"
    lines = [f"{name}: {load}, strength {strength:.1f} kN"]
    return [*lines, f"Mode {mode}: {FAILURE_MODES[mode]}"] if mode else lines
