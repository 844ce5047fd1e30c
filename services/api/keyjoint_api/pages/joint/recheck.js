// Trying other values. All the load cases are checked again, since a change that helps one can harm another.

import { newestOnly, post } from "../common/api.js";
import { utilisationCell, verdictCell } from "../common/cells.js";
import { card, fill, h, notice, picture, table } from "../common/dom.js";
import { banner, toneOf, utilisationOf } from "../common/verdicts.js";
import { count, counted } from "../common/words.js";
import { caseName } from "./load-cases.js";
import { recheckForm } from "./recheck-form.js";
import { checkTable, comparisonTable, conclusion, modeTable } from "./sheet.js";
import { working } from "./working.js";

const TYPING_PAUSE_MS = 200;

function comparison(cases, tried, shown) {
  const rows = cases.map((stored, place) =>
    h(
      place === shown ? "tr.marked" : "tr",
      h("th.label", { scope: "row" }, h("span", caseName(stored))),
      h("td.number.muted", utilisationOf(stored)),
      utilisationCell(tried[place]),
      verdictCell(tried[place]),
    ),
  );
  return table("Load cases with these values", ["Load case", ["Stored"], ["Now"], "Verdict now"], rows);
}

/** `apply` puts the stored values back, makes some changes, and brings the form into view. */
export function recheck({ result, cases, total, definitions, options, inputsOf, open }) {
  const { form, changed, markChanges } = recheckForm(definitions, { ...inputsOf(result), checked_as: result.checked_as, message: result.message });
  const shown = cases.findIndex((each) => each.index === result.index);
  const verdict = h("div.stack", { role: "status" });
  const details = h("div.stack.tried");
  const sheetView = h("div.stack.tried");
  const fullSheet = h("details", { hidden: true }, h("summary", "The sheet with these values"), sheetView);
  const answer = h("div.stack.answer", verdict, details);
  // Other values may close a point that the solver raised, but none that came from the files.
  const lasting = open.filter((code) => !result.warnings.includes(code));
  const trialPoints = (trial) => trial.result.open_points.filter((code) => !result.accepted_points.includes(code));
  let timer;

  function showOnly(content) {
    fill(verdict, content);
    fill(details);
    fullSheet.hidden = true;
  }

  function showTrial(trial) {
    if (!trial) return showOnly(h("p.placeholder", "Change a value, and the joint is checked again here. The job stays as it is."));
    const troubled = trial.items.filter((each) => toneOf(each) !== "pass");
    const others = toneOf(trial.result) === "pass" && troubled.length > 0;
    fill(
      verdict,
      others && banner(toneOf(troubled[0]), `The joint needs attention in ${counted(troubled.length, "other load case")}.`),
      conclusion(trial.result, trial.sheet, [...new Set([...lasting, ...trialPoints(trial)])]),
    );
    fill(
      details,
      comparison(cases, trial.items, shown),
      trial.has_misread_rows &&
        h("p.hint", "A row that was misread from the file stays invalid here. Correct the file, and submit it again."),
      cases.length < total && h("p.hint", `Only these ${count(cases.length)} of ${counted(total, "load case")} were checked again.`),
      trial.sheet.warnings.map((warning) => h("p.hint", h("strong", "Warning. "), warning.text)),
      trial.drawing && picture(trial.drawing),
    );
    const { sheet } = trial;
    fullSheet.hidden = !sheet.sections.length;
    return fill(sheetView, !fullSheet.hidden && [checkTable(sheet), h("div.columns", modeTable(sheet), comparisonTable(sheet)), working(sheet)]);
  }

  const load = newestOnly(answer, showTrial, (error) =>
    showOnly([
      banner("invalid", "These values were not checked."),
      notice(error),
      h("button", { type: "button", onclick: () => check(0) }, "Check again"),
    ]),
  );

  async function tryValues() {
    const joints = cases.map((each, place) => changed({ ...inputsOf(each), message: each.message }, place === shown));
    return markChanges() ? post("/v1/sheets", { json: { ...options, joints, index: shown + 1 } }) : null;
  }

  /** The last answer goes at once, as it is no longer of these values. The style sheet hides its details. */
  function check(pause) {
    clearTimeout(timer);
    fill(verdict, h("p.banner", "Checking these values…"));
    load(new Promise((resolve) => (timer = setTimeout(resolve, pause))).then(tryValues));
  }

  function apply(changes) {
    form.reset();
    for (const [name, value] of Object.entries(changes)) form.elements[name].value = value ?? "";
    check(0);
    element.focus({ preventScroll: true });
    element.scrollIntoView();
  }

  form.addEventListener("input", () => check(TYPING_PAUSE_MS));
  form.append(h("button", { type: "button", onclick: () => apply({}) }, "Back to the stored values"));
  const element = card("recheck", "Try other values", h("div.columns", form, answer), fullSheet);
  element.tabIndex = -1;
  showTrial(null);
  return { element, apply };
}
