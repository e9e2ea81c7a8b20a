// The definition of an index, under the names that truss.index.create takes.

import { h } from "../dom.js";
import * as format from "../format.js";

const ORDER = ["label", "relationship", "through", "maxGroup", "weight", "minWeight", "key", "caption", "attributes", "property"];

const told = (value) => (value === "*" ? "any" : typeof value === "number" ? format.number(value) : [value].flat().join(", "));

/** `key` is what to say where the definition has none. */
export function definition(options, key = "element id") {
  const all = { ...options, key: options.key ?? key };
  return h("dl", { class: "row definition", "aria-label": "Definition" },
    ORDER.filter((name) => all[name] != null && all[name].length !== 0).map((name) =>
      h("div", {}, h("dt", {}, name), h("dd", { class: "name" }, told(all[name])))));
}
