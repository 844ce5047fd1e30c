"""Seeded damage to the samples gives results or a message, never a traceback."""

import csv
import io
import random

import pytest

from keyjoint import InputError
from tests.forces.tables import sample
from tests.schedule.files import read, results, text

CELLS = [
    "", " ", "±3", "4-", "2 kN/m", "1e400", "x", "*", "^a$", "Max", "Min", "Top", "0", "Dead", "Combination", "SLS",
    "1/2/3",
]  # fmt: skip
HEADERS = [
    "*", "^.*$", "member_end", "N_Ed (kN)", "load_sum", "shear_from", "compression_level", "Step Type", "Station",
    "node", "guid", "forces_row",
]  # fmt: skip
TABLES = ["etabs-load-cases.csv", "etabs-envelope.csv", "robot.csv", "staad.csv", "saf.csv", "per-metre.csv"]


def damaged(name, rng):
    rows = list(csv.reader(io.StringIO(sample(name))))
    header = rows[len(rows[0]) == 1]
    for _ in range(rng.randint(0, 3)):
        row = rng.choice(rows)
        place, luck = rng.randrange(len(row)), rng.random()
        if luck < 0.6:
            row[place] = rng.choice(CELLS)
        elif luck < 0.8:
            header[rng.randrange(len(header))] = rng.choice(HEADERS)
        elif luck < 0.9:
            rows = [each[:place] + each[place + 1 :] or each for each in rows]
        else:
            rows.insert(rng.randrange(len(rows)), list(row))
    return text(rows)


@pytest.mark.parametrize("name", TABLES)
def test_damaged_forces(name):
    rng, accepted = random.Random(name), 0
    for _ in range(20):
        options = {"setup": sample("actions.toml")} if "load-cases" in name else {"factored": True}
        joints = (
            damaged(rng.choice(["keys.csv", "keys-by-end.csv", "per-metre.csv"]), rng)
            if rng.random() < 0.4
            else sample("keys.csv")
        )
        try:
            schedule = read(joints, damaged(name, rng), **options)
        except InputError:
            continue
        accepted += 1
        assert all(name.isprintable() for name in schedule.columns)
        assert len(results(schedule)) == schedule.frame.height
    assert accepted > 3
