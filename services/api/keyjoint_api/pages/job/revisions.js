// Choosing an earlier revision to compare with.

import { get } from "../common/api.js";
import { card, h, select } from "../common/dom.js";
import { counted, moment, nameOf } from "../common/words.js";

const MOST_JOBS = 200;

export async function revisions(job) {
  const { items } = await get("/v1/jobs", { status: "successful", limit: MOST_JOBS });
  // The likeliest first: submitted before this one, with the same file, and of the same project. Equals stay newest first.
  const likelihood = (other) => 4 * (new Date(other.created_at) < new Date(job.created_at)) + 2 * (nameOf(other) === nameOf(job)) + (other.project === job.project);
  const others = items.filter((other) => other.id !== job.id).sort((first, second) => likelihood(second) - likelihood(first));
  const described = (other) => [nameOf(other), other.design && "design", other.project, counted(other.total, "row"), moment(other.created_at)].filter(Boolean).join(" · ");
  const form = h(
    "form.compare",
    { action: `${job.links.page}/changes` },
    select({ name: "since", "aria-label": "Other revision" }, others.map((other) => [other.id, described(other)])),
    h("button", "Compare"),
  );
  const none = h("p.muted", "Once another revision has been checked, you can compare the two here.");
  return card("revisions", "Changes since another revision", others.length ? form : none);
}
