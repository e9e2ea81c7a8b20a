// The search as code, to copy.

import { h } from "../dom.js";
import { button } from "../parts.js";
import { copy } from "../toast.js";

const snippet = (language, code) =>
  h("div", { class: "snippet" },
    h("div", { class: "row spread" },
      h("h3", {}, language),
      button("Copy", () => copy(code, language), { class: "small", "aria-label": `Copy the ${language}` })),
    h("pre", { "data-language": language }, code));

export const snippets = ({ cypher, python }) =>
  h("section", { class: "card stack", "aria-label": "Code" }, snippet("Cypher", cypher), python && snippet("Python", python));
