// What changed between two revisions, joint by joint.

import { get, newestOnly } from "../common/api.js";
import { resultPage } from "../common/cells.js";
import { card, fill, h, heading, notice, table } from "../common/dom.js";
import { pager } from "../common/pager.js";
import { cautions } from "../common/points.js";
import { badge, banner, toneOf, toneOfJob, utilisationOf } from "../common/verdicts.js";
import { count, counted, force, markOf, moment, nameOf } from "../common/words.js";
import { downloadsOfChanges } from "../job/downloads.js";

const PAGE_SIZE = 25;
const INPUTS_IN_VIEW = 4;
const CHANGES = {
  newly_failing: "No longer passing",
  newly_passing: "Newly passing",
  changed: "Changed",
  added: "Added",
  removed: "Removed",
};

const FORCES = { shear_kn: ["V", "kN"], shear_horizontal_kn: ["Vh", "kN"], compression_kn: ["N", "kN"], moment_knm: ["M", "kNm"] };

function outcomeCell(job, result) {
  if (!result) return h("td.muted", "–");
  const link = h("a", { href: resultPage(job, result) }, result.verdict === "pass" || result.verdict === "fail" ? utilisationOf(result) : "open");
  const forces = Object.entries(FORCES).filter(([name]) => result[name]).map(([name, [symbol, unit]]) => `${symbol} ${force(result[name])} ${unit}`);
  return h("td.unbroken", badge(toneOf(result)), " ", link, [result.detail, ...forces].filter(Boolean).map((fact) => h("div.hint", fact)));
}

function lockedFailing({ locked_failing: joints, locked_failing_count: total }) {
  const names = joints.map((joint) => markOf({ ...joint.new, ...joint }) + (joint.storey ? ` (${joint.storey})` : ""));
  const more = total > names.length ? ` and ${count(total - names.length)} more` : "";
  return total > 0 && banner("fail", h("strong", `${counted(total, "locked joint")} no longer ${total === 1 ? "passes" : "pass"}: `), `${names.join(", ")}${more}.`);
}

function inputsCell(inputs) {
  const lines = inputs.map(({ column, load_case: loadCase, old, new: now }) =>
    h("div", h("code", column), loadCase && ` (${loadCase})`, `: ${old ?? "empty"} → `, h("strong", now ?? "empty")),
  );
  const more = lines.splice(INPUTS_IN_VIEW);
  return h("td.message", lines, more.length > 0 && h("details", h("summary", `${count(more.length)} more`), more));
}

function changeList(change, first, [earlier, job], fetchPage) {
  const listing = h("div");
  const pages = pager(PAGE_SIZE, (page) => load(fetchPage(page)));
  const row = (joint) =>
    h(
      "tr",
      h("th.label", { scope: "row" }, h("span", markOf({ ...(joint.new ?? joint.old), ...joint })), joint.locked && h("div.hint", "locked")),
      // First, so that a phone never shows only the verdict that no longer holds.
      outcomeCell(job, joint.new),
      outcomeCell(earlier, joint.old),
      inputsCell(joint.inputs),
      h("td.label", h("span", joint.storey)),
      h("td.label", h("span", joint.kind)),
    );

  function showPage(answer) {
    fill(listing, table(CHANGES[change], ["Mark", "Now", "Before", "Inputs that changed", "Storey", "Kind"], answer[change].map(row)));
    pages.update(answer.page, answer.counts[change]);
  }

  const load = newestOnly(listing, showPage, (error) => fill(listing, notice(error)));
  showPage(first);
  return card(change, `${CHANGES[change]}: ${counted(first.counts[change], "joint")}`, listing, pages.element);
}

function optionsThatDiffer([earlier, job]) {
  const shown = (each, name) => JSON.stringify(each.options[name] ?? null);
  const names = Object.keys(job.options).filter((name) => name !== "project" && shown(earlier, name) !== shown(job, name));
  return names.length > 0 && h("p.banner", `The two were checked with different options: ${names.join(", ")}.`);
}

function pointsThatDiffer(jobs) {
  const [before, now] = jobs.map((each) => each.open_points.map((point) => point.code));
  const lists = { "Newly open": now.filter((code) => !before.includes(code)), "No longer open": before.filter((code) => !now.includes(code)) };
  const sentences = Object.entries(lists).filter(([, codes]) => codes.length).map(([words, codes]) => `${words}: ${codes.join(", ")}.`);
  return sentences.length > 0 && h("p.banner", sentences.join(" "));
}

export async function show(main, id) {
  const since = new URLSearchParams(location.search).get("since");
  if (!since) throw new Error("Choose the revision to compare with on the job's page.");
  const jobs = await Promise.all([get(`/v1/jobs/${encodeURIComponent(since)}`), get(`/v1/jobs/${id}`)]);
  const [earlier, job] = jobs.sort((first, second) => new Date(first.created_at) - new Date(second.created_at));
  const fetchPage = async (page) => ({
    ...(await get(`${job.links.self}/changes`, { since: earlier.id, limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE })),
    page,
  });
  const [first, summary] = await Promise.all([fetchPage(1), get(job.links.summary)]);
  const { counts } = first;
  const tiles = Object.entries({ ...CHANGES, unchanged: "Unchanged" }).map(([change, name]) => {
    const tone = counts[change] ? { newly_failing: "fail", newly_passing: job.open_points.length ? "open" : "pass" }[change] : null;
    const href = counts[change] && change in CHANGES ? `#${change}` : null;
    return h("a.tile", { href, "data-tone": tone }, h("strong", count(counts[change])), " ", h("span", name));
  });
  const named = (each) => [h("a", { href: each.links.page }, nameOf(each)), ` (${moment(each.created_at)})`];
  fill(
    main,
    heading([[job.links.page, nameOf(job)]], "Changes", ["From ", named(earlier), " to ", named(job), ". Each joint is shown at its worst load case."]),
    // A joint that failed before too, or that is new, is not among those that no longer pass.
    banner(toneOfJob(summary), h("strong", "Now: "), summary.outcome),
    lockedFailing(first),
    cautions(job),
    pointsThatDiffer(jobs),
    optionsThatDiffer(jobs),
    h("div.tiles", tiles),
    downloadsOfChanges(job, earlier),
    Object.keys(CHANGES).filter((change) => counts[change]).map((change) => changeList(change, first, jobs, fetchPage)),
  );
}
