// A job: its progress, and then its outcome or its error.

import { finished, get, isUnfinished } from "../common/api.js";
import { bullets, card, fill, h, heading } from "../common/dom.js";
import { limits } from "../common/limits.js";
import { failure } from "../common/messages.js";
import { banner, useLabelsOf } from "../common/verdicts.js";
import { counted, moment, nameOf } from "../common/words.js";
import { METHOD_TITLES } from "../wording.js";
import { about } from "./about.js";
import { againstCode } from "./against-code.js";
import { designCard } from "./design.js";
import { downloads } from "./downloads.js";
import { failureModes } from "./failure-modes.js";
import { isFiltered, viewInAddress } from "./filters.js";
import { histogram } from "./histogram.js";
import { storeyMap } from "./map.js";
import { outcome } from "./outcome.js";
import { returnToPlace } from "./place.js";
import { plans } from "./plans.js";
import { progress } from "./progress.js";
import { revisions } from "./revisions.js";
import { resultTable } from "./table.js";

export async function show(main, id) {
  let job = await get(`/v1/jobs/${id}`);
  useLabelsOf(job);
  if (isUnfinished(job)) {
    const view = progress(job);
    fill(main, jobHeading(job), view.element).removeAttribute("aria-busy");
    job = await finished(job, view.update);
  }
  fill(main, job.status === "successful" ? await results(job) : withoutResults(job)).removeAttribute("aria-busy");
  if (!returnToPlace(job) && isFiltered(viewInAddress())) document.querySelector("#results")?.scrollIntoView();
}

function jobHeading(job, size, actions) {
  const methods = job.options.method.map((name) => METHOD_TITLES[name]);
  const method = methods.length > 1 ? `The lowest of: ${methods.join("; ")}` : methods[0];
  return heading([], nameOf(job), [job.design && "Design", job.project, size, method, moment(job.created_at)].filter(Boolean).join(" · "), actions);
}

const readerNotes = (job) => job.notes.length > 0 && card("notes", "What the reader detected", bullets(job.notes));

function withoutResults(job) {
  const why =
    job.status === "failed"
      ? [banner("invalid", "No joint was checked."), failure(job.error)]
      : h("p.banner", "This job was cancelled, so it has no results.");
  return [jobHeading(job), why, h("p", h("a", { href: `/?again=${job.id}` }, "Change a file or an option, and run it again")), readerNotes(job), about(job)];
}

async function results(job) {
  const [summary, definitions, compare] = await Promise.all([get(job.links.summary), get("/v1/definitions"), revisions(job)]);
  const { element: table, choose } = await resultTable(job, summary, definitions);
  return [
    jobHeading(job, `${counted(summary.joints, "joint")} in ${counted(summary.total, "row")}`, downloads(job)),
    outcome(job, summary, definitions, choose),
    designCard(job, summary),
    await plans(job, summary),
    readerNotes(job),
    h(
      "div.columns.overview",
      storeyMap(summary, choose),
      h("div.stack", histogram(job, summary, choose), failureModes(summary, definitions, choose), againstCode(summary, choose)),
    ),
    table,
    h("div.columns", about(job), h("div.stack", compare, limits())),
  ];
}
