// A message of the service, which may end in lines for a setup file.

import { withControlsNamed } from "./controls.js";
import { fill, h } from "./dom.js";
import { save } from "./files.js";
import { sentence } from "./words.js";

function setupBlock(text) {
  const status = h("span.muted", { role: "status" });
  const code = h("pre", { tabindex: 0 }, text);

  async function copy() {
    getSelection().selectAllChildren(code);
    // A browser has its clipboard only on a secure page.
    const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    fill(status, isCopied ? "Copied." : "Selected: press Ctrl+C to copy it.");
  }

  const saveIt = () => save(new Blob([text], { type: "application/toml" }), "setup.toml");
  return h("div.stack", code, h("div.row", h("button", { type: "button", onclick: copy }, "Copy"), h("button", { type: "button", onclick: saveIt }, "Download as setup.toml"), status));
}

export function failure(message) {
  const start = message.search(/\n\n(?:#.*\n)*\[/);
  const words = withControlsNamed(start < 0 ? message : message.slice(0, start));
  return [h("p.notice", { role: "alert" }, sentence(words)), start >= 0 && setupBlock(`${message.slice(start).trim()}\n`)];
}
