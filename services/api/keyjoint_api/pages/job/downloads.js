// A job's results as files.

import { finished, get, post, withQuery } from "../common/api.js";
import { bullets, fill, h, notice } from "../common/dom.js";
import { download } from "../common/files.js";

const FORMATS = {
  pdf: ["PDF report", "The calculation report, to sign"],
  xlsx: ["Workbook", "Summary, governing joints, all results and problems"],
  csv: ["CSV", "Every result, as a table"],
  json: ["JSON", "Every result, with the summary"],
  ifc: ["IFC", "The job's model, with each joint's result on its element"],
  bcf: ["BCF", "Topics for a model viewer"],
};

/** Resolves to the report's notes. */
async function fetchFile(job, format, { filters, sort }, model) {
  if (format === "csv") {
    await get(job.links.self); // a link's download cannot tell the page that the job has gone
    await download(withQuery(job.links.results_csv, { ...filters, ...(sort && { sort }) }));
    return [];
  }
  const report = await finished(await post(job.links.reports, { json: { format, ...filters, sort, model } }));
  if (report.status !== "successful") throw new Error(report.error ?? "The report was cancelled.");
  await download(report.links.file);
  return report.notes;
}

/** Of the whole job, or of the filters and the order that `selection` returns. */
export function downloads(job, selection) {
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

  // A marked model always shows all the results.
  const marked = (selection ? [] : job.models).map((model) => ["ifc", [job.models.length > 1 ? `IFC: ${model}` : "IFC", FORMATS.ifc[1], model]]);
  const formats = Object.entries(FORMATS).flatMap((each) => (each[0] === "ifc" ? marked : [each]));
  const label = selection ? "Download these rows" : "Download";
  return h("div.downloads", { role: "group", "aria-label": label }, h("div.row", h("span.muted", label), formats.map(formatButton)), status);
}
