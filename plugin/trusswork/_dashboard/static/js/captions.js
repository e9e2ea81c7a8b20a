// The names of nodes. Most come with a reply; the others are asked for when they are first shown.

import { ask } from "./api.js";
import * as format from "./format.js";
import { changed, state } from "./store.js";

// A caption can change, and an element id can pass to another node.
const FRESH_MILLIS = 30000;
const [MOST_KEPT, MOST_ASKED] = [20000, 1000];
const ELEMENT_ID = /'?(\d+:[0-9a-f-]{36}:\d+)'?/g;

const byIndex = new Map();

/** The names of one index's nodes, which go by their spelled keys. */
export function namesIn(graph, database = state.database) {
  const index = database === state.database ? state.indexes?.find(({ name }) => name === graph) : null;
  const id = JSON.stringify([index?.revision.split(".")[0], index?.definition?.caption]);
  if (!byIndex.has(id)) byIndex.set(id, createNames(database, graph, index?.definition));
  return byIndex.get(id);
}

function createNames(database, graph, definition) {
  const keyless = definition != null && definition.key == null;
  const captioned = definition != null;
  const known = new Map();
  const wanted = [];

  function learn(captions) {
    if (known.size > MOST_KEPT) known.clear();
    for (const [key, caption] of Object.entries(captions)) known.set(key, { caption, at: Date.now() });
  }

  /** Without an answer the keys are shown, and the captions are asked for again later. */
  const read = (nodes) => captioned && nodes.length > 0 && ask("captions", { database, graph, nodes }).then(learn, () => {});

  function caption(key) {
    const held = known.get(key);
    if (captioned && !(Date.now() - held?.at < FRESH_MILLIS)) {
      known.set(key, { caption: held?.caption, at: Date.now() });
      if (wanted.push(key) === 1) setTimeout(() => read(wanted.splice(0).slice(0, MOST_ASKED)).then(changed));
    }
    return held?.caption;
  }

  const brief = (key) => (key.search(ELEMENT_ID) < 0 ? format.key(key) : key.replace(ELEMENT_ID, (_, id) => `#${id.split(":")[2]}`));
  const of = (key) => caption(key) ?? brief(key);

  return {
    learn,
    read,
    of,
    /** What one types to find a node. */
    foundBy: definition?.caption ? [definition.caption].flat().join(" or ") : keyless ? "name" : "name or key",
    /** The text that distinguishes a node from others with the same caption. */
    detail: (key) => (of(key) === brief(key) ? null : brief(key)),
    list: (keys, most = 3) =>
      keys.slice(0, most).map(of).join(", ") + (keys.length > most ? ` and ${format.count(keys.length - most)} more` : ""),
    /** A message of the worker's, with names in the place of element ids. */
    within: (text) => text.replace(ELEMENT_ID, (_, key) => of(key)),
  };
}
