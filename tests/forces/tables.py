"""Joints, exports and what is read from them."""

from collections import defaultdict

from keyjoint.options import Options
from keyjoint_checking.checks import check_schedule
from keyjoint_checking.results import as_records
from keyjoint_schedule.schedule import POINTS
from tests.schedule.files import read, text
from tests.support.command import DATA

SAMPLES = DATA / "forces"
DESIGN = {"section": "round", "key_height_mm": 159, "key_depth_mm": 75, "keys_across": 7, "concrete": "C25/30"}
DEAD_AND_LIVE = '[actions]\nDead = "permanent"\nLive = { kind = "variable", psi0 = 0.7 }\n'


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def keys(*marks, **columns):
    """A joint for each mark. Other columns are given as one list each."""
    table = {"id": marks} | {name: [cell] * len(marks) for name, cell in DESIGN.items()} | columns
    return text([list(table), *zip(*table.values(), strict=True)])


def piers(*rows, units=("kN", "kN", "kN")):
    """Each row is a pier, its case, the case's type and step, a location, and P, V2 and V3."""
    header = ["Story", "Pier", "Output Case", "Case Type", "Step Type", "Location", "P", "V2", "V3"]
    return [["TABLE:  Pier Forces"], header, [None] * 6 + list(units), *(["L1", *row] for row in rows)]


def pier(case, p, v2, v3=0, kind="Combination", step=None, at="Top", mark="P1"):
    return [mark, case, kind, step, at, p, v2, v3]


def forces(schedule, mark=None):
    """The distinct triples of compression, vertical and horizontal shear."""
    names = ("compression_kn", "shear_kn", "shear_horizontal_kn")
    rows = [row for row in schedule.frame.to_dicts() if mark in (None, row["id"])]
    return {tuple(round(float(row.get(name) or 0), 6) for name in names) for row in rows}


def both_senses(*triples):
    return {(compression, sense * shear, across) for compression, shear, across in triples for sense in (1, -1)}


def worst(schedule, **options):
    """Each joint's greatest utilisation; infinite where a row has none."""
    used = defaultdict(float)
    for row in as_records(check_schedule(schedule.frame, Options(fixes=False, **options))):
        used[row["id"]] = max(used[row["id"]], float("inf") if row["utilisation"] is None else row["utilisation"])
    return dict(used)


def cautions(schedule):
    return " ".join(schedule.cautions)


def points(content, forces=None, **options):
    """The open points by code, each with the ids of the rows that are marked with it."""
    schedule = read(content, forces, **options)
    marks = schedule.frame.get_column(POINTS, default=None)
    codes = [each["code"] for each in schedule.coded_cautions if each["is_open_point"]]
    return {code: sorted(set(schedule.frame["id"].filter(marks.str.contains(code)))) for code in codes}
