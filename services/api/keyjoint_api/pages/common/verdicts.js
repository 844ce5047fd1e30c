// A verdict as a sign, words and a colour, so that none of them has to carry it alone.

import { BY_CODE_ONLY, BY_METHOD_ONLY, CODE_ONLY_LABEL, CODES, DOUBT_WARNINGS, VERDICT_LABELS } from "../wording.js";
import { h } from "./dom.js";
import { utilisation } from "./words.js";

export const SIGNS = { fail: "✕", invalid: "!", not_covered: "?", no_load: "∅", code_only: "△", pass: "✓" };
// A pass with a point open. That is no verdict, so it has no tile.
const OPEN_SIGN = "◐";

/** The verdict, or code_only for a pass that one of the plasticity methods does not share. */
export const toneOf = (result) => (DOUBT_WARNINGS.some((code) => result.warnings?.includes(code)) ? "code_only" : result.verdict);

const isByCodes = (job) => job.options.method.every((name) => CODES.includes(name));

export const labelsOf = (job) => ({ ...VERDICT_LABELS, ...(isByCodes(job) && { code_only: CODE_ONLY_LABEL }) });

/** For a page that is about one job. */
export const useLabelsOf = (job) => Object.assign(VERDICT_LABELS, labelsOf(job));

export const doubtInWords = (job) => (isByCodes(job) ? BY_CODE_ONLY : BY_METHOD_ONLY);

export const sign = (tone) => h("span.sign", { "aria-hidden": "true" }, tone === "open" ? OPEN_SIGN : SIGNS[tone]);

export const badge = (tone, text = VERDICT_LABELS[tone]) => h("span.badge", { "data-tone": tone }, sign(tone), text);

export const banner = (tone, ...text) => h("p.banner", { "data-tone": tone }, sign(tone), h("span", text));

export const hasNoStrength = (result) => result.verdict === "fail" && result.utilisation === null;

export const utilisationOf = (result) => (hasNoStrength(result) ? "no strength" : utilisation(result.utilisation));

/** [tone, rows] for each way of not passing that occurs. */
export function concerns(counts, codeOnlyPasses) {
  const rows = { ...counts, pass: 0, code_only: codeOnlyPasses };
  return Object.keys(SIGNS).filter((tone) => rows[tone]).map((tone) => [tone, rows[tone]]);
}

export const toneOfJob = (summary) => concerns(summary.counts, summary.doubted_passes)[0]?.[0] ?? (summary.open_points.length ? "open" : "pass");
