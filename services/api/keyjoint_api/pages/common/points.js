// A job's open points, those that the engineer has accepted, and its other cautions.

import { withControlsNamed } from "./controls.js";
import { h } from "./dom.js";
import { count, counted, shortened } from "./words.js";

const JOINTS_IN_VIEW = 8;

/** The codes that are open for one result. An earlier release's job has points that no row is marked with. */
export const codesOpenFor = (job, result) => [...result.open_points, ...job.open_points.filter((point) => point.joint_count === null).map((point) => point.code)];

function jointsOf(job, point) {
  if (point.joint_count === null) return "any joint";
  const names = point.joints.slice(0, JOINTS_IN_VIEW).map((joint, place) => {
    const name = shortened(joint.name) || shortened(joint.id || joint.guid || `row ${joint.row}`) + (joint.storey ? ` (${shortened(joint.storey)})` : "");
    return [place > 0 && ", ", joint.index ? h("a", { href: `${job.links.page}/results/${joint.index}` }, name) : name];
  });
  const more = point.joint_count - names.length;
  return [`${counted(point.joint_count, "joint")}: `, names, more > 0 && ` and ${count(more)} more`];
}

function openPoint(job, point, choose) {
  const hasRows = choose && point.joints.some((joint) => joint.index);
  const rows = hasRows && [" ", h("button.link", { type: "button", onclick: () => choose({ open_point: point.code }) }, "Show their rows")];
  return h("p.notice.open", h("strong", "Open point "), h("code", point.code), ". ", withControlsNamed(point.text), h("small", "Open for ", jointsOf(job, point), ".", rows));
}

const acceptedPoint = (job, point) =>
  h("p.notice.plain", h("strong", "Accepted "), h("code", point.code), ". ", point.reason, h("small", point.text, " Accepted for ", jointsOf(job, point), "."));

/** With a `result`, only the points that concern it. `choose` filters the table of results. */
export function cautions(job, { result, choose } = {}) {
  const open = job.open_points.filter((point) => !result || codesOpenFor(job, result).includes(point.code));
  const accepted = job.accepted_points.filter((point) => !result || result.accepted_points.includes(point.code));
  const notices = [
    ...open.map((point) => openPoint(job, point, choose)),
    ...accepted.map((point) => acceptedPoint(job, point)),
    ...job.other_cautions.map((caution) => h("p.notice.plain", h("strong", "Caution. "), withControlsNamed(caution.text))),
  ];
  const advice = open.length > 0 && h("p.hint", "To close a point, mend the input, or give its code a reason under ", h("code", "[accepted]"), " in the setup. Then submit again.");
  return notices.length > 0 && h("div.stack", { id: "cautions" }, notices, advice);
}
