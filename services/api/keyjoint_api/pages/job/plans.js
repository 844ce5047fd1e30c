// A plan of one storey at a time. Each joint on it links to its sheet.

import { newestOnly, send, withQuery } from "../common/api.js";
import { resultPage } from "../common/cells.js";
import { card, fill, h, notice, scroller, select } from "../common/dom.js";
import { save } from "../common/files.js";
import { byName, counted } from "../common/words.js";
import { placeOf, remember } from "./place.js";

const FITTING_WIDTH = 1180;

function storeyChoice(storey, group) {
  const others = group ? group.total - group.counts.pass + group.code_only_passes : 0;
  return [storey, `${storey || "No storey"}${others ? ` (${counted(others, "row")} to look at)` : ""}`];
}

/** Inline, as the links of an image cannot be followed. The service builds it from elements, with no script. */
function inline(svg) {
  const picture = document.importNode(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, true);
  // A large floor scrolls: shrunk, its marks could not be read.
  picture.classList.add(picture.width.baseVal.value > FITTING_WIDTH ? "large" : "fitting");
  return picture;
}

/** On a narrow screen, the part that is out of sight must not be the part that fails. */
function frame(picture, worstPage) {
  const element = scroller("Plan", picture);
  const hint = h("p.hint", { hidden: true }, "The plan is larger than its frame: scroll to see the rest.");
  new ResizeObserver(() => {
    const isClipped = element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 1;
    const worst = [...picture.querySelectorAll("a")].find((link) => link.getAttribute("href") === worstPage);
    if (isClipped && hint.hidden && worst) {
      const [mark, view] = [worst, element].map((each) => each.getBoundingClientRect());
      element.scrollBy(mark.left - view.left - view.width / 2, mark.top - view.top - view.height / 2);
    }
    hint.hidden = !isClipped;
  }).observe(element);
  return [element, hint];
}

export async function plans(job, summary) {
  if (!job.plans) return null;
  const fetchPlan = async () => (await send("GET", withQuery(job.links.plan, { storey: storey.value, by: by.value }))).response;
  const view = h("div.plan");
  const showError = (error) => fill(view, notice(error));
  const worstPage = () => groups.has(storey.value) && resultPage(job, groups.get(storey.value).worst);
  const load = newestOnly(view, (svg) => fill(view, frame(inline(svg), worstPage())), showError);
  function draw() {
    remember(job, { storey: storey.value, by: by.value });
    return load(fetchPlan().then((blob) => blob.text()));
  }

  const groups = new Map(summary.by_storey.map((group) => [group.storey ?? "", group]));
  const storeys = [...job.plans.storeys].sort(byName).map((name) => storeyChoice(name, groups.get(name)));
  const storey = select({ "aria-label": "Storey of the plan", onchange: draw }, storeys);
  const by = select({ "aria-label": "What the plan shows", onchange: draw }, job.plans.by.map((name) => [name, `By ${name}`]));
  // The summary has the worst storey first.
  const place = placeOf(job);
  storey.value = [place.storey, ...groups.keys()].find((name) => job.plans.storeys.includes(name)) ?? storeys[0][0];
  by.value = place.by ?? (summary.design ? "detail" : "utilisation");
  by.hidden = job.plans.by.length < 2;
  const onclick = () => fetchPlan().then((blob) => save(blob, "plan.svg"), showError);
  await draw();
  return card(
    "plan",
    "Plan",
    h("div.spread", h("div.row", storey, by), h("button", { type: "button", onclick }, "Download SVG")),
    view,
    h("p.hint", "Each joint is shown under its worst load case. Click one to open its sheet."),
  );
}
