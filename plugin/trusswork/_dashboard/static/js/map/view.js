// The map: the communities of a whole graph, each of which opens in Explore.

import * as address from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { button, failed, field, loading, empty, noIndexes, offer, panel, table } from "../parts.js";
import { readyIndexes, state } from "../store.js";
import { createBubbles, leftOut } from "./bubbles.js";

const RESOLUTIONS = [["0.3", "Coarse (0.3)"], ["1", "Usual (1)"], ["3", "Fine (3)"], ["10", "Finer (10)"], ["30", "Finest (30)"]];
const FOLLOW_MILLIS = 5000;

const graph = h("select", { onchange: () => address.go({ ...place, graph: graph.value, options: {} }) });
const source = h("select", { onchange: () => address.go({ ...place, options: Object.fromEntries([JSON.parse(source.value)]) }) });
const bubbles = createBubbles(() => Math.min(Math.max(0.7 * innerHeight, 460), 860));
const [absent, heading, message, list] = [h("div", { class: "card" }), h("div", { role: "status" }), h("div"), h("div")];
const page = h("section", { class: "stack answer", "aria-label": "Map" },
  h("div", { class: "card stack" },
    h("header", { class: "row spread" }, heading, h("div", { class: "two" }, field("Index", graph), field("Communities", source))),
    message,
    bubbles.element),
  list);

let place = null;
let last = {}; // of the latest request: its address, how to stop it, when it ended, and the revision that it gave

export function showMap(root, asked) {
  if (!root.hasChildNodes()) root.append(h("h1", { class: "unseen" }, "Map"), absent, page);
  const ready = readyIndexes();
  page.hidden = !ready.length;
  absent.hidden = !page.hidden;
  if (!ready.length) return patch(absent, noIndexes("Nothing to map yet", "A map needs an index that is ready."));

  place = { view: "map", database: state.database, graph: asked.graph ?? ready[0].name, options: asked.options };
  const index = ready.find(({ name }) => name === place.graph);
  const [resolution = "1"] = place.options.resolution ?? [];
  const resolutions = RESOLUTIONS.some(([value]) => value === resolution) ? RESOLUTIONS : [...RESOLUTIONS, [resolution, resolution]];
  const choice = (option, value) => JSON.stringify([option, [value]]);
  offer(graph, ready.map(({ name }) => name), place.graph);
  offer(source, resolutions.map(([value, text]) => [choice("resolution", value), text]), choice("resolution", resolution));

  const here = address.href(place);
  const outdated = index && index.revision !== last.revision && Date.now() - last.ended > FOLLOW_MILLIS;
  if (here !== last.address || outdated) load({ resolution: Number.isFinite(+resolution) ? +resolution : resolution }, here === last.address);
}

async function load(options, quietly) {
  last.stop?.abort();
  const asked = place;
  const own = (last = { address: address.href(asked), stop: new AbortController() });
  if (!quietly) tell(loading("Finding the communities…"));
  try {
    const map = await ask("map", { database: asked.database, graph: asked.graph, ...options }, own.stop.signal);
    own.revision = map.revision;
    if (map.unavailable) tell(empty("No map of this index", map.unavailable));
    else if (!map.bubbles.length) tell(empty("No map of this index", "It has no nodes yet."));
    else show(asked, map);
    own.ended = Date.now();
  } catch (error) {
    if (!own.stop.signal.aborted) tell(failed("The map failed", error.message, button("Try again", () => load(options, false))));
  }
}

function tell(what) {
  bubbles.element.hidden = true;
  message.hidden = false;
  patch(message, what);
  patch(heading, h("h2", {}, "Map"));
  patch(list);
}

function show({ database, graph: name }, map) {
  const names = namesIn(name);
  names.learn(map.captions);
  // A search of this size round the best connected members finds much the same nodes.
  const search = ({ hubs, size }) => address.toExplore({ database, graph: name, search: "search", nodes: hubs.slice(0, 3), options: { size: [size] } });
  const explore = (bubble, attributes) => h("a", { href: search(bubble), ...attributes }, "Explore");

  message.hidden = true;
  patch(heading,
    h("h2", {}, format.counted(map.counts.bubbles, "community", "communities")),
    h("small", { class: "muted" }, `${format.counted(map.counts.members, "member")} · modularity ${format.share(map.modularity)}`));
  bubbles.show({ ...map, bubbles: map.bubbles.map((bubble) => ({ ...bubble, layers: [[+bubble.id.slice(-3), bubble.size]] })) }, {
    names,
    heading: ({ id }) => `Community ${id}`,
    actions: (bubble) => h("div", { class: "row" },
      explore(bubble, { class: "button primary small" }),
      h("small", { class: "muted" }, "Searches round its best connected members, at its size.")),
    open: (bubble) => (location.hash = search(bubble)),
    linkTo: (hub) => address.toExplore({ database, graph: name, search: "nested", nodes: [hub] }),
    legend: "A bubble's area shows its members, and it is named by the best connected. Select one, or double-click to explore it. " +
      leftOut(map, "communities"),
  });
  patch(list, panel("Communities", null,
    table("Communities", [
      ["Id", ({ id }) => id, "brief"],
      ["Best connected", ({ hubs }, at) =>
        button(names.list(hubs.slice(0, 3)), () => bubbles.select(at), { class: "link", title: "Show in the map" }), "name"],
      ["Members", ({ size }) => format.count(size), "number"],
      [map.weighted ? "Weight inside" : "Edges inside", ({ inside }) => format.number(inside), "number"],
      ["Open", (bubble) => explore(bubble), "number"],
    ], map.bubbles)));
}
