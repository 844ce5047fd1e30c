"""From a failed job to one that runs, and finding one's place again."""

import tomllib

from playwright.sync_api import expect

from keyjoint_examples.floor import floor_files
from tests.connections.joints import GIRDER, OF_EACH_TYPE, WALL
from tests.design.buildings import SETUP, building
from tests.pages.visits import joint_page
from tests.support.joints import SLAB, as_csv, slab

LOAD_CASES = "id,load_case,Case Type,shear_kn\nJ1,Dead,LinStatic,40\n"


def test_a_failed_job_names_the_pages_controls_offers_its_table_and_runs_again(visit, rest):
    failed = rest.finished(rest.submit([slab(shear_kn=None)], files={"forces": ("f.csv", LOAD_CASES)}, gamma_c=1.4))
    page = visit.open(failed["links"]["page"])
    expect(page.get_by_role("alert")).to_contain_text("“The load cases are design forces”")
    expect(page.get_by_role("alert")).not_to_contain_text("--")
    _, offered = visit.download(visit.button("Download as setup.toml"))
    assert (
        tomllib.loads(offered.decode())
        == tomllib.loads(page.locator("pre").inner_text())
        == {"actions": {"Dead": "permanent"}}
    )

    page.get_by_role("link", name="Change a file").click()
    expect(page.locator(".drops")).to_contain_text("f.csv (stored)")
    visit.choose_file("Setup", "setup.toml", offered)
    visit.button("Check the joints").click()
    expect(page.locator(".results tbody")).to_contain_text("54.0")
    expect(page.locator("#about")).to_contain_text("gamma_c = 1.4")


def test_several_files_are_one_job(visit):
    page = visit.open("/")
    files = [
        {"name": f"{each['id']}.csv", "mimeType": "text/csv", "buffer": as_csv([each]).encode()}
        for each in (GIRDER, WALL)
    ]
    page.get_by_label("Joint schedule", exact=True).set_input_files(files)
    visit.button("Check the joints").click()
    expect(page.locator("h1")).to_have_text("G1.csv and 1 more file")
    expect(page.locator(".results tbody")).to_contain_text("W1.csv")
    expect(visit.button("IFC")).to_have_count(0)


def test_a_file_that_has_changed_on_disk_is_named(visit, tmp_path):
    path, page = tmp_path / "joints.csv", visit.open("/")
    path.write_text(as_csv([SLAB]), encoding="utf-8")
    page.get_by_label("Joint schedule", exact=True).set_input_files(path)
    expect(page.locator(".drop.main")).to_contain_text("joints.csv")
    page.wait_for_timeout(1100)  # a file's time counts in seconds
    path.write_text(as_csv([SLAB, slab(id="B")]), encoding="utf-8")
    visit.button("Check the joints").click()
    expect(page.get_by_role("alert").or_(page.locator("#outcome"))).to_contain_text(["has changed"])


def test_enter_in_a_limit_runs_a_design_and_a_check_does_not_drop_it(visit):
    page = visit.open("/")
    visit.choose_file("Joint schedule", "joints.csv", building(6))
    visit.choose_file("Setup", "setup.json", SETUP.encode())
    page.get_by_text("Limits of a design").click()
    page.get_by_label("Most details").fill("1")
    visit.button("Check the joints").click()
    expect(page.get_by_role("alert")).to_contain_text("is a limit of a design")
    page.get_by_label("Most details").press("Enter")
    expect(page.locator("#design")).to_be_visible()


def test_a_model_alone_in_its_box_is_told_of_the_setup(visit):
    page = visit.open("/")
    visit.choose_file("Model", "floor.ifc", floor_files()["floor.ifc"])
    visit.button("Check the joints").click()
    expect(page.get_by_role("alert")).to_contain_text("“Setup”")


def test_filters_add_up_and_the_place_is_found_again(visit, tower):
    page = visit.open(tower["links"]["page"] + "?storey=L02")
    expect(page.get_by_text("Filtered:")).to_be_in_viewport()
    page.locator("#outcome .tile", has_text="Pass").click()
    rows = [row for row in tower["rows"] if (row["storey"], row["verdict"]) == ("L02", "pass")]
    expect(page.get_by_text("Filtered:")).to_contain_text(f"Filtered: {len(rows)} of")
    for way_back in (page.go_back, page.locator("nav.trail a").last.click):
        link = page.locator(".results tbody a").last
        link.click()
        expect(page.locator("#checks")).to_be_visible()
        way_back()
        expect(page.get_by_text("Filtered:")).to_contain_text(f"Filtered: {len(rows)} of")
        expect(link).to_be_in_viewport()


def test_a_selections_download_is_named_for_it_and_keeps_its_order(visit, rest):
    job = rest.solve([slab(id=f"J{shear}", storey="L1", shear_kn=shear) for shear in (10, 30, 20)])
    visit.open(job["links"]["page"] + "?storey=L1")
    name, content = visit.download(visit.button("JSON", "#results"))
    assert name == "schedule-selection-storey-L1.json"
    assert content.rindex(b"J30") < content.rindex(b"J20") < content.rindex(b"J10")

    visit.expected_errors = "status of 404"
    rest.delete(job["links"]["self"])
    visit.button("CSV", "#results").click()
    expect(visit.page.get_by_role("alert")).to_have_text("There is no such job.")


def test_the_form_has_the_fields_of_the_joints_type(visit, rest):
    job = rest.solve(OF_EACH_TYPE)
    page = visit.open(job["links"]["page"] + "?joint_type=wall")
    expect(page.locator(".results tbody th")).to_have_text(["W1"])
    visit.open(joint_page(job, 4))
    expect(page.get_by_label("Key depth")).to_be_hidden()
    page.get_by_label("Units").fill("2")
    expect(page.locator(".answer [role=status]")).to_contain_text(f"Utilisation {50 / (2 * 14.5):.3f}")
    visit.open(joint_page(job, 1))
    expect(page.get_by_label("Hanger bars")).to_be_visible()
    visit.expect_pictures(2)
