// Rows by utilisation.

import { card, h } from "../common/dom.js";
import { doubtInWords } from "../common/verdicts.js";
import { sign } from "../common/verdicts.js";
import { count, counted } from "../common/words.js";
import { rangeInWords } from "./filters.js";

const TICKS = [0, 0.5, 1, 1.5, 2];
const brief = new Intl.NumberFormat("en", { notation: "compact" }).format;

export function histogram(job, { utilisation_histogram: bins, total: allRows }, choose) {
  const tallest = Math.max(...bins.map((bin) => bin.total));
  const counting = bins.reduce((sum, bin) => sum + bin.total, 0);
  if (!counting) return card("histogram", "Rows by utilisation", h("p.muted", "No row has a utilisation."));

  function column({ over, up_to: upTo, total, code_only_passes: codeOnly }) {
    const range = { ...(over !== null && { over }), ...(upTo !== null && { up_to: upTo }) };
    const among = codeOnly ? `, of which ${count(codeOnly)} pass ${doubtInWords(job)}` : "";
    const label = `${rangeInWords(range)}: ${counted(total, "row")}${among}`;
    const part = (rows, tone) => rows > 0 && h("span.part", { "data-tone": tone, vars: { share: rows / tallest } });
    return h(
      "button.bin",
      { type: "button", disabled: !total, title: label, "aria-label": label, onclick: () => choose({ over: undefined, up_to: undefined, ...range }) },
      total > 0 && h("small", brief(total)),
      part(codeOnly, "code_only"),
      part(total - codeOnly, over >= 1 ? "fail" : null),
    );
  }

  const place = (value) => ({ vars: { at: bins.findIndex((bin) => (bin.over ?? 0) === value) / bins.length } });
  const ticks = TICKS.map((value) => h("span", place(value), value === TICKS.at(-1) ? `${value.toFixed(1)}+` : value.toFixed(1)));
  return card(
    "histogram",
    "Rows by utilisation",
    h("div.bins", bins.map(column), h("span.limit", place(1), sign("fail"), "Over 1 fails")),
    h("div.ticks", { "aria-hidden": "true" }, ticks),
    bins.some((bin) => bin.code_only_passes) && h("p.hint", `The hatched rows pass ${doubtInWords(job)}.`),
    counting < allRows && h("p.hint", `Not shown: ${counted(allRows - counting, "row")} with no utilisation.`),
  );
}
