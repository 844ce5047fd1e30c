"""Keeping an earlier design's details, and finding its joints."""

import json

from playwright.sync_api import expect

from tests.design.test_revising import FIRST, LOCKING, SECOND, SETUP


def test_a_design_keeps_an_earlier_one_and_its_joints_are_found_by_detail_and_mark(visit, rest):
    first = rest.finished(rest.post("/v1/designs", json={"joints": FIRST, "setup": SETUP}).json())
    page = visit.open("/")
    visit.choose_file("Joint schedule", "second.csv", SECOND)
    visit.choose_file("Setup", "setup.json", json.dumps(LOCKING).encode())
    page.get_by_text("Limits of a design").click()
    page.get_by_label("Keep the details of").select_option(first["id"])
    visit.button("Design the joints").click()
    expect(page.locator("#design")).to_contain_text("3 joints kept and 1 changed")

    page.locator("select[name=detail]").select_option(label="heavy")
    expect(page.locator("#results tbody tr")).to_have_count(3)
    page.get_by_role("searchbox").fill("c")
    page.keyboard.press("Enter")
    expect(page.locator("#results tbody tr")).to_have_count(1)
