// The fields of a definition. They offer what the database holds, and propose the likeliest choice.

import { ask } from "../api.js";
import { h } from "../dom.js";
import { field, offer } from "../parts.js";
import { createPicker } from "../picker.js";
import { state } from "../store.js";

const ANY = "*";
const USUAL_KEYS = ["id", "key", "name"];
const USUAL_CAPTIONS = ["name", "title", "label"];
const MOST_OFFERS = 50;

const asList = (value) => [value ?? []].flat();
const asOption = (names) => (names.includes(ANY) ? ANY : names.length ? names : null);
const textBox = (attributes) => h("input", { autocomplete: "off", spellcheck: "false", ...attributes });
/** What is no number goes as it was typed, for the worker to explain. */
const numberIn = ({ value }) => (value.trim() ? (Number.isFinite(+value) ? +value : value) : null);

export function createDefinitionForm(database, complain) {
  let names = { labels: [], types: [] };
  let sample = { properties: [], links: [], weights: [] };
  let latest = null; // the reading of the sample, without which the form is not sent
  const chosenByHand = new Set(); // nothing is proposed for these

  const seen = (part) => sample.links.map((link) => link[part]).filter(Boolean);
  const propertyNames = () => sample.properties.map((each) => each.name);
  const lists = {
    label: namesPicker("label", "Add a label", () => [...names.labels, ANY]),
    relationship: namesPicker("relationship", "Add a type", () => [...seen("type"), ...names.types, ANY], leadsTo),
    through: namesPicker("through", "Add a label, or none", () => [...seen("label"), ...names.labels]),
    attributes: namesPicker("attributes", "Add a property, or none", propertyNames),
  };
  const [key, caption, weight] = ["key", "caption", "weight"].map((option) => h("select", { onchange: () => chosenByHand.add(option) }));
  const name = textBox({ required: true, oninput: () => chosenByHand.add("name") });
  const maxGroup = textBox({ inputmode: "numeric", placeholder: 100, disabled: true });
  const minWeight = textBox({ inputmode: "decimal", placeholder: "None" });
  const property = textBox({ placeholder: "trussness" });
  const listField = (label, { input, element }, help) => field(label, input, help, element);
  const more = h("details", {},
    h("summary", {}, "More options"),
    h("div", { class: "two" },
      field("Weight property", weight, "A number on the relationships. Where it is missing, 1."),
      field("Least weight", minWeight, "Pairs that weigh less are no edge."),
      field("Largest group", maxGroup, "A shared node with more members ties no one."),
      field("Trussness property", property, "Written on each relationship that is an edge."),
      listField("Attributes", lists.attributes, "Properties that searches can ask members to share.")));

  function namesPicker(option, placeholder, all, detail) {
    const picker = createPicker({
      placeholder,
      detail,
      shown: (each) => (each === ANY ? "Any" : each),
      find: (text) => [...new Set(all())].filter((each) => each.toLowerCase().includes(text.toLowerCase())).slice(0, MOST_OFFERS),
      onchange(values) {
        chosenByHand.add(option);
        list.choose(values.at(-1) === ANY ? [ANY] : values.filter((each) => each !== ANY));
        if (option === "label") propose();
      },
    });
    const list = {
      ...picker,
      chosen: [],
      choose(values) {
        picker.set((list.chosen = values));
        maxGroup.disabled = !lists.through.chosen.length;
      },
    };
    return list;
  }

  function leadsTo(type) {
    const labels = sample.links.filter((link) => link.type === type && link.label).map((link) => link.label);
    return labels.length ? `to ${[...new Set(labels)].slice(0, 3).join(", ")}` : null;
  }

  /** A choice that the sample lacks is offered all the same. */
  function choices(select, none, pairs, chosen) {
    const missing = chosen && !pairs.some(([value]) => value === chosen) ? [[chosen, chosen]] : [];
    offer(select, [["", none], ...pairs, ...missing], chosen ?? "");
  }

  function showProperties(chosen) {
    const keys = sample.properties.toSorted((one, other) => other.key - one.key);
    choices(key, "Automatic", keys.map((each) => [each.name, each.key ? each.name : `${each.name} (not unique)`]), chosen.key);
    choices(caption, "None", propertyNames().map((each) => [each, each]), chosen.caption);
    const weights = sample.weights.filter((each) => !state.indexes?.some((index) => index.property === each));
    choices(weight, "None", weights.map((each) => [each, each]), chosen.weight);
  }

  async function propose() {
    const label = asOption(lists.label.chosen);
    const own = (latest = label && ask("sample", { database, label }).catch(complain));
    const found = await own;
    if (own !== latest) return;
    latest = null;
    if (!found) return;
    sample = found;
    const [link] = sample.links;
    if (!chosenByHand.has("relationship")) {
      lists.relationship.choose(asList(link?.type));
      if (!chosenByHand.has("through")) lists.through.choose(asList(link?.inside ? null : link?.label));
    }
    const kept = (option, select, proposed) => (chosenByHand.has(option) ? select.value : proposed);
    const unique = USUAL_KEYS.find((usual) => sample.properties.some((each) => each.key && each.name === usual));
    const telling = USUAL_CAPTIONS.find((usual) => propertyNames().includes(usual));
    showProperties({
      key: kept("key", key, unique),
      caption: kept("caption", caption, telling === unique ? null : telling),
      weight: kept("weight", weight, null),
    });
    name.value = kept("name", name, label === ANY ? "all" : label[0].toLowerCase());
  }

  showProperties({});
  ask("names", { database }).then((found) => {
    names = found;
    if (!names.labels.length) throw new Error("This database has no labelled nodes. Add some, or run: trusswork load NAME FILE");
    if (chosenByHand.has("label")) return;
    const indexed = state.indexes.flatMap(({ definition, liveLabels }) =>
      [definition?.label, definition?.through, liveLabels.map((live) => live.name)].flat());
    lists.label.choose([names.labels.find((each) => !indexed.includes(each)) ?? names.labels[0]]);
    propose();
  }).catch(complain);

  return {
    element: [
      h("div", { class: "two" },
        listField("Node labels", lists.label, "The members: nodes with any of these."),
        listField("Relationship types", lists.relationship, "Direction is ignored."),
        listField("Through", lists.through, "Members who share a node of these labels are tied."),
        field("Key property", key, "Differs on every node. Automatic: id, a unique property, or the element id."),
        field("Caption property", caption, "Nodes are shown and found by it."),
        field("Index name", name, "What searches call the graph.")),
      more,
    ],

    fill({ name: suggested, config }) {
      for (const option of [...Object.keys(lists), "key", "caption", "weight", "name"]) chosenByHand.add(option);
      for (const [option, list] of Object.entries(lists)) list.choose(asList(config[option]));
      for (const [option, box] of Object.entries({ maxGroup, minWeight, property })) box.value = config[option] ?? "";
      showProperties(config);
      more.open ||= ["weight", "minWeight", "maxGroup", "property"].some((option) => option in config);
      name.value = suggested;
      name.focus();
      propose();
    },

    read() {
      if (latest) throw new Error("The database is still being read. Try again in a moment.");
      if (!lists.label.chosen.length) throw new Error("Choose a node label.");
      if (!lists.relationship.chosen.length) throw new Error("Choose a relationship type.");
      const config = {
        ...Object.fromEntries(Object.entries(lists).map(([option, list]) => [option, asOption(list.chosen)])),
        ...Object.fromEntries(Object.entries({ key, caption, weight, property }).map(([option, { value }]) => [option, value || null])),
        maxGroup: maxGroup.disabled ? null : numberIn(maxGroup),
        minWeight: numberIn(minWeight),
      };
      return { name: name.value, config };
    },
  };
}
