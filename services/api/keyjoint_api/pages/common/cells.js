// The cells that every table of results shares.

import { OPEN_LABEL } from "../wording.js";
import { h } from "./dom.js";
import { badge, toneOf, utilisationOf } from "./verdicts.js";
import { force } from "./words.js";

export const resultPage = (job, result) => `${job.links.page}/results/${result.index}`;

export const verdictCell = (result) => h("td", toneOf(result) === "pass" && result.open_points.length > 0 ? badge("open", OPEN_LABEL) : badge(toneOf(result)));

export const utilisationCell = (result) => h("td.number.strong", utilisationOf(result));

/** Shear and strength. A horizontal shear gets a second line, as the utilisation takes in both directions. */
export function forceCells(result) {
  const horizontal = (kn) => (result.shear_horizontal_kn ? h("small", `horiz. ${force(kn)}`) : null);
  return [
    h("td.number", force(result.shear_kn), horizontal(result.shear_horizontal_kn)),
    h("td.number", force(result.strength_kn), horizontal(result.strength_horizontal_kn)),
  ];
}
