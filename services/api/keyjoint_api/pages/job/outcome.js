// The outcome in a sentence, and the rows of each verdict.

import { mayHaveDoubtedPasses } from "../common/api.js";
import { h } from "../common/dom.js";
import { cautions } from "../common/points.js";
import { banner, doubtInWords, sign, SIGNS, toneOfJob } from "../common/verdicts.js";
import { count, counted } from "../common/words.js";
import { DOUBT_WARNINGS, VERDICT_LABELS } from "../wording.js";
import { EITHER } from "./filters.js";

export function outcome(job, summary, definitions, choose) {
  const codeOnly = summary.doubted_passes;
  const doubts = DOUBT_WARNINGS.filter((code) => summary.warnings[code]);
  const rows = { ...summary.counts, code_only: codeOnly };
  const tones = Object.keys(SIGNS).filter((tone) => tone !== "code_only" || mayHaveDoubtedPasses(job));

  function tile(tone) {
    const isCodeOnly = tone === "code_only";
    const shown = tone === "pass" && summary.open_points.length > 0 ? "open" : tone;
    const attributes = {
      type: "button",
      "data-tone": rows[tone] ? shown : null,
      disabled: !rows[tone],
      title: isCodeOnly ? doubts.map((code) => definitions.warnings[code]).join(" ") : definitions.verdicts[tone],
      onclick: () => choose(isCodeOnly ? { warning: doubts.join(EITHER) } : { verdict: tone }),
    };
    const among = tone === "pass" && codeOnly > 0 && `, ${count(codeOnly)} ${doubtInWords(job)}`;
    return h("button.tile", attributes, h("strong", count(rows[tone])), " ", h("span", sign(tone), VERDICT_LABELS[tone], among));
  }

  // With a limit on utilisation, a joint can pass and still have no detail that serves it.
  const unserved = job.unserved_joints > 0 && ` No detail serves ${counted(job.unserved_joints, "joint")} within the design's limits.`;
  const verdict = banner(toneOfJob(summary), summary.outcome, unserved);
  return h("section.stack", { id: "outcome", "aria-label": "Outcome" }, verdict, h("div.tiles", tones.map(tile)), cautions(job, { choose }));
}
