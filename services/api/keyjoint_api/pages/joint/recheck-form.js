// A joint's inputs as a form. Cells go to the service as they are typed, and it alone judges them.

import { field, h, select } from "../common/dom.js";
import { title } from "../common/words.js";

export const COMPRESSION_FLOOR = "compression_floor";

const USUAL = ["section", "key_height_mm", "key_depth_mm", "keys_across", "concrete", "bars", "steel", "compression_kn", "shear_kn"];
// Beside those, for each joint type.
const USUAL_OF_TYPE = {
  plank_end: ["plank_thickness_mm", "web_mm", "core_fill_mm", "hanger_bars", "prestress_mpa"],
  girder_end: ["top_bars", "bottom_bars", "lever_arm_mm", "moment_knm"],
  wall: ["joint_length_mm", "seam_width_mm", "loops", "loop_bend_mm", "loop_overlap_mm", "locking_bar"],
  proprietary: ["product", "units", "declared_shear_kn"],
};
const UNITS = { mm2: "mm²", deg: "°", "kg/m3": "kg/m³" };
const SYMBOLS = /^f(ck|cd|ctd|yk|yd)$/;

function labelOf({ name, unit }) {
  const stem = unit ? name.replace(/_(kg_m3|kn_m|[^_]+)$/, "") : name;
  return [SYMBOLS.test(stem) ? ["f", h("sub", stem.slice(1))] : title(stem), unit ? `, ${UNITS[unit] ?? unit}` : null];
}

function columnField(column, cell) {
  const { name, choices, description } = column;
  const value = String(cell ?? "");
  if (!choices.length) {
    return field(labelOf(column), h("input", { name, value, title: description, placeholder: column.default, autocomplete: "off", spellcheck: "false" }));
  }
  // The first is what a reset goes back to.
  const control = select({ name, title: description }, [...new Set([value, ...choices])].map((each) => [each, each || `(${column.if_empty})`]));
  return field(labelOf(column), control);
}

/** `result` has only the cells that the job used. The fields are those of the joint type that the form names. */
export function recheckForm({ columns, joint_types: types }, result) {
  const inputs = columns.filter((column) => column.role !== "label" && !["load_case", "load_sum"].includes(column.name));
  const fields = new Map(inputs.map((column) => [column, columnField(column, result[column.name])]));
  const ofSomeType = new Set(Object.values(types).flatMap((type) => type.columns));
  const [design, load, more] = [h("div.fields"), h("div.fields"), h("div.fields")];
  const floor = h("input", { name: COMPRESSION_FLOOR, type: "number", step: "any" });
  const form = h(
    "form.stack",
    { onsubmit: (event) => event.preventDefault(), onreset: () => arrange(result.joint_type) },
    h("fieldset", h("legend", "The joint, in all its load cases"), design),
    h("fieldset", h("legend", "Forces in this load case"), load),
    field("Compression of at least this in every load case, kN", floor),
    h("details", h("summary", "More inputs"), more),
  );

  function arrange(named) {
    const type = named in types ? named : (result.checked_as ?? "key");
    const usual = ["joint_type", ...USUAL, ...(USUAL_OF_TYPE[type] ?? [])];
    for (const [{ name, role }, element] of fields) {
      const isFilled = (result[name] ?? null) !== null || Boolean(element.querySelector("[name]").value);
      element.hidden = ofSomeType.has(name) && !types[type].columns.includes(name) && !isFilled;
      const isInView = !element.hidden && (usual.includes(name) || isFilled || result.message?.includes(name));
      (isInView ? (role === "design" ? design : load) : more).append(element);
    }
  }

  arrange(result.joint_type);
  form.elements.joint_type.addEventListener("change", ({ target }) => {
    arrange(target.value);
    target.focus();
  });
  const isChanged = (name) => form.elements[name].value !== String(result[name] ?? "");

  /** The cells of one load case, with the form's changes. */
  function changed(cells, isThisCase) {
    const typed = inputs
      .filter(({ name, role }) => isChanged(name) && (role === "design" || isThisCase))
      .map(({ name }) => [name, form.elements[name].value.trim() || null]);
    if (floor.validity.badInput) throw new Error("The least compression is not a number.");
    const row = { ...cells, ...Object.fromEntries(typed) };
    if (Number(row.compression_kn) < floor.valueAsNumber) row.compression_kn = floor.valueAsNumber;
    return row;
  }

  /** Marks the fields that differ from the stored row, and tells whether any does. */
  function markChanges() {
    const names = [...inputs.map((column) => column.name), COMPRESSION_FLOOR];
    return names.filter((name) => form.elements[name].classList.toggle("changed", isChanged(name))).length > 0;
  }

  return { form, changed, markChanges };
}
