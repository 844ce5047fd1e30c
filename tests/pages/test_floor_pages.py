"""From a model and its setup on the start page to a plan, a sheet and a design."""

import tomllib

from playwright.sync_api import expect

from keyjoint_examples.floor import floor_files
from tests.ifc.floors import SETUP, Floor
from tests.points.girders import square
from tests.support.joints import slab

DROP = """([files]) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop_the_floor(visit):
    page = visit.open("/")
    page.evaluate(DROP, [[[name, content.decode()] for name, content in floor_files().items()]])
    return page


def test_a_click_on_the_plan_opens_the_joints_sheet(visit):
    page = drop_the_floor(visit)
    visit.button("Check the joints").click()
    plan = page.locator("#plan")
    expect(plan.locator("svg a")).to_have_count(32)
    expect(plan.locator("svg a", has_text=": fail,")).to_have_count(24)
    plan.get_by_label("Storey of the plan").select_option("L02")
    expect(plan.locator("svg")).to_contain_text("L02: 32 joints by utilisation")
    expect(plan.locator("svg a", has_text=": fail,")).to_have_count(0)
    assert b"P201" in visit.download(visit.button("Download SVG", "#plan"))[1]

    page.get_by_text("Show the setup").click()
    expect(page.locator("#setup")).to_contain_text("[[loads]]")
    saved = visit.download(visit.button("Download setup.toml"))[1]
    assert tomllib.loads(saved.decode()) == tomllib.loads(floor_files()["floor.toml"].decode())

    plan.locator("svg a", has_text="P216-B").locator("circle").click(force=True)
    expect(page.locator("h1")).to_contain_text("P216-B")
    expect(page.locator("#load-sum")).to_contain_text("simply supported")


def test_on_a_phone_the_plan_opens_at_its_worst_joint(visit):
    visit.page.set_viewport_size({"width": 380, "height": 800})
    page = drop_the_floor(visit)
    visit.button("Check the joints").click()
    page.get_by_text("scroll to see the rest").scroll_into_view_if_needed()
    expect(page.locator("#plan svg a", has_text="P116-A")).to_be_in_viewport()  # of the longest plank, in the archive


def test_a_design_that_leaves_a_joint_over_its_limit_is_no_calm_pass(visit, rest):
    joints = [square(id="easy", shear_kn=1), square(id="hard")]
    setup = {"details": {"plain": {"cost": 1, "key_depth_mm": 75}}}
    job = rest.finished(
        rest.post("/v1/designs", json={"joints": joints, "setup": setup, "max_utilisation": 0.1}).json()
    )
    assert (job["counts"]["pass"], job["unserved_joints"]) == (2, 1)
    page = visit.open(job["links"]["page"])
    expect(page.locator("#outcome .banner")).to_contain_text("No detail serves 1 joint")
    expect(page.locator("#outcome .banner")).not_to_have_attribute("data-tone", "pass")
    expect(page.locator(".results tbody td:nth-child(6)")).to_have_text(["none; nearest is plain", "plain"])
    page.locator(".results a").first.click()
    expect(page.locator("main > .notice")).to_contain_text("No detail serves this joint")
    listed = visit.open("/").locator("#jobs tbody tr").first
    expect(listed.locator(".badge")).to_have_text(["?1 joint with no detail", "◐1 point open"])


def test_a_design_from_the_start_page(visit):
    page = visit.open("/")
    for label, (name, content) in zip(("Model", "Setup"), floor_files().items(), strict=True):
        visit.choose_file(label, name, content)
    page.get_by_text("Limits of a design").click()
    page.get_by_label("Most details").fill("2")
    page.get_by_label("Keep the same").fill("concrete=storey, key_depth_mm=kind")
    visit.button("Design the joints").click()
    design = page.locator("#design")
    expect(design).to_contain_text("at most 2 details, one concrete for each storey and one key_depth_mm for each kind")
    expect(design).to_contain_text("One detail fewer would cost")
    expect(design.locator("tbody tr")).to_have_count(3)
    expect(page.locator("#plan svg")).to_contain_text("joints by detail")
    page.get_by_label("What the plan shows").select_option("utilisation")
    expect(page.locator("#plan svg")).to_contain_text("joints by utilisation")
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_example_floor_starts_from_the_start_page(visit):
    visit.open("/")
    visit.button("Design floor").click()
    expect(visit.page.locator("#design")).to_contain_text("64 joints")


def test_users_text_on_a_plan_stays_text_and_a_location_in_words_gives_no_plan(visit, rest):
    hostile = "<img src=x onerror=alert(1)>"
    job = rest.solve([slab(id=hostile, storey=hostile, detail=hostile, location="x=1 y=2"), slab(storey="L2")])
    page = visit.open(job["links"]["page"])
    expect(page.locator("#plan svg a")).to_contain_text(hostile)
    expect(page.get_by_label("Storey of the plan").locator("option")).to_have_count(1)
    expect(visit.open(rest.solve([slab(location="Grid 3")])["links"]["page"]).locator("#plan")).to_have_count(0)


def test_the_plan_shows_how_a_floor_was_read_and_names_its_joints(visit):
    floor = Floor(degrees=30)
    floor.grid({"1": -200, "2": 6200}, {"A": 0})
    floor.bay(6000, y=(-300, 2700))
    for y in (0, 1200):
        floor.slab(0, 6000, y)
    floor.wall((2000, 2100), (0, 2400), (220, 3000), "Partition")
    weights = "[[weights]]\nkn_m3 = 14\n[[joints]]\nkind = 'seam'\nbetween = [{ name = 'Plank' }, { name = 'Plank' }]"
    page = visit.open("/")
    page.evaluate(DROP, [[["floor.ifc", floor.text().decode()], ["floor.toml", SETUP + weights]]])
    visit.button("Check the joints").click()
    plan = page.locator("#plan svg")
    for words, count in (("Support: Girder", 2), ("counted: Partition", 1), ("Grid: ", 3), ("joint: seam", 1)):
        expect(plan.locator("path", has_text=words)).to_have_count(count)
    expect(page.locator(".results")).to_contain_text("Plank-A no. 1 (L01, near 1/A)")
    plan.locator("a", has_text="Plank-B no. 2").locator("circle").click(force=True)
    expect(page.locator("h1")).to_contain_text("Plank-B no. 2 (L01, near 2/A)")
    expect(page.locator("#load-sum")).to_contain_text("with a lever arm of 3.95 m")
