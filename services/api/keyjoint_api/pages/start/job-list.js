// Earlier jobs, newest first.

import { get } from "../common/api.js";
import { card, fill, h, notice, table } from "../common/dom.js";
import { badge, concerns, labelsOf } from "../common/verdicts.js";
import { count, counted, moment, nameOf } from "../common/words.js";

const PAGE_SIZE = 15;
const STATUSES = { accepted: "Waiting", running: "Running", dismissed: "Cancelled" };

function outcome(job) {
  if (job.status === "failed") return badge("invalid", "Not checked");
  if (job.status !== "successful") return h("span.badge", STATUSES[job.status]);
  const found = concerns(job.counts, job.doubted_passes);
  const badges = found.map(([tone, rows]) => badge(tone, `${count(rows)} ${labelsOf(job)[tone].toLowerCase()}`));
  if (job.unserved_joints) badges.push(badge("not_covered", `${counted(job.unserved_joints, "joint")} with no detail`));
  if (job.open_points.length) badges.push(badge("open", `${counted(job.open_points.length, "point")} open`));
  const others = [[job.accepted_points.length, "accepted point"], [job.other_cautions.length, "caution"]].filter(([number]) => number);
  return [badges.length ? badges : badge("pass", "All pass"), others.map(([number, noun]) => h("span.badge", counted(number, noun)))];
}

const jobRow = (job) =>
  h(
    "tr",
    h("th.label", { scope: "row" }, h("a", { href: job.links.page }, nameOf(job)), job.design && h("small", "design")),
    h("td", h("div.row", outcome(job))),
    h("td.number", job.total === null ? "–" : count(job.total)),
    h("td.label", h("span", job.project)),
    h("td.unbroken", moment(job.created_at)),
  );

export async function jobList() {
  const listing = table("Jobs", ["Schedule", "Outcome", ["Rows"], "Project", "Submitted"], []);
  const body = listing.querySelector("tbody");
  const status = h("div");
  const more = h("button", { type: "button", onclick: showOlder }, "Show older jobs");
  let cursor = null;

  async function extend() {
    const page = await get("/v1/jobs", { limit: PAGE_SIZE, ...(cursor && { cursor }) });
    const rows = page.items.map(jobRow);
    body.append(...rows);
    cursor = page.next_cursor;
    more.hidden = !cursor;
    return rows;
  }

  async function showOlder() {
    more.disabled = true;
    try {
      (await extend())[0]?.querySelector("a").focus();
      fill(status);
    } catch (error) {
      fill(status, notice(error));
    }
    more.disabled = false;
  }

  const isEmpty = (await extend()).length === 0;
  return card("jobs", "Earlier jobs", isEmpty ? h("p.muted", "There are none yet.") : [listing, more, status]);
}
