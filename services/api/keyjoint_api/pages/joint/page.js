// One row of a job: its calculation sheet, and what would change it.

import { get } from "../common/api.js";
import { bullets, card, facts, fill, h, heading, picture } from "../common/dom.js";
import { limits } from "../common/limits.js";
import { cautions, codesOpenFor } from "../common/points.js";
import { useLabelsOf } from "../common/verdicts.js";
import { filesOf, isFromModel, nameOf, shortened } from "../common/words.js";
import { wayBack } from "../job/place.js";
import { SOLVING_OPTIONS } from "../wording.js";
import { designChart } from "./chart.js";
import { fixes } from "./fixes.js";
import { governingPointer, loadCases } from "./load-cases.js";
import { recheck } from "./recheck.js";
import { checkTable, comparisonTable, conclusion, modeTable } from "./sheet.js";
import { sources, working } from "./working.js";

const MOST_LOAD_CASES = 500;

export async function show(main, id, index) {
  const [job, { result, sheet, drawing }, definitions] = await Promise.all([
    get(`/v1/jobs/${id}`),
    get(`/v1/jobs/${id}/results/${index}/sheet`),
    get("/v1/definitions"),
  ]);
  const worstFirst = { joint_index: result.joint_index, sort: "-utilisation", limit: MOST_LOAD_CASES };
  const { items: cases, total } = await get(job.links.results, worstFirst);
  if (!cases.some((each) => each.index === result.index)) cases.push(result);

  useLabelsOf(job);
  const solving = SOLVING_OPTIONS.filter((name) => name !== "project" && name in job.options).map((name) => [name, job.options[name]]);
  const options = { ...Object.fromEntries(solving), fixes: false };
  const { columns } = definitions;
  const used = columns.filter(({ name }) => !job.unused_columns.includes(name));
  const inputsOf = (row) => Object.fromEntries(used.map(({ name }) => [name, row[name] ?? null]));
  const open = codesOpenFor(job, result);
  const trial = recheck({ result, cases, total, definitions, options, inputsOf, open });

  const labels = { Type: sheet.joint_type, Storey: result.storey, Kind: result.kind, Detail: !job.unused_columns.includes("detail") && result.detail, "Load case": result.load_case, File: filesOf(job, "schedule").length > 1 && result.file, ...(isFromModel(job, result) ? { "Element in the model": `#${result.row}` } : { "Row of the file": result.row }), GUID: result.guid };
  const subtitle = Object.entries(labels).filter(([, value]) => value).map(([name, value], place) => [place > 0 && " · ", `${name} `, h("strong", value)]);
  const cells = sheet.cells.map((cell) => [h("code", cell.column), [cell.value, !cell.used && h("span.muted", " (not used)")]]);
  const hasWorking = sheet.sections.length > 0;
  fill(
    main,
    heading([[wayBack(job), nameOf(job)]], shortened(sheet.title), subtitle),
    conclusion(result, sheet, open),
    job.design && result.nearest_detail && h("p.notice.open", `No detail serves this joint within the design's limits. It is shown with the nearest, ${result.nearest_detail}.`),
    hasWorking && card("checks", "Every check", checkTable(sheet)),
    cautions(job, { result }),
    governingPointer(job, result, cases),
    h(
      "div.columns",
      drawing && card("key", "The joint, to scale", picture(drawing), modeTable(sheet)),
      h(
        "div.stack",
        loadCases(job, result, cases, total),
        sheet.load_sum.length > 0 && card("load-sum", "Where the forces come from", bullets(sheet.load_sum)),
        fixes(sheet, trial.apply),
        sheet.warnings.length > 0 && card("warnings", "Warnings", bullets(sheet.warnings.map((warning) => warning.text))),
        sheet.comparison.length > 0 && card("methods", "For comparison only", comparisonTable(sheet)),
      ),
    ),
    trial.element,
    sheet.directions.length > 0 && (await designChart(inputsOf(result), options, columns)),
    hasWorking && card("working", "Working, with the stored values", working(sheet), sources(sheet)),
    h("div.columns", card("cells", "The row as it was read", facts(cells)), limits()),
  );
}
