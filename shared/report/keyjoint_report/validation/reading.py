"""A file of tests: a schedule with a failure load and measured strengths."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from keyjoint.arrays import objects
from keyjoint.columns import COLUMNS
from keyjoint.errors import InputError
from keyjoint.inputs.by_type import read_joints
from keyjoint.specimens import Specimens
from keyjoint_checking.checks import as_array
from keyjoint_schedule.cells.spelling import squashed
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from keyjoint_schedule.schedule import PROBLEM, ROW, InputFile
from keyjoint_schedule.tables.headers import Rank, own_meaning

# Each is read as a column of ours with the same unit, so that it gets all that the reader knows of units and numbers.
_READ_AS = {"failure_kn": "shear_kn", "measured_fc_mpa": "fck_mpa", "measured_fy_mpa": "fyk_mpa"}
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
    specimens: Specimens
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
        if (header is None or is_own_name) and (name != "measured_fy_mpa" or column in frame.columns):
            raise InputError(f"{file.name} has no column {name}: a test needs {', '.join(_READ_AS)}")

    measured = {name: _numbers(frame, column) for name, column in _READ_AS.items()}
    table = {
        name: as_array(frame[name]) for name in frame.columns if name in COLUMNS and name not in ("fck_mpa", "fyk_mpa")
    }
    table |= {name: np.full(frame.height, value) for name, value in _STAND_INS.items()}
    held = dict(zip(frame[PROBLEM].is_not_null().arg_true(), frame[PROBLEM].drop_nulls(), strict=True))
    checked = read_joints(table, frame.height, job.solving, held)
    joints, messages = checked.groups[0].joints, checked.messages.copy()

    faults = {"failure_kn: give the load at failure, which is not 0": joints.shear == 0}
    for name, (lowest, highest) in _RANGES.items():
        is_needed = joints.bar_area > 0 if name == "measured_fy_mpa" else True
        is_within = (measured[name] >= lowest) & (measured[name] <= highest)
        faults[f"{name}: give a number from {lowest:g} to {highest:,g} MPa"] = is_needed & ~is_within
    faults["shear_horizontal_kn: give a test in one direction, as failure_kn"] = joints.shear_horizontal != 0
    for message, rows in faults.items():
        messages[rows & np.equal(messages, np.array(None))] = message
    is_valid = np.equal(messages, np.array(None))
    problems = [
        f"row {frame[ROW][place]}: {_in_test_terms(messages[place])}" for place in np.flatnonzero(~is_valid).tolist()
    ]
    if not is_valid.any():
        raise InputError(f"{file.name} has no test that can be used; {problems[0]}")

    labels = {name: _labels(frame, name)[is_valid] for name in ("id", "kind", "series")}
    fc, fy = (np.nan_to_num(measured[name][is_valid]) for name in _RANGES)
    notes = [_in_test_terms(note) for note in (*schedule.notes, *schedule.cautions)]
    return ReadTests(Specimens(joints[is_valid], fc, fy, labels), problems, notes)


def _numbers(frame: pl.DataFrame, column: str) -> np.ndarray:
    if column not in frame.columns:
        return np.full(frame.height, np.nan)
    return frame[column].cast(pl.Float64, strict=False).to_numpy()


def _labels(frame: pl.DataFrame, name: str) -> np.ndarray:
    column = next((column for column in frame.columns if squashed(column) == name), None)
    return objects(frame[column].fill_null("").to_list() if column else [""] * frame.height)


def _in_test_terms(text: str) -> str:
    for name, column in _READ_AS.items():
        text = re.sub(rf"\b{column}\b", name, text)
    return text
