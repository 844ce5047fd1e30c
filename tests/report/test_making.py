"""The documents for the factory, the site and the checker, against figures worked out by hand."""

import json
import math

import ezdxf
import ifcopenshell.util.element
import openpyxl
import polars as pl
import pytest

import keyjoint
from keyjoint import InputError
from keyjoint_examples.floor import floor_files
from keyjoint_report.dxf import write_dxf
from keyjoint_report.making.alike import alike
from keyjoint_report.making.documents import Documents
from keyjoint_report.making.gathering import marks
from keyjoint_report.making.planks import plank_table
from keyjoint_report.pdf import write_pdf
from keyjoint_schedule.options import JobOptions
from tests.connections.joints import DEVICE, PLANK, WALL
from tests.report.cases import EVERY_KIND, HOSTILE, report_of, solved
from tests.support.command import csv_records
from tests.support.command import keyjoint as run
from tests.support.joints import as_csv, slab
from tests.support.pdf_text import pages_of

END = PLANK | {"bars": "1Ø8", "core_fill_mm": 500, "steel": "B500B", "concrete": "C25/30", "shear_kn": 20}
CONSTRUCTION = {"variable_kpa": 1.5, "self_weight_kpa": 3}
TITLE_BLOCK = '\n[title_block]\ndocument_number = "S-204"\nrevision = "B"\nnational_annex = "UK"\n'


def documents(joints, **options):
    return Documents.of(report_of(solved(joints, **options), batch_rows=2, **options))


def table_in(sheet, first_heading):
    rows = iter(sheet.values)
    header = next(row for row in rows if row[0] == first_heading)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("floor")
    for name, content in floor_files().items():
        text = content if isinstance(content, str) else content.decode()
        (folder / name).write_text(text + TITLE_BLOCK * name.endswith("toml"), encoding="utf-8")
    outputs = [flag for kind in ("pdf", "xlsx", "dxf", "ifc", "csv") for flag in ("--out", f"out.{kind}")]
    assert run("design", "floor.ifc", "--setup", "floor.toml", *outputs, cwd=folder).returncode == 0
    return folder, csv_records((folder / "out.csv").read_text(encoding="utf-8-sig"))


def test_cut_lengths_and_weights():
    hung = END | {"hanger_bars": "4Ø6", "lower_bars": "1Ø8+1Ø6", "plank_thickness_mm": 220}
    wall = WALL | {"loops": "Ø8@350", "joint_length_mm": 3000, "bar_anchorage_mm": 300, "locking_bar": "1Ø12"}
    wall |= {"seam_width_mm": 80, "loop_overlap_mm": 110, "loop_bend_mm": 60}
    hooked = slab(id="H", bars="1Ø10", bar_anchorage_mm=200, bar_end="hook", keys_across=2)
    rows = documents([hung, wall, hooked, DEVICE]).bar_schedule.rows
    found = {(row["Diameter, mm"], row["Shape"], row["Cut length, mm"]): row["Number"] for row in rows.to_dicts()}
    assert found == {
        (6, "hooked at both ends", 220 - 50 + 2 * 60): 4,
        (6, "straight", 1000): 6,
        (8, "straight", 1000): 12,
        (8, "U", 825): 2 * 9,  # two legs of 395 - 38, and half a circle of 68
        (10, "hooked at both ends", 400 + 2 * 100): 2,
        (12, "straight", 3000): 1,
    }
    by_hand = sum(count * math.pi * size**2 / 4 * length * 7.85e-6 for (size, _, length), count in found.items())
    assert rows["Weight, kg"].sum() == pytest.approx(by_hand)


def test_planks_of_one_mark_share_a_line_only_where_they_are_alike():
    def plank(storey, mark="P1", **second):
        return [END | {"id": f"{mark}-A", "storey": storey}, END | {"id": f"{mark}-B", "storey": storey} | second]

    ends = [*plank("L1", "P10"), *plank("L1", "P2"), *plank("L1"), *plank("L2"), *plank("L3", core_fill_mm=700)]
    rows = plank_table(documents([*ends, *plank("L4", shear_kn=900), WALL]).planks).rows
    shown = rows.select("Mark", "Number", "Storeys", "End 2: stopper depth, mm", "End 2: remark").rows()
    assert shown == [
        ("P1", 2, "L1, L2", 500, None),
        ("P1", 1, "L3", 700, None),
        ("P1", 1, "L4", 500, "Fail"),
        ("P2", 1, "L1", 500, None),
        ("P10", 1, "L1", 500, None),
    ]
    assert rows.select("End 1: cores filled", "End 1: bars in each core", "End 1: bar marks").row(0) == (
        6,
        "1Ø8",
        "6 × 02",
    )


def test_infill_by_pour_and_class():
    pours = [("North", "C25/30"), ("North", "C25/30"), ("North", "C30/37"), ("South", "C25/30")]
    ends = [END | {"id": f"P{n}", "pour": pour, "concrete": name} for n, (pour, name) in enumerate(pours)]
    one = 6 * math.pi * 0.075**2 * 0.5
    (infill,) = documents([*ends, ends[0] | {"load_case": "wind", "shear_kn": 5}, DEVICE]).site
    assert infill.notes[-1].endswith("grout: 1 proprietary joint.")
    assert infill.rows.select("Pour", "Class", "Volume, m³").rows() == [
        ("North", "C25/30", pytest.approx(2 * one)),
        ("North", "C30/37", pytest.approx(one)),
        ("South", "C25/30", pytest.approx(one)),
    ]


def test_props_are_struck_at_the_least_strength_that_passes():
    end = END | {"span_mm": 9000, "plank_width_mm": 1200, "shear_kn": None, "key_depth_mm": 20, "hanger_bars": "8Ø10"}
    end |= {"precast_concrete": "C45/55", "plank_shear_kn": 400, "concrete": "C35/45", "storey": "L1"}
    setup = {"loads": [{"self_weight_kpa": 4, "permanent_kpa": 3, "variable_kpa": 15}]}
    setup["construction"] = {"variable_kpa": 12, "permanent_kpa": 1, "share": 0.8}
    key = slab(storey="L2", shear_kn=220, precast_concrete="C25/30")
    joints = [end, end | {"id": "short", "span_mm": 3000}, key, slab(storey="L3", shear_kn=900)]
    joints += [DEVICE | {"storey": "L4"}, slab(storey="L5", key_depth_mm=None), slab(storey="L5", id="sound")]
    lines = documents(joints, setup=setup).site[1].rows.rows()

    loaded = end | {"shear_kn": 9 * 1.2 / 2 * (1.35 * (4 + 1) + 1.5 * 12)}
    shared = key | {name: 0.8 * key[name] for name in ("shear_kn", "compression_kn")}
    for joint, (_, fck, *_) in zip((loaded, shared), lines, strict=False):
        young = [joint | {"concrete": None, "fck_mpa": each} for each in (fck, fck - 1)]
        assert keyjoint.check(young)["verdict"].tolist() == ["pass", "fail"]
    assert [(line[1], line[4][:9]) for line in lines[2:]] == [
        (None, "Do not st"),
        (None, "Ask the m"),
        (None, "Not known"),
    ]


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"construction": {"permanent_kpa": 1}}, "has no variable_kpa"),
        ({"construction": {"variable_kpa": -1}}, "construction.variable_kpa is -1"),
        ({"title_block": {"revison": "B"}}, "did you mean revision"),
    ],
)
def test_mistakes_in_the_setup(setup, words):
    with pytest.raises(InputError, match=words):
        JobOptions.from_mapping({"setup": setup})


def test_equal_joints_are_one_line_and_no_load_case_is_cut(tmp_path):
    case = " + ".join(f"1.05 Imposed load {number}" for number in range(8))
    joints = [slab(id=f"J{n}", storey=f"L{n % 2}", load_case=case) for n in range(30)] + [
        slab(id="X", key_depth_mm=60, shear_kn=900)
    ]
    groups = alike(documents(joints).found, 100).groups
    assert [(group.count, group.worst["verdict"]) for group in groups] == [(1, "fail"), (30, "pass")]
    assert " ".join(groups[1].marks_in_words(3)) == "L0: J0, J2; L1: J1 and 27 more"
    write_pdf(report_of(solved(joints)), tmp_path / "report.pdf")
    first, *rest = pages_of(tmp_path / "report.pdf")
    assert first.count(case) == 1
    assert [words for words in ("L1: J1, J3,", "J29 (L1)", f"load case {case}") if words not in " ".join(rest)] == []


def test_the_workbook_agrees_with_the_design(floor):
    folder, results = floor
    book = openpyxl.load_workbook(folder / "out.xlsx")
    *details, total = (row for row in table_in(book["Design"], "Detail") if isinstance(row["Joints"], int))
    letters = {row["Detail"]: row["Letter"] for row in details}
    assert list(letters.values()) == list("ABCD"[: len(letters)])
    assert all(row["detail_letter"] == letters[row["detail"]] for row in table_in(book["Governing"], "index"))
    for sheet, first, ours, designs in (
        ("Bars", "Mark", "Weight, kg", "Steel, kg"),
        ("Site", "Storey", "Volume, m³", "Infill, m³"),
    ):
        last = next(row for row in table_in(book[sheet], first) if row[first] == "Total")
        assert last[ours] == pytest.approx(total[designs], rel=1e-6)
    assert 2 * sum(row["Number"] for row in table_in(book["Planks"], "Mark")) == len(results)
    assert ("Document number", "S-204") in [row[:2] for row in book["Summary"].values]


def test_the_pdf_has_its_title_block_lists_and_drawings(floor):
    pages = pages_of(floor[0] / "out.pdf")
    assert all(words in pages[0] for words in ("Document number S-204", "Revision B", "National annex UK"))
    assert all("S-204, rev. B" in page for page in pages)
    parts = ("All the joints", "Bar schedule", "Stopper, mm", "For the site", "Detail A: ", "Elevation of the end")
    assert all(words in " ".join(pages) for words in parts)


def test_the_dxf_is_in_millimetres_and_in_the_models_coordinates(floor):
    folder, results = floor
    document = ezdxf.readfile(folder / "out.dxf")
    space = document.modelspace()
    assert (document.units, document.audit().errors) == (ezdxf.units.MM, [])
    points = {(point.dxf.layer, *map(round, point.dxf.location)) for point in space.query("POINT")}
    assert points == {
        (f"KJ-{row['storey']}-JOINTS", *(round(1000 * float(part[2:])) for part in row["location"].split()))
        for row in results
    }
    assert len(space.query("LWPOLYLINE[layer=='KJ-L02-PLANKS']")) == 16
    sizes = {round(each.get_measurement()) for each in space.query("DIMENSION")}
    assert sizes >= {round(float(results[0][name])) for name in ("core_fill_mm", "key_depth_mm", "plank_thickness_mm")}


def test_every_kind_of_joint_is_drawn_and_users_text_stays_text(tmp_path):
    marks = [*HOSTILE, "%%c ^J \\U+0041", "two\nlines"]
    placed = [slab(id=words, storey=words, detail=words, location="x=1 y=2") for words in marks]
    write_dxf(report_of(solved([*EVERY_KIND.values(), PLANK, WALL, DEVICE, *placed])), tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    texts = " ".join(each.plain_text() for each in document.modelspace().query("TEXT")).replace("\u200b", "")
    assert document.audit().errors == []
    assert all(words.replace("\n", " ") in texts for words in marks)
    assert len({point.dxf.layer for point in document.modelspace().query("POINT")}) == len(marks)
    with pytest.raises(InputError, match="nothing to draw"):
        write_dxf(report_of(solved([slab()]), pl.col("index") < 0), tmp_path / "out.dxf")


def test_each_end_has_its_own_set_in_the_marked_model(floor):
    folder, results = floor
    model = ifcopenshell.open(folder / "out.ifc")
    for row in results:
        sets = ifcopenshell.util.element.get_psets(model.by_guid(row["guid"]))
        own = sets[f"Keyjoint_End_{row['id'][-1]}"]
        assert [own[name] for name in ("mark", "detail", "bars", "concrete")] == [
            row[name] for name in ("id", "detail", "bars", "concrete")
        ]
        assert (own["cost"], own["utilisation"]) == pytest.approx((float(row["cost"]), float(row["utilisation"])))
        assert sets["Keyjoint_Result"]["element_cost"] == pytest.approx(
            sum(sets[f"Keyjoint_End_{end}"]["cost"] for end in "AB")
        )
        assert sets["Keyjoint_Result"]["mark"][:-1] == row["id"][:-1]


def test_a_repeated_mark_keeps_its_number_but_not_its_place():
    names = ["P (a)-A no. 12 (L01, near 2/B)", "Q (L01, near 2/B)", None]
    rows = pl.DataFrame({"row": [2, 3, 4], "id": ["P (a)-A", "Q", None], "joint_name": names})
    assert marks(rows).to_list() == ["P (a)-A no. 12", "Q", "row 4"]


def test_striking_says_where_there_are_no_keys_and_where_the_design_fails():
    bare = END | dict.fromkeys(("key_depth_mm", "concrete", "bars", "core_fill_mm")) | {"support": "bearing"}
    overloaded = END | {"span_mm": 3000, "shear_kn": 900, "storey": "L2"}
    found = documents([bare | {"storey": "L1"}, overloaded], setup={"construction": CONSTRUCTION})
    assert [(line[1], line[4][:58]) for line in found.site[1].rows.rows()] == [
        (None, "None is needed: no joint has keys."),
        (8, "NOT PASSING under the design load: 1 joint, such as P1 on "),
    ]
    assert all("NOT PASSING, but counted here: 1 joint." in each.notes for each in (found.site[0], found.bar_schedule))
    assert found.planks.select("concrete", "remark").rows() == [(None, "No keys"), ("C25/30", "Fail")]


def test_a_tables_cantilever_is_not_struck_as_a_simple_span():
    cantilever = END | {"span_mm": 2000, "moment_knm": 30}
    (line,) = documents([cantilever], setup={"construction": CONSTRUCTION}).site[1].rows.rows()
    assert (line[1], line[4][:13]) == (None, "Do not strike")


def test_the_factory_and_the_site_are_told_what_is_locked_unserved_or_open(tmp_path):
    cast = END | {"id": "P1-A", "storey": "L1", "bars": "1Ø10", "locked": "true"}
    untied = END | {"id": "P1-B", "storey": "L1", "bars": None, "locked": "true"}
    (tmp_path / "in.csv").write_text(as_csv([cast, untied, END | {"id": "P2"}, slab(storey="L2")]), "utf-8")
    setup = {"details": {"tied": {"joint_type": "plank_end", "bars": "1Ø8", "cost": 1}}, "construction": CONSTRUCTION}
    (tmp_path / "setup.json").write_text(json.dumps(setup))
    run("design", "in.csv", "--setup", "setup.json", "--out", "out.xlsx", "--out", "out.dxf", cwd=tmp_path)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    plank = table_in(book["Planks"], "Mark")[0]
    assert [plank[name] for name in ("End 1: bars in each core", "End 1: remark", "End 2: remark")] == [
        "1Ø10",
        "Locked",
        "Locked; Point open",
    ]
    pours = {line["Pour or storey"]: line["Remark"] for line in table_in(book["Site"], "Pour or storey")}
    assert pours["L2"].startswith("Not known")
    drawn = [each.plain_text() for each in ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("TEXT")]
    for lines in (drawn, *([str(row[0]) for row in book[name].values] for name in ("Bars", "Site"))):
        assert any(line.startswith("Open point") and "unserved_joints" in line for line in lines)


def test_rows_that_repeat_a_mark_and_its_load_case_are_said_to_count_once():
    def notes(*cases):
        rows = [END | {"load_case": case, "shear_kn": 10 + place} for place, case in enumerate(cases)]
        return " ".join(documents(rows).bar_schedule.notes)

    assert "load case repeat: 1 row." in notes("ULS", "wind", "ULS")
    assert "repeat" not in notes("ULS", "wind")
