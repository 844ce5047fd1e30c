import io
import json
import re
import zipfile

import openpyxl
from playwright.sync_api import expect

from tests.ifc.models import Building
from tests.pages.visits import Visit
from tests.support.command import csv_records
from tests.support.databases import migrated
from tests.support.joints import SLAB, as_csv, slab
from tests.support.pdf_text import pages_of
from tests.support.processes import Deployment, free_port
from tests.support.rest import Api

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
  document.querySelector("h1").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_from_upload_to_joint_page_to_every_download(visit, rest):
    building = Building()
    guid = building.element("Slab").GlobalId
    page = visit.open("/")
    visit.choose_file("Joint schedule", "joints.csv", [slab(guid=guid, shear_kn=None, compression_kn=None)])
    forces = [
        {"id": "J1", "load_case": case, "shear_kn": kn, "compression_kn": 209}
        for case, kn in (("wind", 90), ("snow", 900))
    ]
    visit.choose_file("Forces", "forces.csv", forces)
    visit.choose_file("Model", "model.ifc", building.text())
    page.get_by_label("Project").fill("Riverside")
    page.get_by_text("Method and options").click()
    page.locator("[name=gamma_c]").fill("1.3")
    page.get_by_label("Search for fixes").uncheck()
    visit.button("Check the joints").click()

    expect(page.locator("#outcome .banner")).to_contain_text("1 of 2 rows fails.")
    job = rest.read(page.url.replace(visit.address, "/v1"))
    assert (job["project"], job["options"]["gamma_c"], job["options"]["fixes"]) == ("Riverside", 1.3, False)
    assert list(job["inputs"]) == ["schedule", "forces", "model"]
    expect(page.locator("#notes li")).to_have_text(job["notes"])

    page.locator("#results").get_by_role("link", name="J1").first.click()
    expect(page.locator("main > .banner")).to_contain_text("vertical shear 900.0 kN")
    visit.expect_pictures(2)
    page.get_by_role("link", name="joints.csv").click()

    names = ("PDF report", "Workbook", "CSV", "JSON", "IFC", "BCF")
    files = dict(visit.download(visit.button(name, ".heading")) for name in names)
    tables = [f"joints-results.{each}" for each in ("pdf", "xlsx", "csv", "json")]
    assert list(files) == [*tables, "model-results.ifc", "joints-results.bcf"]
    pdf, workbook, table, document, model, topics = files.values()
    assert "Riverside" in pages_of(pdf)[0]
    assert any("snow" in row for sheet in openpyxl.load_workbook(io.BytesIO(workbook)) for row in sheet.values)
    assert [row["verdict"] for row in csv_records(table.decode("utf-8-sig"))] == ["pass", "fail"]
    assert "snow" in str(json.loads(document))
    assert b"Keyjoint_Result" in model
    assert any(name.endswith("markup.bcf") for name in zipfile.ZipFile(io.BytesIO(topics)).namelist())


def test_a_dropped_file_is_checked_and_then_listed(visit):
    page = visit.open("/")
    page.evaluate(DROP, {"dropped.csv": as_csv([SLAB, slab(id="J2", shear_kn=None)])})
    visit.button("Check the joints").click()
    expect(page.locator("#outcome .banner")).to_contain_text("1 with no load")
    visit.open("/")
    expect(page.locator("#jobs tbody tr").first).to_contain_text(re.compile("dropped.csv.*1 no load"))


def test_a_setup_is_dropped_with_the_schedule_and_only_changed_fields_win_over_it(visit, rest):
    setup = 'gamma_c = 1.4\nalpha_cc = 0.85\nfixes = false\nmethod = "aci318"\n[actions]\nDead = "permanent"\n'
    page = visit.open("/")
    page.evaluate(DROP, {"job.toml": setup, "cases.csv": as_csv([slab(load_case="Dead", shear_kn=10)])})
    expect(page.locator(".drop.filled .chosen")).to_have_text(["cases.csv", "job.toml"])
    page.get_by_text("Method and options").click()
    page.locator("[name=alpha_cc]").fill("0.9")
    page.locator("[name=alpha_cc]").fill("1")
    visit.button("Check the joints").click()
    expect(page.locator("#outcome .banner")).to_be_visible()
    job = rest.read(page.url.replace(visit.address, "/v1"))
    assert job["options"].items() >= {"gamma_c": 1.4, "alpha_cc": 1, "fixes": False, "method": ["aci318"]}.items()
    assert {row["load_case"]: row["shear_kn"] for row in rest.results(job)} == {"1.35 Dead": 13.5, "1.0 Dead": 10}


def test_an_example_and_a_template(visit):
    page = visit.open("/")
    assert b"key_depth_mm" in visit.download(visit.button("CSV", "#submit"))[1]
    visit.button("Check arcos").click()
    expect(page.locator("h1")).to_have_text("arcos.csv")
    expect(page.locator(".results tbody tr").first).to_be_visible()


def test_errors_are_in_plain_words(visit):
    visit.expected_errors = "status of (404|422)"
    page = visit.open("/")
    visit.button("Check the joints").click()
    expect(page.get_by_role("alert")).to_contain_text("Choose a schedule first")

    visit.choose_file("Joint schedule", "slip.csv", [slab(compresion_level=0.4)])
    page.get_by_text("Method and options").click()
    page.get_by_label("Encoding").fill("runes")
    visit.button("Check the joints").click()
    expect(page.get_by_role("alert")).to_contain_text("encoding is 'runes'")

    page.get_by_label("Encoding").clear()
    visit.button("Check the joints").click()
    expect(page.locator(".banner")).to_contain_text("No joint was checked")
    expect(page.get_by_role("alert")).to_contain_text("compression_level")

    address = page.url
    visit.button("Delete the job").click()
    expect(page.locator("#submit")).to_be_visible()
    expect(visit.open(address).get_by_role("alert")).to_have_text("There is no such job.")


def test_older_jobs_can_be_reached(visit, rest):
    for number in range(16):
        rest.solve([SLAB], name=f"revision-{number}.csv")
    page = visit.open("/")
    oldest = page.get_by_role("link", name="revision-0.csv")
    expect(oldest).to_have_count(0)
    visit.button("Show older jobs").click()
    expect(oldest).to_be_focused()


def test_a_job_is_watched_until_it_is_cancelled_or_done(browser, new_database, tmp_path):
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    with (
        Deployment(tmp_path, migrated(new_database("sqlite"))) as parts,
        Api(address) as api,
        Visit(browser, address) as visit,
    ):
        parts.broker.start()
        parts.start("api", "--port", port).wait_for("api ready")
        page = visit.open(api.submit([SLAB])["links"]["page"])
        visit.button("Cancel the job").click()
        expect(page.locator(".banner")).to_contain_text("cancelled")

        visit.open(api.submit([SLAB])["links"]["page"])
        expect(page.locator("#progress")).to_contain_text("Waiting for a worker")
        worker = parts.start("worker")
        expect(page.locator("#outcome .banner")).to_contain_text("1 row passes")
        worker.stop()
