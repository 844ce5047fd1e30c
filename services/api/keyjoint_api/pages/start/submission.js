// Sending a schedule, the user's own or an example.

import { post, send } from "../common/api.js";
import { card, fill, h, notice } from "../common/dom.js";
import { download } from "../common/files.js";
import { filesOf, nameOf } from "../common/words.js";
import { limitFields, settleLimits } from "./design-limits.js";
import { dropZone } from "./drop-zone.js";
import { formData, optionFields, showOptionsOf } from "./options.js";

const TEMPLATES = { xlsx: "workbook", csv: "CSV", toml: "setup", ids: "IDS for a model" };
const FLOOR = { schedule: "floor.ifc", setup: "floor.toml" };
const HINTS = {
  schedule: "One or several: CSV, a workbook, JSON or an IFC model",
  forces: "Optional: tables with the load cases",
  model: "Optional: the IFC files that a table's guids point into",
  setup: "Load combinations, rules and options. A model's planks need one",
};

function dropZones(earlier) {
  const stored = (role) => (!earlier ? [] : role === "setup" ? (earlier.links.setup ? ["setup"] : []) : filesOf(earlier, role).map((file) => file.name));
  const passOn = (file) => /\.toml$/i.test(file.name) && (zones.setup.take([file]), true);
  const zoneOf = ([role, hint]) => [role, dropZone(role, hint, { stored: stored(role), passOn: role === "schedule" ? passOn : null })];
  const zones = Object.fromEntries(Object.entries(HINTS).map(zoneOf));
  return zones;
}

/** With an `earlier` job, the form runs that again. */
export function submission({ options, examples, design_limits: limits }, earlier, designs) {
  const status = h("div", { role: "status" });
  const report = (error) => {
    fill(status, notice(error));
    status.scrollIntoView({ block: "nearest" });
  };
  const zones = dropZones(earlier);
  let isSending = false;

  async function submit(complete, isDesign = false) {
    if (isSending || !form.reportValidity()) return;
    isSending = true;
    const progress = h("progress", { "aria-label": "Upload" });
    fill(status, h("p", "Uploading…"), progress);
    try {
      const files = new FormData();
      await complete(files);
      const data = formData(form, options, files.has("setup"), Boolean(earlier));
      settleLimits(data, form, limits, isDesign, earlier);
      for (const [name, value] of files) data.append(name, value);
      if (earlier) data.set("kind", isDesign ? "design" : "check");
      const address = earlier?.links.rerun ?? (isDesign ? "/v1/designs" : "/v1/jobs");
      const job = await post(address, { form: data, onProgress: (share) => (progress.value = share) });
      fill(status);
      location.assign(job.links.page);
    } catch (error) {
      report(error);
    }
    isSending = false;
  }

  function submitOwn(event) {
    event.preventDefault();
    const isDesign = event.submitter === designButton;
    submit(async (data) => {
      // A model in its own box, with no table to point into it, is itself the schedule.
      const isModelAlone = zones.schedule.isEmpty() && !zones.model.isEmpty() && !earlier;
      if (zones.schedule.isEmpty() && !isModelAlone) throw new Error("Choose a schedule first, or start from an example.");
      if (isDesign && zones.setup.isEmpty()) throw new Error("Choose a setup too: it has the details to choose from.");
      for (const [role, zone] of Object.entries(zones)) {
        for (const file of await zone.toSend()) data.append(isModelAlone && role === "model" ? "schedule" : role, file);
        for (const name of zone.leftOut()) data.append("without", name);
      }
    }, isDesign);
  }

  const submitExample = (name) =>
    submit(async (data) => {
      form.elements.column_map.value = "";
      data.set("schedule", (await send("GET", `/v1/examples/${name}.csv`)).response, `${name}.csv`);
    });

  const submitFloor = (isDesign) =>
    submit(async (data) => {
      form.elements.column_map.value = "";
      for (const [role, name] of Object.entries(FLOOR)) data.set(role, (await send("GET", `/v1/example-model/${name}`)).response, name);
    }, isDesign);

  const designButton = h("button", "Design the joints");
  const fileButton = (address, text, label) =>
    h("button.link", { type: "button", "aria-label": label, onclick: () => download(address).catch(report) }, text);

  const form = h(
    "form.stack",
    { onsubmit: submitOwn },
    h("div.drops", Object.values(zones).map((zone) => zone.element)),
    optionFields(options),
    limitFields(limits, () => form.requestSubmit(designButton), designs, earlier?.design?.since),
    h(
      "div.spread",
      h("div.row", h("button.primary", "Check the joints"), designButton),
      h(
        "p.row.muted",
        "Empty template:",
        Object.entries(TEMPLATES).map(([extension, text]) => fileButton(`/v1/template.${extension}`, text)),
      ),
    ),
    status,
  );
  if (earlier) {
    showOptionsOf(earlier, form);
    const hint = h("p.hint", "The job's files and options are filled in. Change what you need: it makes a new job.");
    return card("submit", `Run ${nameOf(earlier)} again`, hint, form);
  }
  const exampleItems = Object.entries(examples).map(([name, description]) =>
    h(
      "li",
      h("button.link.strong", { type: "button", "aria-label": `Check ${name}`, onclick: () => submitExample(name) }, name),
      fileButton(`/v1/examples/${name}.csv`, "CSV", `Download ${name} as CSV`),
      h("small", description),
    ),
  );
  const floorItem = h(
    "li",
    h("button.link.strong", { type: "button", "aria-label": "Check floor", onclick: () => submitFloor(false) }, "floor"),
    h(
      "span.row",
      h("button.link", { type: "button", "aria-label": "Design floor", onclick: () => submitFloor(true) }, "design it"),
      Object.values(FLOOR).map((name) => fileButton(`/v1/example-model/${name}`, name, `Download ${name}`)),
    ),
    h("small", "An IFC model of two floors of planks, with the setup that checks and designs them."),
  );
  return h(
    "div.columns.start",
    card("submit", "Check a schedule or a model", form),
    card("examples", "Or start from an example", h("ul.examples", floorItem, exampleItems)),
  );
}
