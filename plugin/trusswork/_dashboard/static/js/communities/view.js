// Communities: all those of a whole graph as a list, each of which opens with its members, parts and changes.

import * as address from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h, patch } from "../dom.js";
import { createAnswer } from "../explore/answer.js";
import { exportButtons } from "../explore/export.js";
import { openWriteIds } from "../explore/write.js";
import * as format from "../format.js";
import { button, failed, loading, noIndexes } from "../parts.js";
import { readyIndexes, state } from "../store.js";
import { createFilters } from "./filters.js";
import { placeOf, sourceOf, toCommunity } from "./source.js";
import { changes, list, markedOf, summaryOf } from "./tables.js";

// Marks, summaries and live ids change while the index does not. So the view polls, and pauses REST_FACTOR times as
// long as a read took. The first read's time does not count, since it also fills the worker's cache.
const [LEAST_REST_MILLIS, REST_FACTOR] = [1500, 10];
const MARKING = ["label", "property", "value", "sort"]; // these stay as one moves about
const OPTIONS = [...MARKING, "id", "find", "page"];

const filters = createFilters((chosen) => address.go(placeOf("communities", chosen, marking())), filter);
const answer = createAnswer(() => {});
const [absent, head, lists] = [h("div", { class: "card" }), h("div", { class: "stack" }), h("div", { class: "stack lists" })];
const page = h("div", { class: "stack" }, filters.element, head, answer.element, lists);

let [source, view] = [null, null];
let last = {}; // of the latest reading: what it wanted, how to stop it, and when the next is due

const asOptions = (values, names) => Object.fromEntries(names.filter((name) => values[name]).map((name) => [name, [values[name]]]));
const marking = () => asOptions(view, MARKING);

/** Unless it is to `stay`, this closes the community that is open. */
function filter(fields, { stay = false } = {}) {
  const closed = stay ? {} : { id: null, around: null, level: view.around ? null : view.level };
  const { nodes, around, level, ...rest } = { ...view, page: null, ...closed, ...fields };
  address.go({ ...placeOf("communities", source, asOptions(rest, OPTIONS)), nodes, around, level });
}

export function showCommunities(root, place) {
  if (!root.hasChildNodes()) root.append(h("h1", { class: "unseen" }, "Communities"), absent, page);
  const ready = readyIndexes();
  page.hidden = !ready.length || !state.kinds;
  absent.hidden = !page.hidden;
  if (page.hidden) return patch(absent, noIndexes("No communities yet", "Communities need an index that is ready."));

  const graph = place.graph ?? ready[0].name;
  source = sourceOf({ ...place, database: state.database, graph }, ready.find(({ name }) => name === graph));
  const { nodes, around, level } = place;
  view = { nodes, around, level, ...Object.fromEntries(OPTIONS.map((name) => [name, place.options[name]?.[0]])) };
  filters.show(source, view, ready);
  const wanted = JSON.stringify([source, view]);
  if (wanted !== last.wanted || performance.now() > last.due) load(wanted);
}

async function load(wanted) {
  last.stop?.abort();
  const [asked, began, isNew] = [{ ...source, ...view }, performance.now(), wanted !== last.wanted];
  const own = (last = { wanted, stop: new AbortController() });
  const { signal } = own.stop;
  const isOpen = asked.id != null || asked.around != null;
  const query = { ...source, nodes: [], id: asked.id, around: asked.around, level: asked.level, community: true };
  if (isNew) page.ariaBusy = true;
  if (!head.hasChildNodes()) tell(loading("Finding the communities…"));
  try {
    const [listed, changed] = await Promise.all([
      ask("communities", asked, signal),
      asked.live && ask("changes", asked, signal).catch((error) => ({ error: error.message })),
    ]);
    const opened = isOpen && (asked.live || listed.path.length > 0) && (await ask("search", query, signal));
    if (signal.aborted) return;
    show(asked, listed, changed, isOpen);
    answer.element.hidden = !opened;
    if (opened) await answer.show(query, opened, signal);
    if (isNew && isOpen) scrollTo(0, 0);
  } catch (error) {
    if (signal.aborted) return;
    tell(failed("The communities cannot be shown", namesIn(asked.graph).within(error.message), button("Try again", () => load(wanted))));
  }
  page.ariaBusy = false;
  own.due = performance.now() + Math.max(LEAST_REST_MILLIS, isNew ? 0 : REST_FACTOR * (performance.now() - began));
}

function tell(what) {
  answer.element.hidden = true;
  filters.showLevels([]);
  patch(head, h("div", { class: "card" }, what));
  patch(lists);
}

function show(asked, listed, changed, isOpen) {
  const names = namesIn(asked.graph);
  names.learn({ ...listed.captions, ...changed?.captions });
  const hrefOf = (community) => toCommunity(source, community, marking());
  const turn = (to) => filter({ page: to && String(to) }, { stay: true });
  filters.showLevels(isOpen ? [] : listed.levels, asked.level ?? "0");
  patch(head,
    listed.problem && h("p", { class: "notice bad" }, h("strong", {}, "These ids are stale. "), listed.problem),
    isOpen ? aboutOne(listed, hrefOf, asked.live) : aboutAll(listed));
  patch(lists,
    (!isOpen || listed.rows.length > 0) && list(isOpen ? "Parts" : "Communities", listed, names, hrefOf, turn),
    changed && changes(changed, names, hrefOf));
}

function aboutAll({ levels, members, marked }) {
  const facts = [format.counted(members, "member"), levels.length > 1 && `${levels.length} levels`, marked != null && `${format.count(marked)} marked`];
  const query = { ...source, nodes: [] };
  return h("header", { class: "row spread" },
    h("div", { role: "status" },
      h("h2", {}, format.counted(levels.reduce((sum, count) => sum + count, 0), "community", "communities")),
      h("small", { class: "muted" }, facts.filter(Boolean).join(" · "))),
    h("div", { class: "row" },
      !source.live && [exportButtons(query), button("Write ids", () => openWriteIds(query))],
      h("a", { class: "button", href: address.href(placeOf("map", source)) }, "Show on the map")));
}

function aboutOne({ path }, hrefOf, live) {
  const own = path.at(-1);
  return [
    h("nav", { class: "row", "aria-label": "Levels above" },
      h("a", { href: address.href(placeOf("communities", source, marking())) }, "All communities"),
      path.map((each) => [h("span", { class: "muted" }, "›"), each === own ? h("strong", {}, each.id) : h("a", { href: hrefOf(each) }, each.id)]),
      own?.marked != null && h("span", { class: "badge" }, `Marked: ${markedOf(own)}`),
      own?.parts > 0 && button(format.counted(own.parts, "part"), () => lists.scrollIntoView(), { class: "small" })),
    !own && !live && h("p", { class: "notice" }, "No community holds that node at that level."),
    own?.summary && h("section", { class: "card stack", "aria-label": "Summary" }, h("h2", {}, "Summary"), h("p", { class: "name summary" }, summaryOf(own))),
  ];
}
