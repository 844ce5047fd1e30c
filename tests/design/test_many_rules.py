"""Many rules and long lists: each row gets the last rule that matches, and the messages stay short."""

import random
from fnmatch import fnmatchcase

from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.options import JobOptions
from keyjoint_schedule.reading import read_schedule
from tests.ifc.jobs import saved
from tests.support.joints import as_csv, slab

JOINTS = [slab(id=f"J{n}", storey=f"L{n % 7}", key_depth_mm=None, seam_width_mm=None) for n in range(300)]


def read(tmp_path, rules):
    file = saved(tmp_path, as_csv(JOINTS).encode(), "joints.csv")
    return read_schedule(file, None, JobOptions.from_mapping({"setup": {"assign": rules}}), ReadLimits())


def test_each_cell_comes_from_the_last_rule_that_gives_it(tmp_path):
    draw = random.Random(1)

    def pattern():
        return draw.choice(["J{}", "J{}", "J{}?", "J*{}", "J[12]{}"]).format(draw.randrange(30))

    rules = [{"key_depth_mm": 75, "seam_width_mm": 0}] + [
        {"where": {"id": [pattern(), pattern()], "storey": draw.choice(["L*", "L[0-3]", "L5"])}}
        | {draw.choice(["key_depth_mm", "seam_width_mm"]): 10 + n}
        for n in range(150)
    ]
    frame = read(tmp_path, rules).frame
    for joint, row in zip(JOINTS, frame.iter_rows(named=True), strict=True):
        expected = dict(rules[0])
        for rule in rules[1:]:
            is_named = any(fnmatchcase(joint["id"], each) for each in rule["where"]["id"])
            expected |= rule if is_named and fnmatchcase(joint["storey"], rule["where"]["storey"]) else {}
        assert (row["key_depth_mm"], row["seam_width_mm"]) == (expected["key_depth_mm"], expected["seam_width_mm"])


def test_notes_and_cautions_count_what_they_leave_out(tmp_path):
    applied = [{"where": {"id": f"J{n}"}, "key_depth_mm": 75} for n in range(300)]
    idle = [{"where": {"id": [f"X{n}-{each}" for each in range(100)]}, "key_depth_mm": 60} for n in range(50)]
    schedule = read(tmp_path, applied + idle)
    (note,) = (each for each in schedule.notes if each.startswith("Rules applied"))
    assert note.endswith("assign[20] (id 'J19') to 1 row; and 280 more.")
    assert len(schedule.cautions) == 20
    assert "assign[301] (id 'X0-0' or 'X0-1' or 'X0-2' or 'X0-3' or 'X0-4' or 95 more)" in schedule.cautions[0]
    assert schedule.cautions[-1].endswith("Neither do 30 later rules.")
