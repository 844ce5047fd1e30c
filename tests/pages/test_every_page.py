"""What holds on all the pages: users' text, the policy, the keyboard, a phone's width and API keys."""

import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from tests.pages.visits import EVERY_VERDICT, Visit, joint_page, worst_first
from tests.support.command import keyjoint
from tests.support.joints import SLAB, slab
from tests.support.processes import start_serve
from tests.support.rest import Api

HOSTILE = ["=SUM(1;2)", "#panic() <script>alert(1)</script>\"'><img src=x onerror=alert(1)> &amp;  Стик é?a=1"]


def changes_page(job, earlier):
    return f"{job['links']['page']}/changes?since={earlier['id']}"


def tab_to(page, target):
    for _ in range(120):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"the Tab key never reaches {target}")


@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_shows_as_typed(visit, rest, text):
    def shown(selector):
        expect(page.locator(selector).first).to_be_visible()
        assert page.locator("main :is(script, img:not(.picture))").count() == 0
        return page.locator(selector).all_inner_texts()

    name, column = re.sub('["/]', "", text) + ".csv", f"x{text}"
    joint = slab(id=text, storey=text, kind=text, load_case=text) | {column: text}
    page = visit.open("/")
    visit.choose_file("Joint schedule", name, [joint, slab(concrete=text)])
    visit.button("Check the joints").click()
    assert shown(".results tbody tr:last-child .label") == [text] * 4
    assert shown("h1") == [name]
    assert column in shown("#about dd")
    job = rest.read(page.url.replace(visit.address, "/v1"))

    page.locator("#map button.cell[data-tone=open]").click()
    visit.expect_rows([{"row": 2}])
    page.locator(".results a").click()
    assert shown("#cells dd").count(text) == 4
    assert shown("h1, .heading strong")[:5] == [text, "key", text, text, text]
    assert (shown("#cells dt")[-1], shown("#cells dd")[-1]) == (column, f"{text} (not used)")
    visit.expect_pictures(2)
    assert page.title() == f"{' '.join(text.split())} · keyjoint"

    visit.open(changes_page(job, rest.solve([SLAB])))
    assert shown("#removed .label") == [text] * 3
    visit.open("/")
    assert name in shown("#jobs tbody th")

    header = rest.get(job["links"]["results_csv"]).headers["content-disposition"]
    encoded = re.fullmatch(r"attachment; filename=\"[\w.-]+\"; filename\*=UTF-8''([\w.%~-]+)", header, re.ASCII)[1]
    assert unquote(encoded) == name.replace(".csv", "-results.csv")


@pytest.mark.parametrize("path", ["/", "/jobs/any", "/jobs/any/changes", "/jobs/any/results/1", "/docs"])
def test_the_policy_allows_nothing_inline_and_no_other_host(rest, path):
    rules = [rule.split() for rule in rest.get(path).headers["content-security-policy"].split(";")]
    policy = {name: set(sources) for name, *sources in rules}
    assert policy["default-src"] == policy["base-uri"] == policy["frame-ancestors"] == {"'none'"}
    assert policy.pop("img-src") <= {"'self'", "data:", "blob:"}
    assert set().union(*policy.values()) == {"'self'", "'none'"}


@pytest.mark.parametrize("name", ["shell.html", "nothing.js", "%2e%2e/app.py", "@any/%2e%2e/app.py", "job/"])
def test_only_the_pages_own_files_are_served(rest, name):
    assert rest.get(f"/pages/{name}").status_code == 404


def test_a_browser_may_keep_only_the_files_of_this_edition(rest):
    shell = rest.get("/")
    (script,) = re.findall(r'src="(/pages/@\w+/main.js)"', shell.text)
    answers = [rest.get(path) for path in (script, "/pages/@older/main.js", "/pages/main.js")]
    assert [each.headers["cache-control"] for each in answers] == ["max-age=31536000, immutable", *["no-store"] * 2]
    assert shell.headers["cache-control"] == rest.get(f"{script}x").headers["cache-control"] == "no-store"
    assert all("offerToForgetKey" in each.text for each in answers)


def test_the_api_docs_can_be_tried(visit):
    page = visit.page
    page.goto(f"{visit.address}/docs")
    operation = page.locator(".opblock", has=page.locator("[data-path='/v1/checks']"))
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text('"verdict": "pass"')


def test_by_keyboard_alone(visit, tower):
    page = visit.open("/")
    tab_to(page, page.get_by_label("Joint schedule", exact=True))
    tab_to(page, page.get_by_role("link", name="tower.csv").first)
    page.keyboard.press("Enter")

    tab_to(page, page.locator("#map tbody button").first)
    for key in ("ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    storey, kind = re.match(r"(\w+), (\w+):", page.locator(":focus").get_attribute("aria-label")).groups()
    assert storey == sorted({row["storey"] for row in tower["rows"]})[-2]
    page.keyboard.press("Enter")
    rows = worst_first(row for row in tower["rows"] if (row["storey"], row["kind"]) == (storey, kind))
    visit.expect_rows(rows)
    expect(page.locator("#results")).to_be_focused()

    tab_to(page, page.locator(".results a").first)
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(rows[0]["id"])
    tab_to(page, page.get_by_label("Shear, kN", exact=True))
    page.keyboard.type("9999")
    expect(page.locator(".answer .banner").first).to_contain_text("9,999.0 kN")


def test_no_page_is_wider_than_a_phone(visit, rest, tower):
    long = "W" * 90
    joint = slab(id=long, storey=long, kind=long, load_case=long, shear_horizontal_kn=50) | {long: long}
    job = rest.solve([joint, slab(concrete=long), *EVERY_VERDICT], name=f"{long}.csv")
    visit.page.set_viewport_size({"width": 360, "height": 740})
    joints = [joint_page(job, 1), joint_page(job, 2), joint_page(tower)]
    for path in ("/", tower["links"]["page"], job["links"]["page"], changes_page(job, tower), *joints):
        page = visit.open(path)
        if path in joints:
            page.get_by_label("Key depth").fill("60")
            expect(page.locator(".answer .badge").first).to_be_visible()
            expect(page.locator(".answer .banner").last).to_be_in_viewport()
        page.locator("details").evaluate_all("all => all.forEach((each) => (each.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path


def test_with_api_keys(browser, tmp_path):
    key = keyjoint("keys", "create", "--project", "A", "--data", tmp_path / "data").stdout.strip()
    with start_serve(tmp_path, "--workers", 1) as served, Visit(browser, served.address) as visit:
        visit.expected_errors = "status of 401"
        page = visit.page
        page.goto(served.address)
        field = page.get_by_label("API key", exact=True)
        field.fill("wrong")
        field.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("unknown or revoked")
        field.fill(key)
        field.press("Enter")

        visit.choose_file("Joint schedule", "Стик 1.csv", [SLAB])
        visit.button("Check the joints").click()
        name, content = visit.download(visit.button("PDF report", ".heading"))
        assert (name, content[:4]) == ("Стик 1-results.pdf", b"%PDF")
        with Api(served.address, key) as api:
            (job,) = api.read("/v1/jobs")["items"]
            assert visit.download(visit.button("CSV", ".heading"))[1] == api.get(job["links"]["results_csv"]).content
        page.locator("#results").get_by_role("link", name="J1").click()
        visit.expect_pictures(2)
        assert [url for url in visit.requests if key in url] == []

        visit.button("Forget key").click()
        expect(field).to_be_visible()
        page.keyboard.press("Escape")
        expect(page.locator("main")).to_contain_text("needs an API key")
