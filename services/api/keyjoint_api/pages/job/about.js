// What was checked and how; and deleting it.

import { send } from "../common/api.js";
import { card, facts, fill, h, notice } from "../common/dom.js";
import { download } from "../common/files.js";
import { moment, nameOf, title } from "../common/words.js";
import { webhook } from "./webhook.js";

function optionsInWords({ project, setup, ...options }) {
  const inWords = (value) => (typeof value !== "object" ? value : Array.isArray(value) ? value.join(", ") : JSON.stringify(value));
  const given = Object.entries(options).filter(([, value]) => value !== null && inWords(value) !== "{}");
  return given.map(([name, value]) => `${name} = ${inWords(value)}`).join("; ");
}

function setupText(job) {
  const text = h("div");
  const showError = (error) => fill(text, notice(error));
  const show = async () => fill(text, h("code", await (await send("GET", job.links.setup)).response.text()));
  const save = h("button.link", { type: "button", onclick: () => download(job.links.setup).catch(showError) }, "Download setup.toml");
  return h("details", { id: "setup", ontoggle: () => show().catch(showError) }, h("summary", "Show the setup"), text, save);
}

export function about(job) {
  const status = h("div");

  async function remove() {
    if (!confirm(`Delete the job of ${nameOf(job)}, with its files, results and reports? This cannot be undone.`)) return;
    try {
      await send("DELETE", job.links.self);
      location.replace("/");
    } catch (error) {
      fill(status, notice(error));
    }
  }

  const files = Object.entries(job.inputs).map(([role, file]) => [title(role.replace(".", " ")), [file.name, h("small.digest", `SHA-256 ${file.sha256}`)]]);
  return card(
    "about",
    "About this job",
    facts([
      ...files,
      ["Columns not used", job.unused_columns.join(", ") || null],
      ["Options", optionsInWords(job.options)],
      ["Setup", job.links.setup ? setupText(job) : null],
      ["Solver", job.solver_version && `keyjoint ${job.solver_version}`],
      ["Finished", job.finished_at && moment(job.finished_at)],
      ["Webhook", webhook(job)],
      ["Job", job.id],
    ]),
    h("div.spread", h("a", { href: `/?again=${job.id}` }, "Run it again, with changes"), h("button.danger", { type: "button", onclick: remove }, "Delete the job")),
    status,
  );
}
