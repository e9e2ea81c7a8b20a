// The definition of an index, under the names that truss.index.create takes.

import { h } from "../dom.js";
import * as format from "../format.js";

const FIRST = ["label", "relationship", "through", "maxGroup", "weight", "minWeight", "key", "caption"];

const told = (value) => (value === "*" ? "any" : typeof value === "number" ? format.number(value) : [value].flat().join(", "));

/** `key` is what to say where the definition has none. */
export function definition(options, key = "element id") {
  const { ties = {}, ...all } = { ...options, key: options.key ?? key };
  return [
    pairs(all, "Definition"),
    Object.entries(ties).map(([name, tie]) => pairs(tie, `Tie ${name}`, name)),
  ];
}

function pairs(options, label, tie = null) {
  const names = [...new Set([...FIRST, ...Object.keys(options)])].filter((name) => options[name] != null && options[name].length !== 0);
  const pair = (name, value) => h("div", {}, h("dt", {}, name), h("dd", { class: "name" }, told(value)));
  return h("dl", { class: "row definition", "aria-label": label }, tie && pair("tie", tie), names.map((name) => pair(name, options[name])));
}
