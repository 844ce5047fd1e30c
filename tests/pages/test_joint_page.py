import re

import pytest
from playwright.sync_api import expect

from tests.pages.visits import EVERY_VERDICT, joint_page
from tests.support.joints import SLAB, slab
from tests.support.library import check_one

VERDICT = ".answer [role=status]"
PASSES = "Pass, with 1 point open."  # since a row of round keys may hang a plank


def utilisation_of(joint, **options):
    return f"Utilisation {check_one(joint, **options)['utilisation']:.3f}"


def test_the_sheet_its_load_cases_and_its_chart(visit, rest):
    job = rest.solve([slab(load_case="light"), slab(load_case="heavy", shear_kn=900)])
    page = visit.open(joint_page(job))
    expect(page.locator("main > .banner")).to_contain_text([utilisation_of(SLAB), "Another load case"])
    expect(page.locator("#load-cases tbody th")).to_contain_text(["heavy", "light"])
    expect(page.locator("#key tr.marked")).to_contain_text(f"{check_one(SLAB)['strength_kn']:.1f}weakest")
    sheet = rest.read(f"{job['links']['results']}/1/sheet")["sheet"]
    steps = [step for section in sheet["sections"] for step in section["steps"]]
    expect(page.locator("#working .step strong")).to_contain_text([step["result"] for step in steps])

    page.get_by_label("What varies").select_option("compression")
    expect(page.locator("#chart img")).to_have_attribute("alt", re.compile("against compression"))
    visit.expect_pictures(2)
    name, content = visit.download(visit.button("CSV", "#chart"))
    assert (name, b"variational_kn" in content) == ("chart-compression.csv", True)


def test_each_verdict_has_a_page(visit, rest):
    job = rest.solve(EVERY_VERDICT)
    for index, words in enumerate([PASSES, "Fail.", "Invalid.", "Not covered.", "No load.", "No strength"], 1):
        page = visit.open(joint_page(job, index))
        expect(page.locator("main > .banner")).to_contain_text(words)
        visit.expect_pictures(0 if words == "Invalid." else 2)


def test_the_form_rechecks_with_the_jobs_options(visit, rest):
    page = visit.open(joint_page(rest.solve([SLAB], gamma_c=1.2)))
    page.get_by_label("Key depth").fill("50")
    expect(page.locator(VERDICT)).to_contain_text(utilisation_of(slab(key_depth_mm=50), gamma_c=1.2))
    page.get_by_label("Key depth").fill("5,5")
    expect(page.locator(VERDICT)).to_contain_text(re.compile("Invalid.*key_depth_mm is '5,5'"))
    expect(page.locator(".answer img")).to_have_count(0)
    visit.button("Back to the stored values").click()
    expect(page.locator(VERDICT)).to_contain_text("Change a value")
    expect(page.get_by_label("Key depth")).to_have_value("75")


@pytest.mark.parametrize("materials", [{}, {"concrete": None, "fcd_mpa": 16, "fctd_mpa": 1.2, "bars": None}])
def test_each_fix_passes_in_every_load_case_when_tried(visit, rest, materials):
    cases = [slab(load_case=kn, compression_kn=kn, **materials) for kn in (20, 0)]
    shear = 1.04 * check_one(cases[0])["strength_kn"]
    page = visit.open(joint_page(rest.solve([case | {"shear_kn": shear} for case in cases])))
    expect(page.locator("#fixes button")).to_have_count(4)
    for button in page.locator("#fixes button").all():
        button.click()
        expect(page.locator(VERDICT)).to_contain_text(PASSES)
        expect(page.locator(".answer .badge")).to_contain_text(["Pass", "Pass"])


def test_a_change_that_harms_another_load_case_says_so(visit, rest):
    page = visit.open(joint_page(rest.solve([slab(load_case="a", shear_kn=10), slab(load_case="b", shear_kn=400)])))
    page.get_by_label("Keys across").fill("3")
    expect(page.locator(f"{VERDICT} .banner")).to_contain_text(["needs attention in 1 other load case", PASSES])


def test_a_stale_or_failed_recheck_never_looks_like_the_answer(visit, rest):
    visit.expected_errors = "net::ERR_FAILED"
    page = visit.open(joint_page(rest.solve([SLAB])))
    shear, verdict, held = page.get_by_label("Shear, kN", exact=True), page.locator(VERDICT), []

    def type_and_hold(text):
        count = len(held)
        shear.fill(text)
        while len(held) == count:
            page.wait_for_timeout(20)
        return held[-1]

    shear.fill("100")
    page.get_by_text("The sheet with these values").click()
    shown = page.locator("#recheck :is(.badge, .step, img)").locator("visible=true")
    expect(shown).not_to_have_count(0)

    page.route("**/v1/sheets", lambda route: held.append(route))
    earlier = type_and_hold("90")
    expect(verdict).to_have_text("Checking these values…")
    expect(shown).to_have_count(0)

    type_and_hold("900").continue_()
    expect(verdict).to_contain_text("Fail.")
    with page.expect_request_finished():
        earlier.continue_()
    page.wait_for_timeout(300)  # for the late answer to do its harm
    expect(verdict).to_contain_text(utilisation_of(slab(shear_kn=900)))

    type_and_hold("80").abort()
    expect(verdict).to_contain_text("These values were not checked.")
    expect(shown).to_have_count(0)
    page.unroute("**/v1/sheets")
    visit.button("Check again").click()
    expect(verdict).to_contain_text(utilisation_of(slab(shear_kn=80)))


def test_a_mistyped_cell_can_be_mended_but_a_misread_row_stays_invalid(visit, rest):
    page = visit.open(joint_page(rest.solve([slab(key_height_mm="abc")])))
    page.get_by_label("Key height").fill("159")
    expect(page.locator(VERDICT)).to_contain_text(utilisation_of(SLAB))

    # The reader refuses a point among decimal commas. The cell alone would be taken for 1.8, and pass.
    visit.open(joint_page(rest.solve([slab(shear_kn="1.8"), slab(id="J2", shear_kn="90,5")], decimal=",")))
    page.get_by_label("Key depth").fill("70")
    expect(page.locator(VERDICT)).to_contain_text("Invalid.")
    expect(page.locator(".answer")).to_contain_text("Correct the file")
