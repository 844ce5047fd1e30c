"""A file of tests: a schedule with a failure load and measured strengths."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from keyjoint.arrays import Flags, Floats, objects
from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.by_type import read_joints
from keyjoint.joint_types import DEFAULT_TYPE
from keyjoint.joint_types.groups import Group
from keyjoint.joints import Joints
from keyjoint.specimens import CONCRETE_MARGIN, MixedSpecimens, Specimens
from keyjoint_checking.checks import as_array
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.rules.cells import is_given
from keyjoint_schedule.schedule import PROBLEM, ROW, InputFile
from keyjoint_schedule.tables.headers import Rank, own_meaning

# Each is read as a column of ours with the same unit, so that it gets all that the reader knows of units and numbers.
_READ_AS = {"failure_kn": "shear_kn", "measured_fc_mpa": "fck_mpa", "measured_fy_mpa": "fyk_mpa"}
_PRECAST = "measured_precast_fc_mpa"
_HEADERS = {
    "failure_kn": ("failure", "failure load"),
    "measured_fc_mpa": ("measured fc",),
    "measured_fy_mpa": ("measured fy",),
}
_RANGES = {"measured_fc_mpa": (10.0, 200.0), "measured_fy_mpa": (100.0, 2_500.0)}
# Any valid strengths, which win over a class or a grade and which each basis then replaces.
_STAND_INS = {"fcd_mpa": 20.0, "fctd_mpa": 1.0, "fyd_mpa": 400.0}


@dataclass(frozen=True)
class ReadTests:
    specimens: Specimens | MixedSpecimens
    problems: list[str]  # one for each row that was left out
    notes: list[str]


def read_tests(file: InputFile, job: JobOptions, limits: ReadLimits) -> ReadTests:
    """Raises InputError where no row can be used."""
    given = dict(job.reading.column_map or {})
    ours = {column: {"from": list(_HEADERS[name]), "optional": True} for name, column in _READ_AS.items()}
    own = {column: entry for column, entry in ours.items() if column not in job.reading.whole_map.columns}
    mapping = given | {"columns": own | dict(given.get("columns", {}))}
    try:
        schedule = read_schedule(file, None, replace(job, reading=replace(job.reading, column_map=mapping)), limits)
    except InputError as error:
        raise InputError(_in_test_terms(str(error))) from None
    frame = schedule.frame
    for name, column in _READ_AS.items():
        # Under its own name such a column is a design value, and no measurement.
        header = schedule.headers.get(column)
        is_own_name = column in own and getattr(own_meaning(header or ""), "rank", None) == Rank.OWN
        may_lack = name == "measured_fy_mpa" or (name in _RANGES and "key_height_mm" not in frame.columns)
        if (header is None or is_own_name) and (not may_lack or column in frame.columns):
            raise InputError(f"{file.name} has no column {name}: a test needs {', '.join(_READ_AS)}")

    measured = {name: _numbers(frame, column) for name, column in _READ_AS.items()}
    table = {
        name: as_array(frame[name]) for name in frame.columns if name in COLUMNS and name not in ("fck_mpa", "fyk_mpa")
    }
    table |= {name: np.full(frame.height, value) for name, value in _STAND_INS.items()}
    held = dict(zip(frame[PROBLEM].is_not_null().arg_true(), frame[PROBLEM].drop_nulls(), strict=True))
    checked = read_joints(table, frame.height, job.solving, held)
    messages, parts = checked.messages.copy(), []
    precast = next((name for name in frame.columns if squashed(name) == squashed(_PRECAST)), _PRECAST)
    measured[_PRECAST] = _numbers(frame, precast)
    has_precast = is_given(frame, precast)
    for group in checked.groups:
        own_measures = {name: values[group.rows] for name, values in measured.items()}
        for message, rows in _faults(group, own_measures, has_precast[group.rows]).items():
            messages[group.rows[rows & np.equal(messages[group.rows], np.array(None))]] = message
        if (is_valid := np.equal(messages[group.rows], np.array(None))).any():
            labels = {name: _labels(frame, name)[group.rows[is_valid]] for name in ("id", "kind", "series")}
            fc, fy = (np.nan_to_num(own_measures[name][is_valid]) for name in _RANGES)
            precast_fc = _precast_strengths(group, own_measures[_PRECAST])[is_valid]
            parts.append(Specimens(group.joints[is_valid], fc, fy, labels, group.joint_type, precast_fc))
    problems = [
        f"row {frame[ROW][place]}: {_in_test_terms(messages[place])}" for place in np.flatnonzero(messages).tolist()
    ]
    if not parts:
        raise InputError(f"{file.name} has no test that can be used; {problems[0]}")
    notes = [_in_test_terms(note) for note in (*schedule.notes, *schedule.cautions)]
    notes += [f"{precast} is read by validate alone, in MPa."] if has_precast.any() else []
    return ReadTests(parts[0] if len(parts) == 1 else MixedSpecimens(parts), problems, notes)


def _faults(group: Group, measured: dict[str, Floats], has_precast: Flags) -> dict[str, Flags]:
    joints = group.joints
    areas = [area for name, area in vars(joints).items() if name.endswith("_area") and name != "joint_area"]
    is_keyed = isinstance(joints, Joints)
    needs = {"measured_fc_mpa": is_keyed, "measured_fy_mpa": is_keyed and np.sum(areas, axis=0) > 0}
    ranges = _RANGES | {_PRECAST: _RANGES["measured_fc_mpa"]}
    faults = {"failure_kn: give the load at failure, which is not 0": joints.shear == 0}
    for name, is_needed in (needs | {_PRECAST: has_precast}).items():
        lowest, highest = ranges[name]
        is_within = (measured[name] >= lowest) & (measured[name] <= highest)
        faults[f"{name}: give a number from {lowest:g} to {highest:,g} MPa"] = is_needed & ~is_within
    return faults | {"shear_horizontal_kn: give a test in one direction, as failure_kn": joints.shear_horizontal != 0}


def _precast_strengths(group: Group, measured: Floats) -> Floats:
    """Where the member is itself checked, its design strength would flatter every ratio, so a class has its mean."""
    if group.joint_type is DEFAULT_TYPE or not isinstance(group.joints, Joints):
        return measured
    return np.where(np.isnan(measured), group.joints.precast_fck + CONCRETE_MARGIN, measured)


def _numbers(frame: pl.DataFrame, column: str) -> np.ndarray:
    if column not in frame.columns:
        return np.full(frame.height, np.nan)
    cells = frame[column].alias("")
    cells = cells.str.strip_chars().str.replace(",", ".", literal=True) if cells.dtype == pl.String else cells
    return cells.cast(pl.Float64, strict=False).to_numpy()


def _labels(frame: pl.DataFrame, name: str) -> np.ndarray:
    column = next((column for column in frame.columns if squashed(column) == name), None)
    return objects(frame[column].fill_null("").to_list() if column else [""] * frame.height)


def _in_test_terms(text: str) -> str:
    for name, column in _READ_AS.items():
        text = re.sub(rf"\b{column}\b", name, text)
    return text
