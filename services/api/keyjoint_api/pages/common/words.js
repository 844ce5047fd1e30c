// Numbers, dates and names as people read them.

import { OWN_NAMES } from "../wording.js";

const NOTHING = "–";

export const count = (number) => number.toLocaleString("en");

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Rounded so that a failure never reads as 1 or less. */
export function utilisation(used, decimals = 3) {
  if (used === null) return NOTHING;
  if (used >= 1000) return "over 1000";
  return (used > 1 ? Math.max(used, 1 + 10 ** -decimals) : used).toFixed(decimals);
}

/** A cell that was no number is shown as it was typed. */
export function force(kn) {
  if (typeof kn !== "number") return kn ?? NOTHING;
  return kn.toLocaleString("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 }).replace("-", "−");
}

export const moment = (iso) => new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** One of our own names, such as key_shear. Never for users' labels. */
export const title = (name) => (name ? capitalised(name.replaceAll("_", " ")) : NOTHING);

/** A message of the service. One that opens with the name of a column, an option or a file keeps that name as it is. */
export function sentence(message) {
  const word = /^[a-z]+(?= )/.exec(message)?.[0];
  const text = word && !OWN_NAMES.includes(word) ? capitalised(message) : message;
  return /[.?!:]$/.test(text) ? text : `${text}.`;
}

export const markOf = (result) => shortened(result.joint_name || result.id || result.guid) || `Row ${result.row}`;

/** A job's files of one role, such as schedule. */
export const filesOf = (job, role) => Object.entries(job.inputs).filter(([key]) => key.split(".")[0] === role).map(([, file]) => file);

export function nameOf(job) {
  const [first, ...others] = filesOf(job, "schedule");
  return others.length ? `${first.name} and ${counted(others.length, "more file")}` : first.name;
}

/** Whether a result's `row` is its element's number in a model, and not a line of a table. */
export const isFromModel = (job, result) => job.models.includes(filesOf(job, "schedule").length > 1 ? result.file : job.inputs.schedule.name);

const LONGEST_LABEL = 100;

export const shortened = (text) => (text?.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}…` : text);

/** L2 before L10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;
