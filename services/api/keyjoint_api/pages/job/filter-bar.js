// The controls above the table.

import { field, fill, h } from "../common/dom.js";
import { byName, title } from "../common/words.js";
import { VERDICT_LABELS } from "../wording.js";
import { isFiltered, rangeInWords } from "./filters.js";

/** `onChange` gets the filters that changed; undefined takes one away. */
export function filterBar(summary, onChange, onClear) {
  const occurring = (counts) => Object.keys(counts).filter((name) => counts[name]);
  const labels = (name) => summary[`by_${name}`].map((group) => group[name] ?? "").sort(byName);
  const asTyped = (label) => label;
  const points = summary.open_points.filter((point) => point.joints.some((joint) => joint.index)).map((point) => point.code);
  const types = Object.keys(summary.joint_types);
  const menus = [
    menu("verdict", "Verdict", occurring(summary.counts), (name) => VERDICT_LABELS[name] ?? name),
    menu("storey", "Storey", labels("storey"), asTyped),
    menu("kind", "Kind", labels("kind"), asTyped),
    ...(types.some((name) => name !== "key") ? [menu("joint_type", "Joint type", types, title)] : []),
    ...(summary.design ? [menu("detail", "Detail", summary.design.details.map((each) => each.name), asTyped)] : []),
    menu("failure_mode", "Failure mode", labels("failure_mode"), title),
    menu("warning", "Warning", occurring(summary.warnings), title),
    ...(points.length ? [menu("open_point", "Open point", points, title)] : []),
  ];

  // Chosen by place, as any text at all, the empty one too, may be a label.
  function menu(name, label, values, inWords) {
    const control = h("select", { name, onchange: () => onChange({ [name]: values[control.selectedIndex - 1] }) });
    function update(view) {
      if (name in view && !values.includes(view[name])) values.push(view[name]);
      if (control.length !== values.length + 1) {
        fill(control, h("option", "Any"), values.map((value) => h("option", value ? inWords(value) : "(none)")));
      }
      control.selectedIndex = values.indexOf(view[name]) + 1;
    }
    return { element: field(label, control), update };
  }

  const mark = h("input", { type: "search", name: "id_contains", placeholder: "Any part of it", onchange: () => onChange({ id_contains: mark.value || undefined }) });
  const governing = h("input", { type: "checkbox", onchange: () => onChange({ governing: governing.checked || undefined }) });
  const chips = h("div.row");

  function chip(text, removed) {
    function onclick() {
      governing.focus(); // the chip is about to go, and would take the focus with it
      onChange(removed);
    }
    return h("button.chip", { type: "button", "aria-label": `Remove the filter: ${text}`, onclick }, `${text} ×`);
  }

  function update(view) {
    for (const each of menus) each.update(view);
    mark.value = view.id_contains ?? "";
    governing.checked = String(view.governing) === "true";
    const range = rangeInWords(view);
    fill(
      chips,
      range && chip(range, { over: undefined, up_to: undefined }),
      "id" in view && chip(`Mark ${view.id}`, { id: undefined }),
      "detail" in view && !summary.design && chip(`Detail ${view.detail}`, { detail: undefined }),
      "joint_index" in view && chip("One joint", { joint_index: undefined }),
      isFiltered(view) && h("button.link", { type: "button", onclick: onClear }, "Clear the filters"),
    );
  }

  const element = h(
    "div.stack",
    { role: "search", "aria-label": "Filters" },
    h("div.fields", field("Mark", mark), menus.map((each) => each.element)),
    h("div.spread", h("label.check", governing, "Only each joint's worst load case"), chips),
  );
  return { element, update };
}
