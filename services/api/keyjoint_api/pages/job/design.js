// A design: its details with their quantities, what another number of details would cost, and what it left unserved.

import { bullets, card, h, table } from "../common/dom.js";
import { count, counted } from "../common/words.js";

function detailTable({ table: [headings, ...rows], details }) {
  const row = ([letter, name, ...amounts], place) =>
    h(
      details[place] ? "tr" : "tr.total",
      h("td", letter),
      h("th.detail", { scope: "row" }, name, details[place] && h("small", details[place].description)),
      amounts.map((amount) => h("td.number", amount)),
    );
  return table("Details", ["Mark", headings[1], ...headings.slice(2).map((heading) => [heading])], rows.map(row));
}

function unserved(job, design) {
  const more = design.unserved_joints - design.unserved.length;
  const links = design.unserved.map((joint) => h("a", { href: `${job.links.page}/results/${joint.index}` }, joint.words));
  return [
    h("p.notice.open", `No detail serves ${counted(design.unserved_joints, "joint")}. They are left out of the cost.`),
    bullets(more ? [...links, `And ${count(more)} more: see the column nearest_detail in the results.`] : links),
  ];
}

export function designCard(job, { design }) {
  if (!design) return null;
  return card(
    "design",
    "Design",
    h("p", [design.outcome, ...design.alternatives].join(" ")),
    design.details.length > 0 && [detailTable(design), h("p.hint", design.quantities_basis)],
    design.unserved_joints > 0 && unserved(job, design),
  );
}
