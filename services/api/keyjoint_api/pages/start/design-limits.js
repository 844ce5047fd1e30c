// The limits of a design as form fields. A check takes none of them.

import { LIMIT_LABELS } from "../common/controls.js";
import { field, h } from "../common/dom.js";

const EXAMPLES = { max_details: "3, wall=1", same: "concrete=storey" };

function limitField([name, { minimum: min, maximum: max, description }]) {
  const attributes = name in EXAMPLES ? { placeholder: EXAMPLES[name] } : { type: "number", step: "any", min, max };
  return field(LIMIT_LABELS[name], h("input", { name, ...attributes }), description);
}

/** Enter in one of them calls `design`, where a browser would press the form's first button. */
export function limitFields(limits, design) {
  const details = h(
    "details",
    h("summary", "Limits of a design"),
    h("p.hint", "A design gives each joint one of the setup's details, at the least cost. A limit that is left empty comes from the setup."),
    h("div.fields.wide", Object.entries(limits).map(limitField)),
  );
  details.addEventListener("invalid", () => (details.open = true), true);
  details.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.name) return;
    event.preventDefault();
    design();
  });
  return details;
}

/** Only those that the user has typed are sent. */
export function settleLimits(data, form, limits, isDesign, earlier) {
  for (const name of Object.keys(limits)) {
    const { value, defaultValue } = form.elements[name];
    data.delete(name);
    if (value === defaultValue) continue;
    if (value && !isDesign) throw new Error(`“${LIMIT_LABELS[name]}” is a limit of a design: press “Design the joints”, or empty it.`);
    if (!value && isDesign && earlier) data.append("without", name);
    for (const part of value.split(/[,;]/).filter((each) => each.trim())) data.append(name, part.trim());
  }
}
