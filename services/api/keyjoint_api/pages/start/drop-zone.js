// A file field that also takes dropped files.

import { FILE_LABELS } from "../common/controls.js";
import { fill, h } from "../common/dom.js";

/** A dropped file is looked up again each time, so that one which has been corrected on disk is sent as it now is. */
function dropped(item) {
  const [file, entry] = [item.getAsFile(), item.webkitGetAsEntry?.()];
  return { name: file.name, read: () => (entry?.isFile ? new Promise((resolve) => entry.file(resolve, () => resolve(file))) : file) };
}

/**
 * `stored` are the names of an earlier job's files, which stay unless they are removed or replaced.
 * The zone that has `passOn` also takes what is dropped anywhere else on the page, and offers it each file first.
 */
export function dropZone(role, hint, { stored = [], passOn } = {}) {
  const label = FILE_LABELS[role];
  const takesSeveral = role !== "setup";
  let files = stored.map((name) => ({ name }));
  let isAdding = false;

  const input = h("input.unseen", { type: "file", multiple: takesSeveral, "aria-label": label, onchange: onChosen, oncancel: () => (isAdding = false) });
  const chosen = h("span.chosen");
  const actions = h("div.row.actions");
  const zone = h(passOn ? "div.drop.main" : "div.drop", h("label", input, h("strong", label), chosen, h("small", hint)), actions);

  function take(taken) {
    const replacesAll = !takesSeveral || (!isAdding && files.filter((file) => !file.read).length < 2);
    files = [...(replacesAll ? [] : files.filter(({ name }) => !taken.some((file) => file.name === name))), ...taken];
    isAdding = false;
    update();
  }

  function onChosen() {
    take([...input.files].map((file) => ({ name: file.name, read: () => file })));
    input.value = ""; // or choosing the same file again would change nothing
  }

  function remove(file) {
    files = files.filter((each) => each !== file);
    input.focus();
    update();
  }

  function update() {
    const link = (text, onclick, name) => h("button.link", { type: "button", "aria-label": name, onclick }, text);
    const names = files.map(({ name, read }) => (read ? name : `${name} (stored)`));
    fill(chosen, files.length ? names.join(", ") : [takesSeveral ? "Drop files, or " : "Drop a file, or ", h("u", takesSeveral ? "choose them" : "choose one")]);
    fill(
      actions,
      files.map((file) => (files.length > 1 ? link(`Remove ${file.name}`, () => remove(file)) : link("Remove", () => remove(file), `Remove: ${label}`))),
      takesSeveral && files.length > 0 && files.every((file) => file.read) && link("Add another", () => ((isAdding = true), input.click()), `Add another: ${label}`),
    );
    zone.classList.toggle("filled", files.length > 0);
  }

  function onDrag(event) {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type !== "drop") return;
    const own = [...event.dataTransfer.items].filter((item) => item.kind === "file").map(dropped).filter((file) => !passOn?.(file));
    if (own.length > 1 && !takesSeveral) fill(chosen, "Drop one setup");
    else if (own.length) take(own);
  }

  /** A browser refuses a chosen file that has changed since, and the upload would fail with no cause. */
  async function current(file) {
    const content = await file.read();
    try {
      await content.slice(0, 1).arrayBuffer();
    } catch {
      remove(file);
      throw new Error(`${file.name} has changed or gone since you chose it: choose it again.`);
    }
    return content;
  }

  for (const type of ["dragover", "dragleave", "drop"]) (passOn ? document : zone).addEventListener(type, onDrag);
  update();
  return {
    element: zone,
    take,
    isEmpty: () => !files.length,
    toSend: () => Promise.all(files.filter((file) => file.read).map(current)),
    leftOut: () => stored.filter((name) => !files.some((file) => file.name === name && !file.read)),
  };
}
