// The single changes that make a joint pass, each ready to try.

import { card, h } from "../common/dom.js";
import { COMPRESSION_FLOOR } from "./recheck-form.js";

export function fixes(sheet, apply) {
  if (!sheet.fixes_note) return null;
  const items = sheet.fix_changes.map((cells, place) => {
    // The fix for the compression is a floor under every load case's, and not one cell.
    const onclick = () => apply("compression_kn" in cells ? { [COMPRESSION_FLOOR]: cells.compression_kn } : cells);
    const words = sheet.fixes[place];
    return h("li.spread", h("span", "With ", h("strong", words)), h("button", { type: "button", "aria-label": `Try ${words}`, onclick }, "Try it"));
  });
  return card("fixes", "Fixes", h("p", sheet.fixes_note), items.length > 0 && h("ul.fixes", items));
}
