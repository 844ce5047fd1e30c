// A job's options as form fields, from the service's own definitions.

import { OPTION_LABELS, OPTIONS_HEADING } from "../common/controls.js";
import { field, h, select } from "../common/dom.js";
import { title } from "../common/words.js";
import { METHOD_TITLES } from "../wording.js";

const CHOICES = { "": "not stated", en: "EN 1992-1-1", dbn: "DBN V.2.6-98" };

// The options that the user has set on this page.
const touched = new Set();

function labelOf(name) {
  const label = OPTION_LABELS[name] ?? title(name);
  return Array.isArray(label) ? [label[0], h("sub", label[1])] : label;
}

const checkbox = (attributes, label, hint) =>
  h("label.check", h("input", { type: "checkbox", ...attributes }), h("span", label, hint ? h("small", hint) : null));

function optionField([name, option]) {
  const label = labelOf(name);
  if (option.type === "boolean") return checkbox({ name, checked: option.default }, label, option.description);
  let control = h("input", { name, type: name === "column_map" ? "file" : "text" });
  if (option.enum) control = select({ name }, option.enum.map((value) => [value, CHOICES[value] ?? value]));
  if (option.type === "number") {
    const { minimum: min, maximum: max, default: value } = option;
    control = h("input", { name, type: "number", step: "any", min, max, value });
  }
  return field(label, control, option.description);
}

export function optionFields({ project, method, setup, ...others }) {
  const methods = method.items.enum.map((value) =>
    checkbox({ name: "method", value, checked: method.default.includes(value) }, METHOD_TITLES[value]),
  );
  const details = h(
    "details",
    h("summary", OPTIONS_HEADING),
    h("fieldset", h("legend", "What decides the verdict. Of several, the lowest counts."), h("div.fields.wide", methods)),
    h("div.fields.wide", Object.entries(others).map(optionField)),
  );
  details.addEventListener("input", ({ target }) => {
    touched.add(target.name);
    // Methods that the user picks win, as they do in the command.
    if (target.name === "method" && !touched.has("type_methods")) target.form.elements.type_methods.checked = false;
  });
  // A browser cannot point at a wrong value that is folded away.
  details.addEventListener("invalid", () => (details.open = true), true);
  const oninput = () => touched.add("project");
  return [field("Project", h("input", { name: "project", placeholder: project.description, oninput })), details];
}

const asText = (value) => (value?.constructor === Object ? Object.entries(value).map((pair) => pair.join("=")).join(", ") : [value ?? ""].flat().join(", "));

export function showOptionsOf(job, form) {
  for (const control of form.elements) {
    const value = job.options[control.name] ?? job.design?.[control.name];
    if (value === undefined || control.type === "file") continue;
    if (control.type === "checkbox") control.checked = Array.isArray(value) ? value.includes(control.value) : value;
    else control.value = control.defaultValue = asText(value);
  }
}

// A browser may restore a field when the user comes back to the page, with no event.
const isDefault = (values, option) => option.default !== "" && String(values) === String(option.default);

/**
 * A browser leaves out a box that is not ticked, and the service would then take the option's default.
 * Beside a setup or an earlier job, a field that the user has left alone is not sent, since it would win over theirs.
 */
export function formData(form, options, hasSetup, isRerun) {
  const data = new FormData(form);
  for (const [name, option] of Object.entries(options)) {
    if (option.type === "boolean") data.set(name, form.elements[name].checked);
  }
  if (!data.has("method")) throw new Error("Tick at least one method under “Method and options”.");
  for (const [name, option] of Object.entries(options)) {
    if (!touched.has(name) && (isRerun || (hasSetup && isDefault(data.getAll(name), option)))) data.delete(name);
    else if (isRerun && data.get(name) === "") data.append("without", name);
  }
  return data;
}
