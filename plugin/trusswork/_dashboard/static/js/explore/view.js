// Explore: the form writes the address, and the search that the address holds is run and shown.

import * as address from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h, patch } from "../dom.js";
import { button, empty, failed, noIndexes } from "../parts.js";
import { readyIndexes, state } from "../store.js";
import { createAnswer } from "./answer.js";
import { createForm, findNodes } from "./form.js";

// When the graph changes, a search this quick is run again at once. A slower search first waits REST_FACTOR times as
// long as it took.
const [QUICK_MILLIS, REST_FACTOR] = [1000, 20];

const form = createForm(change, () => run());
const answer = createAnswer(change);
const absent = h("div", { class: "card" });
const workbench = h("div", { class: "workbench" }, form.element, answer.element);

let query = null;
let last = {}; // of the latest search: its address, the index's revision, how to stop it, its answer and the level shown

export function showExplore(root, place) {
  if (!root.hasChildNodes()) root.append(h("h1", { class: "unseen" }, "Explore"), absent, workbench);
  const ready = readyIndexes();
  workbench.hidden = !ready.length;
  absent.hidden = !workbench.hidden;
  if (!ready.length) return patch(absent, noIndexes("Nothing to explore yet", "A search needs an index that is ready."));

  query = { ...place, database: state.database, graph: place.graph ?? ready[0].name, search: place.search ?? state.searches[0].name };
  const index = ready.find(({ name }) => name === query.graph);
  const search = state.searches.find(({ name }) => name === query.search);
  if (search?.options.some(({ name, required }) => name === "k" && required) && !query.options.k && index) {
    query.options = { ...query.options, k: [String(Math.max(index.topTrussness, 3))] };
  }
  form.show(query, ready, index, search);
  const outdated = index?.revision !== last.revision && performance.now() > last.restsUntil;
  if (searchOf(query) !== last.address || outdated) run({ quietly: searchOf(query) === last.address });
  else if (last.reply && last.level !== query.level) showAnswer(last);
}

/** An answer holds all its levels, so changing the level needs no new search. */
const searchOf = (place) => address.href({ ...place, level: null });

function change(fields, how) {
  address.go((query = { ...query, level: null, around: null, ...fields }), how);
}

function showAnswer(own) {
  own.level = query.level;
  return answer.show(query, own.reply, own.stop.signal);
}

async function run({ quietly = false } = {}) {
  last.stop?.abort();
  const asked = query;
  const revision = state.indexes?.find(({ name }) => name === asked.graph)?.revision;
  const own = (last = { address: searchOf(asked), revision, stop: new AbortController() });
  const { signal } = own.stop;
  if (!quietly) answer.wait();
  try {
    if (!asked.nodes.length && state.searches.find(({ name }) => name === asked.search)?.takesNodes) {
      return answer.tell(invitation(await findNodes(asked, "", signal), namesIn(asked.graph)));
    }
    own.reply = await ask("search", asked, signal);
    own.restsUntil = own.reply.millis < QUICK_MILLIS ? 0 : performance.now() + REST_FACTOR * own.reply.millis;
    form.showChosenK(own.reply.picture?.communities[0].k);
    await showAnswer(own);
  } catch (error) {
    if (!signal.aborted) answer.tell(failed("The search failed", namesIn(asked.graph).within(error.message), button("Try again", () => run())));
  }
}

const invitation = (hubs, names) =>
  empty("Choose a query node",
    `Type part of its ${names.foundBy}${hubs.length ? ", or start from one of these well connected nodes" : ""}.`,
    hubs.map((hub) => button(names.of(hub), () => change({ nodes: [hub] }))));
