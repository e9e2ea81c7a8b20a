// Small pieces that the views are made of.

import { href } from "./address.js";
import { h } from "./dom.js";
import { problem, state } from "./store.js";

let fields = 0;

export const empty = (heading, text, ...actions) =>
  h("div", { class: "state" },
    heading && h("h2", {}, heading),
    h("p", {}, text),
    actions.length > 0 && h("div", { class: "row" }, actions));

export const loading = (text) => h("div", { class: "state" }, h("div", { class: "spinner" }), h("p", {}, text));

export const failed = (heading, text, ...actions) =>
  h("div", { class: "state bad", role: "alert" }, h("h2", {}, heading), h("p", {}, text), actions);

/** For a view that needs an index, while none is ready. */
export function noIndexes(heading, text) {
  if (!state.indexes) return problem() ? failed("The indexes cannot be read", problem()) : loading("Reading the indexes…");
  return empty(heading, text, h("a", { class: "button primary", href: href({ database: state.database }) }, "Go to the indexes"));
}

export const button = (text, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, text);

export const textBox = (attributes) => h("input", { autocomplete: "off", spellcheck: "false", ...attributes });

/** `control` is what the label names. It may sit inside something larger that is `shown`. */
export function field(label, control, help = null, shown = control) {
  control.id = `field-${++fields}`;
  if (help) control.setAttribute("aria-describedby", `${control.id}-help`);
  return h("div", { class: "field" },
    h("label", { for: control.id }, label),
    shown,
    help && h("small", { id: `${control.id}-help` }, help));
}

/** Set a select's options, each a value or a pair of value and text. */
export function offer(select, choices, chosen) {
  const pairs = choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]));
  if (JSON.stringify(pairs) !== JSON.stringify([...select.options].map((each) => [each.value, each.textContent]))) {
    select.replaceChildren(...pairs.map(([value, text]) => h("option", { value }, text)));
  }
  if (chosen != null && select.value !== chosen) select.value = chosen;
}

/** A column is a heading, a function from a row to its cell, and perhaps a class. A false one is left out. */
export function table(name, columns, rows) {
  const shown = columns.filter(Boolean);
  const cells = (row, place) => shown.map(([, cell, kind]) => h("td", { class: kind }, cell(row, place)));
  return h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": name },
    h("table", { "aria-label": name },
      h("thead", {}, h("tr", {}, shown.map(([heading, , kind]) => h("th", { class: kind, scope: "col" }, heading)))),
      h("tbody", {}, rows.map((row, place) => h("tr", {}, cells(row, place))))));
}

export const panel = (heading, note, ...body) =>
  h("section", { class: "card stack", "aria-label": heading },
    h("header", { class: "row spread" }, h("h2", {}, heading), note && h("small", { class: "muted" }, note)),
    body);
