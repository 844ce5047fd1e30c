// How far an unfinished job has come.

import { post } from "../common/api.js";
import { bullets, card, fill, h, notice } from "../common/dom.js";
import { count, counted } from "../common/words.js";

function stage(job) {
  if (job.status === "accepted") return "Waiting for a worker…";
  if (job.reading) return `${job.reading}…`;
  if (job.total === null) return job.done ? `Reading the schedule, with ${counted(job.done, "row")} checked so far…` : "Reading the schedule…";
  if (job.design && job.judged < job.total) return `${count(job.judged)} of ${counted(job.total, "row")} tried with every detail`;
  if (job.design && !job.done) return "Choosing the details…";
  return job.done < job.total ? `${count(job.done)} of ${counted(job.total, "row")} checked` : "Summing up…";
}

export function progress(first) {
  const words = h("p", { role: "status" });
  const bar = h("progress", { "aria-label": "Rows checked" });
  const [notes, trouble, refusal] = [h("div"), h("div"), h("div")];
  const cancel = () => post(`${first.links.self}/cancel`).catch((error) => fill(refusal, notice(error)));

  function update(job, error) {
    if (words.textContent !== stage(job)) words.textContent = stage(job);
    if (job.total) bar.value = job.design ? (job.judged + job.done) / (2 * job.total) : job.done / job.total;
    fill(notes, job.notes.length > 0 && bullets(job.notes));
    fill(trouble, error && notice(error));
  }

  update(first, null);
  const button = h("button", { type: "button", onclick: cancel }, "Cancel the job");
  return { element: card("progress", first.design ? "Designing the joints" : "Checking the joints", words, bar, notes, first.callback && h("p.hint", `When it ends, a webhook goes to ${first.callback.url}.`), trouble, button, refusal), update };
}
