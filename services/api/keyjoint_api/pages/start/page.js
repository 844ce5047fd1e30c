// The start page: submit a schedule, or open an earlier job.

import { get } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import { jobList } from "./job-list.js";
import { submission } from "./submission.js";

const MOST_EARLIER = 100;

export async function show(main) {
  const earlier = new URLSearchParams(location.search).get("again");
  const [definitions, jobs, job, finished] = await Promise.all([
    get("/v1/definitions"),
    jobList(),
    earlier && get(`/v1/jobs/${encodeURIComponent(earlier)}`),
    get("/v1/jobs", { status: "successful", limit: MOST_EARLIER }),
  ]);
  fill(
    main,
    h(
      "div.intro",
      h("h1", "Check every keyed joint of a precast building"),
      h("p", "Give a joint schedule, or a model with its setup. Get each joint's strength, the cheapest details that pass, and a calculation that you can sign."),
    ),
    submission(definitions, job, finished.items.filter((each) => each.design)),
    jobs,
  );
}
