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

const strengthHeadings = (sheet) => sheet.directions.map((direction) => [`${title(direction.name)}, kN`]);

export function modeTable(sheet) {
  const modes = new Map(sheet.directions.flatMap((direction) => direction.modes).map((mode) => [mode.mode, mode]));
  const rows = [...modes.values()].map(({ mode, title: name, description }) => {
    const found = sheet.directions.map((direction) => direction.modes.find((each) => each.mode === mode));
    return h(
      found.some((each) => each?.governs) ? "tr.marked" : "tr",
      h("th", { scope: "row" }, name, h("small", description)),
      found.map((each) => h("td.number", force(each?.strength_kn), each?.governs && h("small", "governs"))),
    );
  });
  const headings = sheet.directions.map((direction) => [`${title(direction.name)}, ${direction.method}, kN`]);
  return table("Failure modes", ["Failure mode", ...headings], rows);
}

export function methodTable(sheet) {
  const role = sheet.methods.filter((method) => method.decides).length > 1 ? "The weakest of those in bold decides. " : "Decides the verdict. ";
  const rows = sheet.methods.map((method) =>
    h(
      method.decides ? "tr.marked" : "tr",
      h("th", { scope: "row" }, method.title, h("small", method.decides && role, method.note)),
      sheet.directions.map((direction) => h("td.number", force(method.strength_kn[direction.name]))),
      h("td.number", method.passes === false && method.utilisation === null ? "no strength" : utilisation(method.utilisation)),
      h("td", method.passes !== null && badge(method.passes ? "pass" : "fail")),
    ),
  );
  return h("div.methods", table("Methods", ["Method", ...strengthHeadings(sheet), ["Utilisation"], "Result"], rows));
}
