// The search form. Its searches and options are those that the worker describes.

import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { field, offer } from "../parts.js";
import { createPicker } from "../picker.js";
import { state } from "../store.js";
import { createControl } from "./controls.js";

const isTuning = (option) => option.default != null && !["k", "resolution"].includes(option.name) && !option.words.length;

export async function findNodes({ database, graph }, text, signal) {
  const nodes = await ask("nodes", { database, graph, text }, signal);
  await namesIn(graph).read(nodes);
  return nodes;
}

export function createForm(change, runAgain) {
  let query = null;
  let controls = new Map();
  let builtFor = null;

  const graph = h("select", { onchange: () => change({ graph: graph.value, nodes: [], options: {} }) });
  const search = h("select", { onchange: switchSearch });
  const summary = h("span");
  const nodes = createPicker({
    find: (text, signal) => findNodes(query, text, signal),
    shown: (key) => namesIn(query.graph).of(key),
    detail: (key) => namesIn(query.graph).detail(key),
    onchange: (chosen) => change({ nodes: chosen }),
  });
  const nodesField = field("Query nodes", nodes.input, null, nodes.element);
  const options = h("div", { class: "stack" });

  async function onsubmit(event) {
    event.preventDefault();
    for (const list of [nodes, ...controls.values()]) await list.finish?.();
    runAgain();
  }

  function switchSearch() {
    const next = state.searches.find(({ name }) => name === search.value);
    // Of the options, only k and attributes mean the same in every search that has them.
    const carried = ([name, texts]) =>
      next.options.some((option) => option.name === name && (option.kind === "list" || (name === "k" && +texts[0])));
    change({
      search: next.name,
      nodes: next.takesNodes ? query.nodes : [],
      options: Object.fromEntries(Object.entries(query.options).filter(carried)),
    });
  }

  function build(described) {
    const findAttributes = (text, signal) => ask("attributes", { ...query, text }, signal);
    const setter = (name) => (texts, how) => change({ options: { ...query.options, [name]: texts } }, how);
    const all = described?.options ?? [];
    controls = new Map(all.map((option) => [option.name, createControl(option, setter(option.name), findAttributes)]));
    const elements = (some) => some.map(({ name }) => controls.get(name).element);
    const tuning = all.filter(isTuning);
    options.replaceChildren(
      ...elements(all.filter((option) => !isTuning(option))),
      h("details", { open: tuning.some(({ name }) => name in query.options) },
        h("summary", {}, "More options"),
        h("div", { class: "stack" }, elements(tuning))));
    builtFor = described;
  }

  return {
    element: h("form", { class: "card stack query", "aria-label": "Search", novalidate: true, onsubmit },
      field("Index", graph),
      field("Search", search, summary),
      nodesField,
      options,
      h("button", { class: "primary" }, "Run search")),

    show(current, indexes, index, described) {
      query = current;
      offer(graph, indexes.map(({ name }) => name), query.graph);
      offer(search, state.searches.map(({ name }) => [name, format.title(name)]), query.search);
      if (described !== builtFor) {
        summary.textContent = described?.summary ?? "";
        nodesField.hidden = described?.takesNodes === false;
        build(described);
      }
      nodes.input.placeholder = `Find by ${namesIn(query.graph).foundBy}`;
      nodes.set(query.nodes);
      for (const [name, control] of controls) control.set(query.options[name] ?? [], index);
    },

    showChosenK: (k) => controls.get("k")?.showChosen(k),
  };
}
