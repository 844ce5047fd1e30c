import re

from playwright.sync_api import expect

from tests.pages.visits import EVERY_VERDICT, worst_first
from tests.support.command import csv_records
from tests.support.joints import as_csv, slab
from tests.support.library import check_one


def where(tower, **cells):
    return worst_first(row for row in tower["rows"] if cells.items() <= row.items())


def test_the_map_shows_each_cells_worst_row(visit, tower):
    page = visit.open(tower["links"]["page"])
    shown = page.locator("#map button.cell").evaluate_all("cells => cells.map((it) => [it.ariaLabel, it.textContent])")
    assert len(shown) == len({(row["storey"], row["kind"]) for row in tower["rows"]})
    for label, text in shown:
        storey, kind = re.match(r"(\w+), (\w+):", label).groups()
        worst = float(where(tower, storey=storey, kind=kind)[0]["utilisation"])
        assert text == (f"✕{max(worst, 1.01):.2f}" if worst > 1 else f"{worst:.2f}")


def test_a_click_on_any_picture_filters_the_table(visit, tower):
    page, rows = visit.open(tower["links"]["page"]), where(tower)
    visit.expect_rows(rows)

    storey, kind = rows[0]["storey"], rows[0]["kind"]
    page.get_by_role("button", name=f"{storey}, {kind}:").click()
    visit.expect_rows(where(tower, storey=storey, kind=kind))

    def clear():
        visit.button("Clear the filters").click()
        visit.expect_rows(rows)

    clear()
    page.get_by_role("button", name="Utilisation over 0.7, up to 0.8").click()
    visit.expect_rows([row for row in rows if 0.7 < float(row["utilisation"]) <= 0.8])

    clear()
    page.locator("#modes").get_by_role("button", name="Seam shear").click()
    visit.expect_rows(where(tower, failure_mode="seam_shear"))

    page.locator("#against-code").get_by_role("button", name="Key shear").click()
    visit.expect_rows(where(tower, failure_mode="key_shear"))

    page.locator("#outcome").get_by_role("button", name="Fail").click()
    failing = where(tower, verdict="fail", failure_mode="key_shear")
    visit.expect_rows(failing)
    assert csv_records(visit.download(visit.button("CSV", "#results"))[1].decode("utf-8-sig")) == failing

    page.go_back()
    visit.expect_rows(where(tower, failure_mode="key_shear"))
    clear()


def test_the_table_sorts_and_pages_and_its_address_keeps_the_view(visit, tower):
    page = visit.open(tower["links"]["page"])
    weakest = sorted(tower["rows"], key=lambda row: float(row["strength_kn"]))
    page.get_by_role("button", name="Strength, kN").click()
    visit.expect_rows(weakest)
    visit.button("Next").click()
    visit.expect_page(weakest[25:50])
    page.get_by_label("Page").fill("999")
    page.keyboard.press("Enter")
    visit.expect_page(weakest[575:])
    page.reload()
    visit.expect_page(weakest[575:])

    page.get_by_label("Only each joint's worst").check()
    visit.expect_rows([row for row in weakest if row["governing_case"] == "true"])
    page.get_by_role("searchbox").fill("no such mark")
    page.keyboard.press("Enter")
    expect(page.locator("#results")).to_contain_text("No row meets these filters.")


def test_every_verdict_is_spelt_out_and_none_is_quieter_than_a_failure(visit, rest):
    page = visit.open(rest.solve(EVERY_VERDICT)["links"]["page"])
    expect(page.locator("#outcome .banner")).to_contain_text("1 invalid, 1 not covered, 1 with no load, 2 failing")
    tiles = page.locator(".tile")
    expect(tiles).to_have_text(["2 ✕Fail", "1 !Invalid", "1 ?Not covered", "1 ∅No load", "1 ✓Pass"])
    looks = tiles.evaluate_all("tiles => tiles.map((it) => `${getComputedStyle(it).color} ${it.offsetHeight}`)")
    assert looks[0] == looks[1] == looks[2] == looks[3] != looks[4]
    strength = check_one(slab())["strength_kn"]
    cells = ["∅no load", "?not cov.", "!invalid", f"✕{900 / strength:.2f}", f"◐{180 / strength:.2f}", "✕∞"]
    expect(page.locator("#map button.cell")).to_have_text(cells)
    expect(page.locator(".results")).to_contain_text("key_height_mm is 'abc'")
    expect(page.locator("#histogram")).to_contain_text("Not shown: 3 rows")


def test_a_job_with_no_usable_row_still_has_a_page(visit, rest):
    page = visit.open(rest.solve([slab(concrete="mud")])["links"]["page"])
    expect(page.locator("#outcome .banner")).to_contain_text("1 invalid")
    expect(page.locator("#histogram")).to_contain_text("No row has a utilisation")
    page.locator("#map button.cell").click()
    visit.expect_rows([{"row": 2}])


def test_a_pass_by_the_code_only_is_no_calm_pass(visit, rest):
    page = visit.open(rest.solve([slab(key_depth_mm=400)], method="en1992_2004")["links"]["page"])
    expect(page.locator("#outcome .banner")).to_have_attribute("data-tone", "code_only")
    expect(page.locator(".results .badge")).to_contain_text("Pass by the code only")


def test_cautions_and_doubted_passes_stand_beside_the_counts(visit, rest):
    alone = check_one(slab())
    between = (alone["calibrated_kn"] + alone["variational_kn"]) / 2
    job = rest.solve([slab(M3=5), slab(id="J2", shear_kn=between)], method="variational")
    at_once = rest.post("/v1/checks", json={"joints": [slab(), slab(shear_kn=between)], "method": "variational"})
    assert (job["doubted_passes"], at_once.json()["doubted_passes"]) == (1, 1)
    page = visit.open(job["links"]["page"])
    expect(page.locator(".tile")).to_contain_text(["1 △Pass by this method only", "2 ✓Pass, 1 by this method only"])
    expect(page.locator("#outcome #cautions")).to_contain_text("M3")
    expect(visit.open(f"{job['links']['page']}/changes?since={job['id']}").locator("#cautions")).to_contain_text("M3")
    listed = visit.open("/").locator("#jobs tbody tr").first
    expect(listed.locator(".badge")).to_have_text(["△1 pass by this method only", "◐2 points open"])


def test_a_report_that_cannot_be_made_says_why(visit, rest):
    files = {"schedule": ("joints.csv", as_csv([slab()])), "model": ("model.ifc", "no model at all")}
    page = visit.open(rest.finished(rest.post("/v1/jobs", files=files).json())["links"]["page"])
    visit.button("IFC").click()
    expect(page.get_by_role("alert")).to_contain_text("model.ifc")


def test_compare_runs_from_the_older_job_and_offers_the_same_file_first(visit, rest):
    first = rest.solve([slab(locked=True)], name="dated.csv")
    rest.solve([slab()], name="other.csv")
    second = rest.solve([slab(locked=True, shear_kn=900)], name="dated.csv")
    expect(visit.open(second["links"]["page"]).get_by_label("Other revision", exact=True)).to_have_value(first["id"])
    page = visit.open(f"{first['links']['page']}/changes?since={second['id']}")
    expect(page.locator("#newly_failing tbody th")).to_contain_text(["J1"])
    expect(page.locator("main")).to_contain_text("1 locked joint no longer passes: J1.")
    expect(page.locator("main")).to_contain_text(re.compile(r"From dated.csv \(.*\d{4}.*\) to dated.csv \(.*\d{4}"))
    with page.expect_download() as download:
        visit.button("PDF").click()
    assert download.value.suggested_filename == "dated-changes.pdf"


def test_changes_since_another_revision(visit, rest):
    old = [slab(id="same"), slab(id="worse"), slab(id="mended", shear_kn=900), slab(id="gone")]
    new = [slab(id="same"), slab(id="worse", shear_kn=900), slab(id="mended"), slab(id="new", shear_kn=None)]
    rest.solve(old, name="a.csv", project="Revised")
    page = visit.open(rest.solve(new, name="b.csv", project="Revised")["links"]["page"])
    visit.button("Compare").click()
    for change, mark in {
        "newly_failing": "worse",
        "newly_passing": "mended",
        "added": "new",
        "removed": "gone",
    }.items():
        expect(page.locator(f"#{change} tbody th")).to_have_text([mark])
    expect(page.locator(".banner")).to_contain_text("Now: 2 of 4 rows do not pass: 1 with no load, 1 failing.")
    expect(page.locator("#newly_failing")).to_contain_text("shear_kn: 180 → 900")
    page.locator("#newly_failing a").last.click()
    expect(page.locator("main > .banner")).to_contain_text(re.compile("Pass.*180.0 kN"))
