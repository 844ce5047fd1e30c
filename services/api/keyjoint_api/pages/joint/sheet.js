// The results on a calculation sheet. Every number is the service's.

import { h, table } from "../common/dom.js";
import { badge, banner, toneOf } from "../common/verdicts.js";
import { counted, force, sentence, title, utilisation } from "../common/words.js";

/** `open` are the codes of the points that are open for the result. */
export function conclusion(result, sheet, open) {
  // A pass whose working this solver cannot repeat is not shown as a calm one.
  const tone = toneOf(result) === "pass" && sheet.needs_attention ? "invalid" : toneOf(result);
  const isOpen = tone === "pass" && open.length > 0;
  return [
    isOpen
      ? banner("open", h("strong", `${sheet.verdict_label}, with ${counted(open.length, "point")} open. `), sheet.conclusion)
      : banner(tone, h("strong", `${sheet.verdict_label}. `), sheet.conclusion),
    sheet.message && h("p.notice", sentence(sheet.message)),
  ];
}

export function checkTable(sheet) {
  const forces = (values, unit) => h("td.number", `${values.map(force).join(" / ")}\u00a0${unit}`);
  const rows = sheet.checks.map((check) =>
    h(
      check.governs ? "tr.marked" : "tr",
      h("th", { scope: "row" }, check.title, h("small", check.note)),
      forces(check.loads, check.unit),
      forces(check.strengths, check.unit),
      h("td.number", check.passes === false && check.utilisation === null ? "no strength" : utilisation(check.utilisation), check.governs && h("small", "governs")),
      h("td", check.passes !== null && badge(check.passes ? "pass" : "fail")),
      h("td", check.origin_in_words),
    ),
  );
  return h("div.methods", table("Checks", ["Check", ["Load"], ["Strength"], ["Utilisation"], "Result", "Origin"], rows));
}

export function modeTable(sheet) {
  if (!sheet.directions.length) return null;
  const modes = new Map(sheet.directions.flatMap((direction) => direction.modes).map((mode) => [mode.mode, mode]));
  const rows = [...modes.values()].map(({ mode, title: name, description }) => {
    const found = sheet.directions.map((direction) => direction.modes.find((each) => each.mode === mode));
    return h(
      found.some((each) => each?.governs) ? "tr.marked" : "tr",
      h("th", { scope: "row" }, name, h("small", description)),
      found.map((each) => h("td.number", force(each?.strength_kn), each?.governs && h("small", "weakest"))),
    );
  });
  const headings = sheet.directions.map((direction) => [`${title(direction.name)}, ${direction.method}, kN`]);
  return table("Failure modes", ["The keys' modes", ...headings], rows);
}

export function comparisonTable(sheet) {
  if (!sheet.comparison.length) return null;
  const rows = sheet.comparison.map((method) =>
    h(
      "tr",
      h("th", { scope: "row" }, method.title, h("small", method.note)),
      Object.values(method.strength_kn).map((strength) => h("td.number", force(strength))),
      h("td.number", method.ratio?.toFixed(2) ?? "–"),
    ),
  );
  const headings = Object.keys(sheet.comparison[0].strength_kn).map((name) => [`${title(name)}, kN`]);
  return h(
    "div.methods",
    h("p.hint", "The keys alone, by methods that have no say in the verdict. The ratio is to the keys' strength that counts."),
    table("Comparison", ["Method", ...headings, ["Ratio"]], rows),
  );
}
