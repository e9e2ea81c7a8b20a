// A field for each option of a definition, made from the worker's description of that option.

import { h } from "../dom.js";
import * as format from "../format.js";
import { field, offer, textBox } from "../parts.js";
import { createPicker } from "../picker.js";

export const ANY = "*";
const MOST_OFFERS = 50;

// An option that is not here goes by its name, and the worker's help.
const WORDS = {
  label: { label: "Node labels", help: "The members: nodes with any of these.", empty: "Add a label" },
  relationship: { label: "Relationship types", help: "Direction is ignored.", empty: "Add a type" },
  through: { help: "Members who share a node of these labels are tied.", empty: "Add a label, or none" },
  key: { label: "Key property", help: "Differs on every node. Automatic: id, a unique property, or the element id.", empty: "Automatic" },
  caption: { label: "Caption properties", empty: "Automatic" },
  weight: { label: "Weight property" },
  minWeight: { label: "Least weight" },
  maxGroup: { label: "Largest group", empty: "100" },
  property: { label: "Trussness property" },
  store: { help: "What Neo4j keeps of the index.", empty: "all (also records and forests)" },
  factor: { empty: "1" },
  nodeFilter: { empty: "None. Example: n.status <> 'closed'" },
  relationshipFilter: { empty: "None. Example: r.amount >= 100" },
  groupFilter: { empty: "None. Example: g.at >= datetime('2026-01-01')" },
  edgeFilter: { empty: "None. Example: a.tenant = b.tenant" },
};

/**
 * A field has an `element`, `get` and `set`. Null stands for an option that is not given.
 * `offers` gives what the database holds for it, as pairs of a value and a remark.
 */
export function createField(option, offers, onchange) {
  const words = { label: format.title(option.name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`)), help: option.help, ...WORDS[option.name] };
  const make = option.kind === "list" ? names : option.kind === "bool" ? checkbox : offers || option.words.length ? choice : text;
  return make(option, words, offers, onchange);
}

function names(_, { label, help, empty = "Add a name, or none" }, offers, onchange) {
  let chosen = [];
  const all = () => new Map(offers?.());
  const shown = (name) => (name === ANY ? "Any" : name);
  const picker = createPicker({
    placeholder: empty,
    shown,
    detail: (name) => all().get(name),
    find(typed) {
      const [wanted, known] = [typed.trim().toLowerCase(), [...all().keys()]];
      const whole = known.filter((name) => shown(name).toLowerCase() === wanted);
      return [...new Set([...whole, ...known.filter((name) => name.toLowerCase().includes(wanted))])].slice(0, MOST_OFFERS);
    },
    onchange(values) {
      choose(values);
      onchange();
    },
  });

  function choose(values) {
    const given = values.map((name) => (all().has(name) || chosen.includes(name) ? name : name.trim())).filter(Boolean);
    picker.set((chosen = given.at(-1) === ANY ? [ANY] : [...new Set(given)].filter((name) => name !== ANY)));
  }

  return {
    element: field(label, picker.input, help, picker.element),
    set: (value) => picker.set((chosen = [value ?? []].flat())),
    /** Text that still stands in the box counts, as it was typed. */
    get() {
      choose([...chosen, picker.input.value]);
      picker.input.value = "";
      return chosen.includes(ANY) ? ANY : chosen.length ? chosen : null;
    },
    peek: () => chosen,
  };
}

function choice(option, { label, help, empty = "None" }, offers, onchange) {
  const select = h("select", { onchange });
  const usual = option.words.length ? option.default : "";
  return {
    element: field(label, select, help),
    get: () => (select.value === usual ? null : select.value),
    /** A choice that the database lacks is offered all the same. */
    set(value) {
      const pairs = option.words.length
        ? option.words.map((word) => [word, word])
        : [["", empty], ...offers().map(([name, remark]) => [name, remark ? `${name} (${remark})` : name])];
      const missing = value && !pairs.some(([name]) => name === value) ? [[value, value]] : [];
      offer(select, [...pairs, ...missing], value ?? usual);
    },
  };
}

function checkbox(_, { label, help }, __, onchange) {
  const box = h("input", { type: "checkbox", onchange });
  return { element: field(label, box, help), get: () => box.checked || null, set: (value) => (box.checked = Boolean(value)) };
}

function text(option, { label, help, empty = option.default ?? "None" }, _, oninput) {
  const numeric = option.kind !== "str";
  const box = textBox({ placeholder: empty, inputmode: numeric && "decimal", class: option.name.endsWith("Filter") && "code", oninput });
  return {
    element: field(label, box, help),
    set: (value) => (box.value = value ?? ""),
    /** Text that is not a number is sent as typed, so that the worker explains the error. */
    get() {
      const typed = box.value.trim();
      return !typed ? null : numeric && Number.isFinite(+typed) ? +typed : typed;
    },
  };
}
