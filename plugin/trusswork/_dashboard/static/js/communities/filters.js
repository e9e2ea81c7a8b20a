// The controls of the Communities view: which communities, which of them to list, and in what order.

import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h } from "../dom.js";
import { createControl } from "../explore/controls.js";
import { findNodes } from "../explore/form.js";
import * as format from "../format.js";
import { field, offer, textBox } from "../parts.js";
import { createPicker } from "../picker.js";
import { state } from "../store.js";
import { kindNamed, liveIn } from "./source.js";

const MARKS = [["", "Nothing"], ["label", "A label"], ["property", "A property"]];
const SORTS = [["share", "Share of marked"], ["count", "Number marked"], ["size", "Size"]];

/** `choose` goes to another source, and `filter` to the same source with other nodes, level or options of the view. */
export function createFilters(choose, filter) {
  let [source, index, builtFor, controls, shown] = [null, null, null, new Map(), {}];
  const graph = h("select", { onchange: () => choose({ database: source.database, graph: graph.value }) });
  const origin = h("select", { onchange: () => choose({ database: source.database, graph: source.graph, ...JSON.parse(origin.value) }) });
  const options = h("div", { class: "contents" });
  const members = createPicker({
    find: (text, signal) => findNodes(source, text, signal),
    shown: (key) => namesIn(source.graph).of(key),
    detail: (key) => namesIn(source.graph).detail(key),
    onchange: (nodes) => filter({ nodes, find: null }),
  });
  const id = textBox({ inputmode: "numeric", onchange: () => filter({ nodes: [], find: id.value.trim() }) });
  const level = h("select", { onchange: () => filter({ nodes: [], find: null, level: level.value }) });
  const known = h("datalist", { id: "mark-names" });
  const mark = h("select", { onchange: chooseMark });
  const markName = textBox({ list: known.id, onchange: changeMark });
  const markValue = textBox({ placeholder: "Any but false or 0", onchange: changeMark });
  const sort = h("select", { onchange: () => filter({ sort: sort.value }, { stay: true }) });
  const fields = { level: field("Level", level), name: field("Name", markName), value: field("Value", markValue), sort: field("Sort by", sort) };
  offer(mark, MARKS);
  offer(sort, SORTS);

  function changeMark() {
    const named = (kind) => (mark.value === kind ? markName.value.trim() : null);
    filter({ label: named("label"), property: named("property"), value: named("property") && markValue.value }, { stay: true });
  }

  async function chooseMark() {
    markName.value = markValue.value = "";
    changeMark();
    showMarkFields();
    markName.focus();
    const { database } = source;
    const names = mark.value === "label"
      ? ask("names", { database }).then(({ labels }) => labels)
      : ask("sample", { database, label: index?.definition.label }).then(({ properties }) => properties.map(({ name }) => name));
    offer(known, await names.catch(() => [])); // they only spare typing
  }

  function showMarkFields() {
    fields.name.hidden = fields.sort.hidden = !mark.value;
    fields.value.hidden = mark.value !== "property";
  }

  function showOptions(kind) {
    if (kind !== builtFor) {
      const setter = (name) => (texts) => choose({ ...source, options: { ...source.options, [name]: texts } });
      const wanted = (kind?.options ?? []).filter(({ name }) => name !== "time_limit");
      controls = new Map(wanted.map((option) => [option.name, createControl({ ...option, help: null }, setter(option.name))]));
      for (const { name, help } of wanted) controls.get(name).element.title = help;
      options.replaceChildren(...[...controls.values()].map(({ element }) => element));
      builtFor = kind;
    }
    for (const [name, control] of controls) control.set(source.options[name] ?? []);
  }

  /** A box is set only when the address changes, or else what is being typed would be lost. */
  function showView(view) {
    const differs = (...names) => names.some((name) => view[name] !== shown[name]);
    if (differs("find")) id.value = view.find ?? "";
    if (differs("label", "property", "value") && (view.label || view.property || markName.value)) {
      mark.value = view.label ? "label" : view.property ? "property" : "";
      [markName.value, markValue.value] = [view.label ?? view.property ?? "", view.value ?? ""];
    }
    if (differs("sort")) sort.value = view.sort ?? SORTS[0][0];
    shown = view;
    showMarkFields();
  }

  return {
    element: h("form", { class: "card stack", "aria-label": "Which communities", onsubmit: (event) => event.preventDefault() },
      h("div", { class: "filters" }, field("Index", graph), field("Communities", origin), options),
      h("div", { class: "filters" },
        field("Find by member", members.input, null, members.element), field("Find by id", id), fields.level,
        field("Mark members by", mark), fields.name, fields.value, fields.sort, known)),

    show(current, view, indexes) {
      [source, index] = [current, indexes.find(({ name }) => name === current.graph)];
      const origins = new Map([
        ...liveIn(index).map(({ name, search }) => [JSON.stringify({ live: name }), `Live: ${name} (${search})`]),
        ...state.kinds.map(({ name }) => [JSON.stringify({ search: name }), `${format.title(name)}, computed now`]),
      ]);
      const chosen = JSON.stringify(source.live ? { live: source.live } : { search: source.search });
      offer(graph, indexes.map(({ name }) => name), source.graph);
      offer(origin, [...origins.set(chosen, origins.get(chosen) ?? source.live ?? source.search)], chosen);
      showOptions(kindNamed(source.search));
      members.input.placeholder = `Type a ${namesIn(source.graph).foundBy}`;
      members.set(view.nodes);
      showView(view);
    },

    showLevels(counts, chosen) {
      fields.level.hidden = counts.length < 2;
      offer(level, counts.map((count, at) => [String(at), `${at} (${format.count(count)})`]), chosen);
    },
  };
}
