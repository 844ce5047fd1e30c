// The limits of a design as form fields. A check takes none of them.

import { LIMIT_LABELS } from "../common/controls.js";
import { field, h, select } from "../common/dom.js";
import { moment, nameOf } from "../common/words.js";

const EXAMPLES = { max_details: "3, wall=1", same: "concrete=storey" };

function limitField([name, { minimum: min, maximum: max, description }]) {
  const attributes = name in EXAMPLES ? { placeholder: EXAMPLES[name] } : { type: "number", step: "any", min, max };
  return field(LIMIT_LABELS[name], h("input", { name, ...attributes }), description);
}

function sinceField(designs, since) {
  const listed = designs.map((job) => [job.id, [nameOf(job), job.project, moment(job.created_at)].filter(Boolean).join(" · ")]);
  const older = since && !designs.some((job) => job.id === since) ? [[since, "The same earlier design"]] : [];
  const control = select({ name: "since" }, [["", "None: design afresh"], ...older, ...listed]);
  for (const option of control.options) option.defaultSelected = option.value === (since ?? "");
  return field("Keep the details of", control, "An earlier design. As few joints as possible change their details.");
}

/** Enter in one of them calls `design`, where a browser would press the form's first button. */
export function limitFields(limits, design, designs, since) {
  const details = h(
    "details",
    h("summary", "Limits of a design"),
    h("p.hint", "A design gives each joint one of the setup's details, at the least cost. A limit that is left empty comes from the setup."),
    h("div.fields.wide", Object.entries(limits).map(limitField), sinceField(designs, since)),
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
  const since = form.elements.since.value;
  data.delete("since");
  if (since && isDesign) data.set("since", since);
  else if (since && since !== earlier?.design?.since) throw new Error("“Keep the details of” is for a design: press “Design the joints”, or choose none.");
  else if (isDesign && earlier?.design?.since) data.append("without", "since");
  for (const name of Object.keys(limits)) {
    const { value, defaultValue } = form.elements[name];
    data.delete(name);
    if (value === defaultValue) continue;
    if (value && !isDesign) throw new Error(`“${LIMIT_LABELS[name]}” is a limit of a design: press “Design the joints”, or empty it.`);
    if (!value && isDesign && earlier) data.append("without", name);
    for (const part of value.split(/[,;]/).filter((each) => each.trim())) data.append(name, part.trim());
  }
}
