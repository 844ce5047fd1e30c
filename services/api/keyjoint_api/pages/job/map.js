// The building at a glance: storeys down, kinds across, and each cell's worst row.

import { card, fill, h, select } from "../common/dom.js";
import { concerns, hasNoStrength, sign, toneOf, utilisationOf } from "../common/verdicts.js";
import { byName, count, counted, markOf, utilisation } from "../common/words.js";
import { OPEN_LABEL, VERDICT_LABELS } from "../wording.js";
import { moveByArrows } from "./arrow-keys.js";

const MOST_STOREYS = 500;
const MOST_KINDS = 24;
const STOREYS_IN_VIEW = 40;
const SHADES = [0.5, 0.75, 0.9, 1];
const SHORT_LABELS = { invalid: "invalid", not_covered: "not cov.", no_load: "no load" };

const keyOf = (storey, kind) => JSON.stringify([storey ?? "", kind ?? ""]);

function cellText(worst) {
  return hasNoStrength(worst) ? "∞" : (SHORT_LABELS[worst.verdict] ?? utilisation(worst.utilisation, 2));
}

/** An earlier release's job has points that may concern any row. */
const openPasses = (summary, group) => (summary.open_points.some((point) => point.joint_count === null) ? group.counts.pass : (group.open_passes ?? 0));

const toneOfGroup = (summary, group) => (toneOf(group.worst) === "pass" && openPasses(summary, group) ? "open" : toneOf(group.worst));

function cellDescription({ total, counts, code_only_passes: codeOnly, worst }, open) {
  const found = concerns(counts, codeOnly).map(([tone, rows]) => `${count(rows)} ${VERDICT_LABELS[tone].toLowerCase()}`);
  if (open) found.push(`${count(open)} with a point open`);
  const used = SHORT_LABELS[worst.verdict] ? VERDICT_LABELS[worst.verdict].toLowerCase() : utilisationOf(worst);
  return `${counted(total, "row")}, ${found.join(", ") || "all pass"}. Worst: ${markOf(worst)}, ${used}`;
}

function legend(summary) {
  const tones = new Set(summary.by_storey_and_kind.map((group) => toneOfGroup(summary, group)));
  tones.add("fail").delete("pass");
  return h(
    "div.legend",
    SHADES.map((limit, shade) => h("span.cell", { "data-shade": shade }, `≤ ${limit.toFixed(2)}`)),
    [...tones].map((tone) => h("span.cell", { "data-tone": tone }, sign(tone), VERDICT_LABELS[tone] ?? OPEN_LABEL)),
  );
}

export function storeyMap(summary, choose) {
  // The summary lists groups worst first, so whatever is cut off here is the best.
  const worstStoreys = summary.by_storey.slice(0, MOST_STOREYS);
  const kinds = summary.by_kind.slice(0, MOST_KINDS).map((group) => group.kind ?? "").sort(byName);
  const cells = new Map(summary.by_storey_and_kind.map((group) => [keyOf(group.storey, group.kind), group]));
  const storeyName = (storey) => storey || (summary.by_storey.length > 1 ? "No storey" : "All storeys");
  const kindName = (kind) => kind || (summary.by_kind.length > 1 ? "No kind" : "All kinds");
  const button = (selector, filters, attributes, ...text) =>
    h(selector, { type: "button", tabindex: -1, onclick: () => choose({ storey: undefined, kind: undefined, ...filters }), ...attributes }, text);

  function cell(storey, kind, mayBeLeftOut) {
    const group = cells.get(keyOf(storey, kind));
    if (!group && !mayBeLeftOut) return h("td");
    const description = `${storeyName(storey)}, ${kindName(kind)}: ${group ? cellDescription(group, openPasses(summary, group)) : "not summed up"}`;
    const named = { title: description, "aria-label": description };
    if (!group) return h("td", button("button.cell", { storey, kind }, named, "…"));
    const tone = toneOfGroup(summary, group);
    const shade = SHADES.findIndex((limit) => group.worst.utilisation <= limit);
    const [looks, mark] = tone === "pass" ? [{ "data-shade": shade }, null] : [{ "data-tone": tone }, sign(tone)];
    return h("td", button("button.cell", { storey, kind }, { ...named, ...looks }, mark, cellText(group.worst)));
  }

  function row({ storey: label, total }) {
    const storey = label ?? "";
    const shown = kinds.reduce((sum, kind) => sum + (cells.get(keyOf(storey, kind))?.total ?? 0), 0);
    const mayBeLeftOut = summary.groups_left_out > 0 && shown < total;
    const name = button("button.axis", { storey }, { title: storeyName(storey) }, storeyName(storey));
    return h("tr", h("th", { scope: "row" }, name), kinds.map((kind) => cell(storey, kind, mayBeLeftOut)));
  }

  // A long kind may break after an underscore.
  const breakable = (name) => name.split(/(?<=_)/).map((part) => [part, h("wbr")]);
  const headings = kinds.map((kind) => h("th", { scope: "col" }, button("button.axis", { kind }, {}, breakable(kindName(kind)))));
  const body = h("tbody");
  const grid = h("table.map", { role: "grid", "aria-labelledby": "map-title", vars: { storeys: worstStoreys.length, kinds: kinds.length } }, h("thead", h("tr", h("td"), headings)), body);
  const resetFocus = moveByArrows(grid);

  function arrange(order) {
    const fromTheTop = (first, second) => byName(second.storey ?? "", first.storey ?? "");
    fill(body, (order === "worst" ? worstStoreys : [...worstStoreys].sort(fromTheTop)).map(row));
    resetFocus();
  }

  // Where the storeys don't all fit in view, a weak one must not hide below the fold.
  const isTall = worstStoreys.length > STOREYS_IN_VIEW;
  arrange(isTall ? "worst" : "name");
  const orders = [["worst", "Worst storeys first"], ["name", "Storeys by name"]];
  const isCut = summary.groups_left_out > 0 || summary.by_storey.length > MOST_STOREYS || summary.by_kind.length > MOST_KINDS;
  const hasNoLabels = !summary.by_storey_and_kind.some((group) => group.storey || group.kind);
  return card(
    "map",
    "Worst utilisation by storey and kind",
    legend(summary),
    isTall && select({ "aria-label": "Order of storeys", onchange: (event) => arrange(event.target.value) }, orders),
    h("div.scroller.tall", grid),
    isCut && h("p.hint", "There are too many storeys or kinds to sum up, so the map keeps the worst. The table has every row."),
    hasNoLabels && h("p.hint", "Give the schedule the columns storey and kind to see where the building is weak."),
  );
}
