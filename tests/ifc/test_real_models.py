"""Exports of Tekla and ArchiCAD. They are other people's files, so they are not in the repository."""

import zipfile
from collections import Counter

import pytest

from keyjoint import InputError
from keyjoint_report.bcf import write_bcf
from keyjoint_report.marked_model import write_model
from keyjoint_schedule.ifc.drafting import draft_schedule
from keyjoint_schedule.ifc.reading import read_model
from keyjoint_schedule.limits import ReadLimits
from keyjoint_schedule.schedule import InputFile
from tests.design.setups import checked
from tests.ifc.jobs import SAMPLES, needs_samples, report_on, result_sets, saved, selected, topics

pytestmark = needs_samples


def sample(name):
    return InputFile(name, SAMPLES / name)


def test_the_tekla_planks_are_drafted_checked_and_marked(tmp_path):
    model = sample("tekla-hollow-core.ifczip")
    rows = draft_schedule(model, ReadLimits()).rows
    assert (rows["guid"].n_unique(), rows.select("guid", "id").n_unique(), rows.height) == (27, 54, 54)
    assert Counter(rows["keys_across"]) == {8: 44, 7: 10}
    assert set(rows.select("section", "key_height_mm").rows()) == {("round", 96)}

    joints = [row | {"key_depth_mm": 40, "concrete": "C25/30", "shear_kn": 10} for row in rows.to_dicts()]
    weak = next(joint for joint in joints if joint["guid"] == "1BZZEq0002Z34oDZSsCJ8s")
    weak["shear_kn"] = 900
    report = report_on(saved(tmp_path, joints), model)
    assert write_model(report, tmp_path / "marked.ifc") == write_bcf(report, tmp_path / "topics.bcf") == []

    verdicts = {guid: each["verdict"] for guid, each in result_sets(tmp_path / "marked.ifc").items()}
    assert verdicts == dict.fromkeys(rows["guid"], "pass") | {weak["guid"]: "fail"}
    assert [selected(view) for _, view in topics(tmp_path / "topics.bcf")] == [[weak["guid"]]]
    with zipfile.ZipFile(model.path) as archive:
        original = archive.read(archive.namelist()[0])
    assert (tmp_path / "marked.ifc").read_bytes().startswith(original[: original.rindex(b"ENDSEC")])


@pytest.mark.parametrize(
    ("name", "finding"),
    [
        ("archicad-floor.ifczip", "hollow-core by name but modelled solid, and get no row: 44 "),
        ("tekla-balconies.ifc", r"nothing to draft\. Other flat elements that are modelled solid, and get no row: 3 "),
    ],
)
def test_models_without_voids_say_what_they_have(name, finding):
    with pytest.raises(InputError, match=finding):
        draft_schedule(sample(name), ReadLimits())
    with pytest.raises(InputError, match="keyjoint draft"):
        read_model(sample(name), ReadLimits())


def test_the_tekla_planks_get_their_reactions():
    setup = "[[assign]]\nkey_depth_mm = 40\nconcrete = 'C25/30'\nprecast_concrete = 'C45/55'\n"
    setup += "[[loads]]\npermanent_kpa = 1.5\nvariable_kpa = 2.5"
    results, _ = checked(sample("tekla-hollow-core.ifczip"), setup)
    # Planks of about 5.04 by 1.196 m and 0.586 m3: (1.35 (14.65 + 9.04) + 1.5 × 15.07) / 2.
    assert results["shear_kn"].to_list() == pytest.approx([27.3] * 54, abs=0.3)
    assert set(results.select("support", "verdict").rows()) == {("bearing", "pass")}
    assert results["joint_name"].drop_nulls().is_unique().all()


@pytest.mark.parametrize("is_suggested", [False, True])
def test_a_rule_makes_planks_of_the_solid_archicad_floor(is_suggested):
    model = sample("archicad-floor.ifczip")
    rule = '[[assign]]\nwhere = { material = "*prefab VLOER*" }\nsection = "round"\n'
    rule += "key_height_mm = 150\nkey_spacing_mm = 200"
    if is_suggested:
        with pytest.raises(InputError, match="02 Beton ongewapend") as refusal:
            draft_schedule(model, ReadLimits())
        rule = "[[assign]]" + str(refusal.value).partition("[[assign]]")[2]
    loads = "[[loads]]\npermanent_kpa = 1.5\nvariable_kpa = 2.5\nself_weight_kpa = 3.0"
    results, _ = checked(model, f"{rule}\nkey_depth_mm = 60\nconcrete = 'C25/30'\n{loads}")
    assert (results.height, results["joint_index"].n_unique(), set(results["verdict"])) == (88, 88, {"pass", "fail"})
    longest = results.sort("shear_kn").row(-1, named=True)
    assert (longest["keys_across"], longest["shear_kn"]) == (
        6,
        pytest.approx(7.95 * 1.2 * (1.35 * 4.5 + 1.5 * 2.5) / 2),
    )


def test_a_balcony_on_thermal_breaks_is_a_cantilever_and_the_others_are_not_invalid():
    rule = "[[assign]]\nwhere = { name = 'Balkon' }\nsection = 'round'\nkey_height_mm = 150\nkey_spacing_mm = 200\n"
    loads = "[[loads]]\npermanent_kpa = 1.5\nvariable_kpa = 2.5\nself_weight_kpa = 3.0"
    results, _ = checked(sample("tekla-balconies.ifc"), f"{rule}key_depth_mm = 40\nconcrete = 'C25/30'\n{loads}")
    assert "invalid" not in results["verdict"]
    assert results["moment_knm"].drop_nulls().to_list() == [pytest.approx(9.825 * 2.92 * 2.04**2 / 2, rel=0.01)]
    # Their corners are cut off, and leave 712 mm at each end.
    assert results.filter(results["moment_knm"].is_null())["keys_across"].to_list() == [3] * 4
