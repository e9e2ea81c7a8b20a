// The form of a definition. It has every option that the worker describes, and proposes the likeliest choices.

import { ask } from "../api.js";
import { h } from "../dom.js";
import { button, field, textBox } from "../parts.js";
import { state } from "../store.js";
import { ANY, createField } from "./definition-fields.js";

const USUAL_KEYS = ["id", "key", "name"];
// The other options are folded away.
const PROMINENT = ["label", "key", "caption", "nodeFilter", "relationship", "through"];

const valuesOf = (fields) => Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, each.get()]));
const given = (values) => Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));
const isGiven = (value) => value != null && value.length !== 0;

/** With `start`, a name and a config, nothing is proposed. An index that is `altered` keeps its name and key. */
export function createDefinitionForm(database, complain, start = null, altered = false) {
  const { index: indexOptions, tie: tieOptions } = state.definitionOptions;
  let names = { labels: [], types: [] };
  let sample = { properties: [], links: [], weights: [] };
  let latest = null; // the reading of the sample, without which the form is not sent
  let ties = [];
  let named = false; // whether the ties go as `ties`, and not as the short form of one
  const chosenByHand = new Set(); // nothing is proposed for these

  const plain = (values) => values.map((value) => [value, null]);
  const seen = (part) => sample.links.map((link) => link[part]).filter(Boolean);
  const properties = () => plain(sample.properties.map(({ name }) => name));
  const offers = {
    label: () => plain([...names.labels, ANY]),
    relationship: () => [...seen("type"), ...names.types, ANY].map((type) => [type, leadsTo(type)]),
    through: () => plain([...seen("label"), ...names.labels]),
    store: () => [["trussness", "only the property"], ["none", "nothing"]],
    attributes: properties,
    caption: properties,
    key: () => sample.properties.toSorted((one, other) => other.key - one.key).map(({ name, key }) => [name, !key && "not unique"]),
    weight: () => plain(sample.weights.filter((name) => !state.indexes?.some((index) => index.property === name))),
  };

  function leadsTo(type) {
    const labels = sample.links.filter((link) => link.type === type && link.label).map((link) => link.label);
    return labels.length ? `to ${[...new Set(labels)].slice(0, 3).join(", ")}` : null;
  }

  /** The fields of these options, the elements of those that are always seen, and a fold with the others. */
  function createFields(options, summary) {
    function onchange(option) {
      chosenByHand.add(option);
      if (option === "label") propose();
    }
    const fields = Object.fromEntries(options.map((option) => [option.name, createField(option, offers[option.name], () => onchange(option.name))]));
    const elements = (prominent) => Object.keys(fields).filter((option) => PROMINENT.includes(option) === prominent).map((option) => fields[option].element);
    const fold = h("details", {}, h("summary", {}, summary), h("div", { class: "two" }, elements(false)));
    function set(values) {
      for (const [option, each] of Object.entries(fields)) each.set(values[option]);
      fold.open ||= options.some(({ name, default: usual }) => !PROMINENT.includes(name) && isGiven(values[name]) && values[name] !== usual);
    }
    set({});
    return { fields, prominent: elements(true), fold, set };
  }

  const ofTie = new Set(tieOptions.map((option) => option.name));
  const own = createFields(indexOptions.filter(({ name }) => name !== "ties" && !ofTie.has(name) && !(altered && name === "key")), "More options");
  const name = textBox({ required: true, oninput: () => chosenByHand.add("name") });
  const tieList = h("div", { class: "stack" });

  function createTie(called, values) {
    const tie = { ...createFields(tieOptions, "Weights and filters"), name: textBox({ value: called }) };
    const remove = () => showTies(ties.filter((other) => other !== tie));
    tie.remove = button("Remove this tie", remove, { class: "quiet small" });
    tie.head = h("div", { class: "two" }, field("Tie name", tie.name, "The edge filter refers to the tie by this name."), h("div", { class: "end" }, tie.remove));
    tie.element = h("fieldset", { class: "stack tie", "aria-label": "Tie" }, tie.head, h("div", { class: "two" }, tie.prominent), tie.fold);
    tie.set(values);
    return tie;
  }

  function showTies(next) {
    ties = next;
    for (const tie of ties) {
      tie.head.hidden = !named;
      tie.remove.hidden = ties.length === 1;
    }
    tieList.replaceChildren(...ties.map(({ element }) => element));
  }

  function addTie() {
    named = true;
    chosenByHand.add("relationship");
    showTies([...ties, createTie("", {})]);
    ties.find((tie) => !tie.name.value).name.focus();
  }

  async function propose() {
    const labels = own.fields.label.peek();
    const label = labels.includes(ANY) ? ANY : labels;
    const reading = (latest = labels.length > 0 && ask("sample", { database, label }).catch(complain));
    const found = await reading;
    if (reading !== latest) return;
    latest = null;
    if (!found) return;
    sample = found;
    const [[link], [{ fields: tie }], { key }] = [sample.links, ties, own.fields];
    if (!chosenByHand.has("relationship")) {
      tie.relationship.set(link?.type);
      if (!chosenByHand.has("through")) tie.through.set(link?.inside ? null : link?.label);
    }
    for (const { fields } of ties) fields.weight.set(fields.weight.get());
    key?.set(chosenByHand.has("key") ? key.get() : USUAL_KEYS.find((usual) => sample.properties.some((each) => each.key && each.name === usual)));
    if (!chosenByHand.has("name")) name.value = label === ANY ? "all" : label[0].toLowerCase();
  }

  function fill({ name: called, config }) {
    for (const option of ["label", "relationship", "through", "key", "name"]) chosenByHand.add(option);
    named = config.ties != null;
    own.set(config);
    showTies(Object.entries(config.ties ?? { "": config }).map(([each, values]) => createTie(each, values)));
    name.value = called;
    name.focus();
    propose();
  }

  function readTies() {
    const all = ties.map((tie) => [tie.name.value.trim(), given(valuesOf(tie.fields))]);
    if (all.some(([, values]) => !values.relationship)) throw new Error("Choose a relationship type.");
    if (!named) return all[0][1];
    if (new Set(all.map(([called]) => called).filter(Boolean)).size < all.length) throw new Error("Give each tie a name of its own.");
    return { ties: Object.fromEntries(all) };
  }

  showTies([createTie("", {})]);
  if (start) fill(start);
  ask("names", { database }).then((found) => {
    names = found;
    if (!names.labels.length) throw new Error("This database has no labelled nodes. Add some, or run: trusswork load NAME FILE");
    if (chosenByHand.has("label")) return;
    const indexed = state.indexes.flatMap(({ definition, liveLabels }) =>
      [definition?.label, definition?.through, liveLabels.map((live) => live.name)].flat());
    own.fields.label.set(names.labels.find((each) => !indexed.includes(each)) ?? names.labels[0]);
    propose();
  }).catch(complain);

  return {
    element: [
      h("div", { class: "two" }, own.prominent, !altered && field("Index name", name, "What searches call the graph.")),
      tieList,
      h("div", {}, button("Add another kind of tie", addTie, { class: "small" })),
      own.fold,
    ],
    fill,

    /** The config has only the options that are given. */
    read() {
      if (latest && !altered) throw new Error("The database is still being read. Try again in a moment.");
      const config = given(valuesOf(own.fields));
      if (!config.label) throw new Error("Choose a node label.");
      return { name: name.value.trim(), config: { ...config, ...readTies() } };
    },
  };
}
