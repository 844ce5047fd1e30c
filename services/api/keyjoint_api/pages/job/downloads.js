// A job's results as files.

import { finished, get, post, withQuery } from "../common/api.js";
import { bullets, fill, h, notice } from "../common/dom.js";
import { download } from "../common/files.js";

const FORMATS = {
  pdf: ["PDF report", "The calculation report, to sign"],
  xlsx: ["Workbook", "Summary, all results, and the lists for the factory and the site"],
  dxf: ["DXF", "The plans and the details' drawings, for CAD"],
  csv: ["CSV", "Every result, as a table"],
  json: ["JSON", "Every result, with the summary"],
  ifc: ["IFC", "The job's model, with each joint's result on its element"],
  bcf: ["BCF", "Topics for a model viewer"],
};

/** Resolves to the report's notes. */
async function fetchFile(job, format, { filters, sort, since }, model) {
  if (format === "csv") {
    await get(job.links.self); // a link's download cannot tell the page that the job has gone
    await download(withQuery(job.links.results_csv, { ...filters, ...(sort && { sort }) }));
    return [];
  }
  const report = await finished(await post(job.links.reports, { json: { format, ...filters, sort, model, since } }));
  if (report.status !== "successful") throw new Error(report.error ?? "The report was cancelled.");
  await download(report.links.file);
  return report.notes;
}

/** Of the whole job, or of the filters and the order that `selection` returns. */
export function downloads(job, selection) {
  // A marked model always shows all the results.
  const marked = (selection ? [] : job.models).map((model) => ["ifc", [job.models.length > 1 ? `IFC: ${model}` : "IFC", FORMATS.ifc[1], model]]);
  const formats = Object.entries(FORMATS).flatMap((each) => (each[0] === "ifc" ? marked : [each]));
  return buttons(job, selection ? "Download these rows" : "Download", formats, selection);
}

export function downloadsOfChanges(job, earlier) {
  const formats = { pdf: ["PDF", "The changes, with plans"], xlsx: ["Workbook", "Every changed joint and input"] };
  return buttons(job, "Download the changes", Object.entries(formats), () => ({ since: earlier.id }));
}

function buttons(job, label, formats, selection) {
  const status = h("div", { role: "status" });

  function formatButton([format, [name, description, model]]) {
    const line = h("div");
    const button = h(format === "pdf" && !selection ? "button.primary" : "button", { type: "button", title: description, onclick }, name);

    async function onclick() {
      if (button.ariaDisabled) return;
      button.ariaDisabled = true;
      status.append(fill(line, h("p.hint", `${name}: being made…`)));
      try {
        const notes = await fetchFile(job, format, selection?.() ?? {}, model);
        fill(line, notes.length > 0 && bullets(notes));
      } catch (error) {
        fill(line, notice(error));
      }
      button.ariaDisabled = null;
    }
    return button;
  }

  return h("div.downloads", { role: "group", "aria-label": label }, h("div.row", h("span.muted", label), formats.map(formatButton)), status);
}
