"""Reading in pieces gives what reading the whole file does, however the rows lie."""

import random

import polars as pl
import pytest

from keyjoint import InputError
from keyjoint_schedule.pieces.grouping import joint_keys
from tests.schedule.files import read, read_piecewise, text, workbook

DESIGN = ["id", "storey", "section", "key_height_mm", "key_depth_mm", "concrete", "bars", "steel"]
LOADS = ["load_case", "compression_kn", "shear_kn"]


def designs(count=40):
    return [[f"K{n % 25}", f"L{n // 25}", "round", 159, 60 + n, "C25/30", "2Ø6", "A400C"] for n in range(count)]


def rows(count=40):
    return [[*design, f"ULS{case}", 10 * case, 50 + n] for n, design in enumerate(designs(count)) for case in range(3)]


def same_as_whole(content, forces=None, block_bytes=300, **options):
    whole = read(content, forces, **options)
    pieces, sink = read_piecewise(content, forces, block_bytes=block_bytes, **options)
    assert len(sink.pieces) > 3
    assert pieces.frame.rows() == whole.frame.rows()
    assert (pieces.columns, pieces.cautions) == (whole.columns, whole.cautions)
    # A piece with nothing but plain numbers is read faster, and then says nothing of its decimal point.
    assert [note.replace(", decimal point", "") for note in pieces.notes] == [
        note.replace(", decimal point", "") for note in whole.notes
    ]
    sound = [set(joint_keys(piece.filter(pl.col("message").is_null()))) for piece in sink.pieces]
    assert sum(map(len, sound)) == len(set().union(*sound)), "a joint lies in two pieces"
    return pieces, sink


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_joints_that_follow_each_other_are_read_once(encoding, end):
    schedule, sink = same_as_whole(text([DESIGN + LOADS, *rows()], lineterminator=end).encode(encoding))
    assert schedule.frame["row"].to_list() == list(range(2, 122))
    assert sink.starts == 1 + (encoding == "cp1252")


@pytest.mark.parametrize("count", range(100, 125, 4))
def test_the_last_rows_make_no_piece_of_their_own(count):
    _, sink = same_as_whole(text([DESIGN + LOADS, *rows(count)]), block_bytes=3_000)
    assert 4 * sink.pieces[-1].height >= sink.pieces[0].height


def test_pieces_of_few_long_rows_do_not_pile_up_behind_one_of_many_short_rows():
    lines = [[*row, "x" * 700 * (number >= 150)] for number, row in enumerate(rows(100))]
    _, sink = same_as_whole(text([[*DESIGN, *LOADS, "remark"], *lines]), block_bytes=3_000)
    assert max(piece["remark"].count() for piece in sink.pieces) < 20


@pytest.mark.parametrize("order", ["by load case", "shuffled", "one row late"])
def test_scattered_joints_are_brought_together(order):
    lines = rows()
    if order == "one row late":
        lines.append(lines.pop(1))
    else:
        lines.sort(key=lambda row: row[8] if order == "by load case" else random.Random(str(row)).random())
    _, sink = same_as_whole(text([DESIGN + LOADS, *lines]))
    assert sink.starts == 2


def test_a_separator_shown_only_at_the_end_settles_the_first_rows():
    lines = rows()
    lines[0][-1], lines[-1][-1] = "1,250", "80,5"
    schedule, _ = same_as_whole(text([DESIGN + LOADS, *lines], delimiter=";"))
    assert schedule.frame["shear_kn"][0] == 1.25


def test_thousands_shown_only_at_the_end_overturn_a_plain_reading_of_the_first_rows():
    lines = rows()
    lines[0][-1], lines[-1][-1] = "1.250", "1.080,5"
    schedule, _ = same_as_whole(text([DESIGN + LOADS, *lines]))
    assert schedule.frame["shear_kn"][0] == 1250


@pytest.mark.parametrize(("first", "last"), [("1,250", "80"), ("1,250", "80,5 kN")])
def test_a_number_that_the_whole_file_leaves_open_is_refused(first, last):
    lines = rows()
    lines[0][-1], lines[-1][-1] = first, last
    lines[60][-2] = "2.5" if "kN" in last else 0
    with pytest.raises(InputError, match=r"'1,250' for shear_kn in row 2, which may be 1\.25 or 1250"):
        read_piecewise(text([DESIGN + LOADS, *lines], delimiter=";"))


def test_a_code_page_shown_only_at_the_end():
    lines = [[*row[:6], "", "", *row[8:]] for row in rows()]
    lines[-1][0] = "Плита"
    schedule, _ = same_as_whole(text([DESIGN + LOADS, *lines]).encode("cp1251"))
    assert schedule.frame["id"][-1] == "Плита"


def test_titles_groups_totals_and_cells_of_several_lines():
    header, lines = [*DESIGN, *LOADS, "remark"], [["Keyed joints"], []]
    lines.append(header)
    for place, row in enumerate(rows()):
        lines += [[f"Level {place}"]] * (place % 30 == 0) + [header] * (place % 50 == 49)
        lines.append([*row, "see drawing\nand the notes\non it" if place % 4 == 0 else ""])
    schedule, _ = same_as_whole(text([*lines, ["Grand total: 120"]]))
    assert schedule.frame.height == 120


def test_a_decimal_comma_that_shifts_a_row_is_caught_by_what_an_earlier_piece_showed():
    lines = [[*row, "x"] for row in rows()]
    lines[0][-1] = ""
    lines[100][-2:] = ["80", "5", ""]
    schedule, _ = same_as_whole(text([[*DESIGN, *LOADS, "remark"], *lines]))
    assert schedule.frame["message"].is_not_null().arg_true().to_list() == [100]


def test_an_unused_force_in_one_late_row_is_a_caution_or_a_refusal():
    lines = [[*row, 0] for row in rows()]
    lines[-5][-1] = 12
    schedule, _ = same_as_whole(text([[*DESIGN, *LOADS, "M_Ed (kNm)"], *lines]))
    assert "moments that are not 0" in schedule.cautions[0]
    with pytest.raises(InputError, match="does not say which sign is tension"):
        read_piecewise(text([[*DESIGN, "shear_kn", "N_Ed (kN)"], *(row[:8] + row[10:] for row in lines)]))


@pytest.mark.parametrize("late", ["±80", "80 kN/m"])
def test_a_late_row_that_needs_the_whole_reader_takes_everything_back(late):
    lines = rows()
    lines[-1][-1] = late
    schedule, sink = read_piecewise(text([DESIGN + LOADS, *lines]))
    assert (schedule, sink.pieces, sink.starts) == (None, [], 2)


def test_refusals_count_rows_through_the_whole_file():
    with pytest.raises(InputError, match="over the limit of 100"):
        read_piecewise(text([DESIGN + LOADS, *rows()]), limits={"max_rows": 100})
    other = ["id", "storey", "section", "key_height (in)", "key_depth (in)"]
    with pytest.raises(InputError, match="other headers or units at row 122 than at row 1"):
        read_piecewise(text([DESIGN + LOADS, *rows(), other, *rows(2)]))


@pytest.mark.parametrize("seed", range(12))
def test_forces_are_joined_as_in_one_piece(seed):
    chance = random.Random(seed)
    joints = [[*design, chance.choice(["", "", 30])] for design in designs()]
    joints += chance.sample(joints, 3) + [[*row[:4], 99, *row[5:]] for row in chance.sample(joints, 2)]
    forces = [[*row[:2], *row[8:]] for row in rows()[6:]] + [["K99", "L0", "ULS0", 1, 2], ["", "L1", "ULS0", 1, 2]]
    for row in chance.sample(forces, 5 * (seed % 3)):
        row[chance.choice([1, 3])] = ""
    for table in (joints, forces)[seed % 2 :]:
        chance.shuffle(table)
    schedule = [[*DESIGN, "compression_kn"], *joints]
    content = (
        workbook({"Joints": [[cell or None for cell in row] for row in schedule]}) if seed == 0 else text(schedule)
    )
    joined, _ = same_as_whole(content, text([["id", "storey", *LOADS], *forces]))
    assert joined.frame["forces_row"].drop_nulls().n_unique() == len(forces)
