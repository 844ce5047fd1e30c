// The results, a page at a time. The service filters and sorts, so a million rows cost no more than a few.

import { get, newestOnly, withQuery } from "../common/api.js";
import { forceCells, resultPage, utilisationCell, verdictCell } from "../common/cells.js";
import { card, fill, h, notice, scroller } from "../common/dom.js";
import { pager } from "../common/pager.js";
import { count, counted, filesOf, isFromModel, markOf, sentence, shortened, title } from "../common/words.js";
import { downloads } from "./downloads.js";
import { filterBar } from "./filter-bar.js";
import { apiFilters, isFiltered, viewInAddress } from "./filters.js";

const PAGE_SIZE = 25;
const WORST_FIRST = "-utilisation";
// The heading, the order that a first click gives, and whether it holds numbers.
const COLUMNS = [
  ["Mark", "id"],
  ["Verdict", "verdict"],
  ["Utilisation", WORST_FIRST, true],
  ["Storey", "storey"],
  ["Kind", "kind"],
  ["Detail", null],
  ["Load case", "load_case"],
  ["Shear, kN", null, true],
  ["Strength, kN", "strength_kn", true],
  ["Failure mode", "failure_mode"],
  ["Warnings", null, true],
  ["Row in file", "row", true],
];

const hasFiles = (job) => filesOf(job, "schedule").length > 1;
const hasDetails = (job) => job.design !== null;
const detailOf = (result) => (result.nearest_detail ? `none; nearest is ${result.nearest_detail}` : result.detail);

const reversed = (sort) => (sort.startsWith("-") ? sort.slice(1) : `-${sort}`);

function resultRow(job, result, definitions) {
  const warnings = result.warnings.map((code) => definitions.warnings[code]).join("\n");
  return h(
    "tr",
    h("th.label", { scope: "row" }, h("a", { href: resultPage(job, result) }, markOf(result))),
    verdictCell(result),
    utilisationCell(result),
    [result.storey, result.kind, ...(hasDetails(job) ? [detailOf(result)] : []), result.load_case].map((label) => h("td.label", h("span", shortened(label)))),
    result.message && result.strength_kn === null
      ? h("td.message", { colspan: 4 }, sentence(result.message))
      : [forceCells(result), h("td.unbroken", { title: result.message }, title(result.failure_mode)), h("td.number", { title: warnings }, result.warnings.length || "–")],
    h("td.number.muted", { title: isFromModel(job, result) ? "The element's number in the model" : null }, isFromModel(job, result) ? `#${result.row}` : result.row, hasFiles(job) && h("small", shortened(result.file))),
  );
}

/** `choose` adds filters, or changes those of the same names, and brings the table into view. */
export async function resultTable(job, summary, definitions) {
  let view = {};
  const sort = () => view.sort ?? WORST_FIRST;
  const page = () => Math.max(Math.trunc(view.page) || 1, 1);
  const change = (changes) => go({ ...view, page: undefined, ...changes });

  const columns = COLUMNS.filter(([text]) => text !== "Detail" || hasDetails(job));
  const headings = columns.map(([text, order, isNumber]) => {
    const onclick = () => change({ sort: sort() === order ? reversed(order) : order });
    return h(isNumber ? "th.number" : "th", { scope: "col" }, order ? h("button.sort", { type: "button", onclick }, text) : text);
  });
  const [body, filtered] = [h("tbody"), h("div")];
  const status = h("div", { role: "status" });
  const filters = filterBar(summary, change, () => go({ sort: view.sort }));
  const pages = pager(PAGE_SIZE, (number) => change({ page: number }));
  const chosenRows = downloads(job, () => ({ filters: apiFilters(view), sort: sort() }));
  const hint = job.models.includes(job.inputs.schedule.name) && h("p.hint", "A row such as #255 is an element's number in the model, and both ends of a plank share it.");
  const listing = h("table.results", h("thead", h("tr", headings)), body);
  const element = card("results", "Results", filtered, filters.element, scroller("Results", listing), h("div.spread", status, pages.element), hint, chosenRows);

  function showPage({ items, total }) {
    const first = (page() - 1) * PAGE_SIZE;
    const shown = `${count(first + 1)}–${count(first + items.length)} of ${counted(total, "row")}`;
    fill(filtered, isFiltered(view) && h("p.notice.plain", `Filtered: ${count(total)} of the job's ${counted(summary.total, "row")}.`));
    fill(body, items.map((result) => resultRow(job, result, definitions)));
    fill(status, items.length ? shown : total ? "This page is past the last row." : "No row meets these filters.");
    pages.update(page(), total);
    chosenRows.hidden = !total || !isFiltered(view);
  }

  function showError(error) {
    showPage({ items: [], total: 0 });
    fill(status, notice(error));
  }

  const load = newestOnly(listing, showPage, showError);

  function refresh() {
    view = viewInAddress();
    filters.update(view);
    columns.forEach(([, order], place) => {
      const isSorted = order && [order, reversed(order)].includes(sort());
      headings[place].ariaSort = isSorted ? (sort().startsWith("-") ? "descending" : "ascending") : null;
    });
    const paging = { sort: sort(), limit: PAGE_SIZE, offset: (page() - 1) * PAGE_SIZE };
    return load(get(job.links.results, { ...apiFilters(view), ...paging }));
  }

  function go(next) {
    const given = Object.entries(next).filter(([, value]) => value !== undefined);
    history.pushState(null, "", withQuery(location.pathname, Object.fromEntries(given)));
    return refresh();
  }

  async function choose(chosen) {
    await change(chosen);
    element.focus({ preventScroll: true });
    element.scrollIntoView();
  }

  element.tabIndex = -1;
  addEventListener("popstate", refresh);
  await refresh();
  return { element, choose };
}
