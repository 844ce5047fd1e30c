// Building elements. Text only ever becomes a text node, so users' text cannot become markup.

import { withControlsNamed } from "./controls.js";
import { sentence } from "./words.js";

/**
 * h("a.mark", { href }, "text", child, [children]). The attributes may be left out.
 * `onclick` and the like take functions; `vars` sets CSS variables, as the page's policy allows no style attribute.
 */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  const { vars = {}, ...attributes } = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(vars)) element.style.setProperty(`--${name}`, value);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces an element's content. Lists are flattened; null and false are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;

export const card = (id, title, ...content) =>
  h("section.card", { id, "aria-labelledby": `${id}-title` }, h("h2", { id: `${id}-title` }, title), content);

export const notice = (error) => h("p.notice", { role: "alert" }, sentence(withControlsNamed(error.message)));

export const bullets = (items) => h("ul.bullets", items.map((item) => h("li", item)));

export const facts = (pairs) =>
  h("dl.facts", pairs.filter(([, value]) => isPresent(value)).map(([name, value]) => [h("dt", name), h("dd", value)]));

/** What is too wide for a phone scrolls by itself, also by keyboard. */
export const scroller = (label, content) =>
  h("div.scroller", { role: "group", "aria-label": label, tabindex: 0 }, content);

/** A heading is text, or [text] for a column of numbers. */
export function table(label, headings, rows) {
  const cells = headings.map((each) => h(Array.isArray(each) ? "th.number" : "th", { scope: "col" }, each));
  return scroller(label, h("table", h("thead", h("tr", cells)), h("tbody", rows)));
}

export const field = (label, control, hint) => h("label.field", h("span", label), control, hint ? h("small", hint) : null);

/** `choices` are [value, text]. */
export const select = (attributes, choices) =>
  h("select", attributes, choices.map(([value, text]) => h("option", { value }, text)));

/** As an image, in which nothing can run. */
export function picture(svg) {
  const alt = new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("title")?.textContent ?? "";
  return h("img.picture", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt });
}

/** Sets the tab's title too. `trail` is the pages above this one, as [address, text]. */
export function heading(trail, title, subtitle, actions) {
  document.title = `${title} · keyjoint`;
  const links = [["/", "Jobs"], ...trail].map(([href, text]) => h("a", { href }, text));
  return h(
    "div.heading",
    h("div", h("nav.trail", { "aria-label": "Breadcrumb" }, links), h("h1", title), h("p.muted", subtitle)),
    actions,
  );
}
