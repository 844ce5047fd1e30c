import re

from playwright.sync_api import expect

from tests.pages.visits import joint_page
from tests.points.girders import FOR_ONE, GIRDERS, REASON


def test_no_page_is_green_while_a_point_is_open(visit, rest):
    job = rest.solve(GIRDERS, setup=FOR_ONE)
    page = visit.open(job["links"]["page"])
    expect(page.locator("#outcome .banner[data-tone=open]")).to_contain_text("3 rows pass, with 1 point open.")
    expect(page.locator("#cautions")).to_contain_text(REASON)
    expect(page.locator("button.cell[data-tone=open]")).to_have_attribute(
        "title", re.compile("3 rows, 1 with a point open")
    )
    visit.button("Show their rows").click()
    expect(page.locator(".results tbody th")).to_have_text(["G2"])
    expect(page.locator(".results .badge")).to_have_attribute("data-tone", "open")

    for index, tone in enumerate(("pass", "open", "pass"), start=1):
        expect(visit.open(joint_page(job, index)).locator(".banner").first).to_have_attribute("data-tone", tone)
    changes = visit.open(f"{job['links']['page']}/changes?since={job['id']}")
    expect(changes.locator(".banner").first).to_have_attribute("data-tone", "open")
    listed = visit.open("/").locator("#jobs tr", has=page.locator(f"[href='{job['links']['page']}']"))
    expect(listed.locator(".badge")).to_have_text(["◐1 point open", "1 accepted point"])
