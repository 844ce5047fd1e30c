"""Each line of tests/data/forces/harder/cases.csv: tables that are easy to read wrongly."""

import pytest

from keyjoint import InputError
from tests.forces.tables import forces, points, sample, worst
from tests.schedule.files import read, results
from tests.support.command import csv_records

CASES = csv_records(sample("harder/cases.csv"))


def having(column):
    return pytest.mark.parametrize("case", [case for case in CASES if case[column]], ids=lambda case: case["arguments"])


def run(reader, case):
    schedule, *flags = case["arguments"].replace("--factored", "--factored yes").split()
    given = {name.removeprefix("--"): value for name, value in zip(flags[::2], flags[1::2], strict=True)}
    options = {name: name == "factored" or sample(f"harder/{value}") for name, value in given.items()}
    return reader(sample(f"harder/{schedule}"), **options)


@having("same_as")
def test_same_as_the_plain_schedule(case):
    schedule, right = run(read, case), read(sample(f"harder/{case['same_as']}"))
    assert worst(schedule) == pytest.approx(worst(right), rel=1e-4)  # the plain schedule is rounded to 1 N
    for triple in forces(right):
        assert any(other == pytest.approx(triple, abs=1e-3) for other in forces(schedule))


@having("open_point")
def test_the_rows_pass_with_a_point_open(case):
    assert {row["verdict"] for row in results(run(read, case))} == {"pass"}
    assert list(run(points, case).values()) == [["11"]]


@having("refusal_names")
def test_refusals(case):
    with pytest.raises(InputError) as refusal:
        run(read, case)
    assert [word for word in case["refusal_names"].split() if word not in str(refusal.value)] == []
