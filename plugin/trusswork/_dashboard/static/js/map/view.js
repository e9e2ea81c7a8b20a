// The map: the communities of a whole graph, each of which opens in Explore.

import * as address from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { button, failed, field, loading, empty, noIndexes, offer, panel, table } from "../parts.js";
import { readyIndexes, state } from "../store.js";
import { createBubbles, leftOut } from "./bubbles.js";

const RESOLUTIONS = [["0.3", "Larger"], ["1", "Usual"], ["3", "Smaller"], ["10", "Much smaller"], ["30", "Smallest"]];
const FOLLOW_MILLIS = 5000;

const graph = h("select", { onchange: () => address.go({ ...place, graph: graph.value, options: {} }) });
const source = h("select", { onchange: chooseSource });
const bubbles = createBubbles(() => Math.min(Math.max(0.7 * innerHeight, 460), 860));
const [absent, heading, message, list] = [h("div", { class: "card" }), h("div", { role: "status" }), h("div"), h("div")];
const lagging = h("small", { class: "muted", hidden: true }, "The graph has changed since. The map will follow.");
const page = h("section", { class: "stack answer", "aria-label": "Map" },
  h("div", { class: "card stack" },
    h("header", { class: "row spread" }, heading, h("div", { class: "two" }, field("Index", graph), field("Communities", source))),
    message,
    bubbles.element,
    lagging),
  list);

let place = null;
let last = {}; // of the latest request: what it wanted, how to stop it, when it ended, and the revision that it gave

export function showMap(root, asked) {
  if (!root.hasChildNodes()) root.append(h("h1", { class: "unseen" }, "Map"), absent, page);
  const ready = readyIndexes();
  page.hidden = !ready.length;
  absent.hidden = !page.hidden;
  if (!ready.length) return patch(absent, noIndexes("Nothing to map yet", "A map needs an index that is ready."));

  place = { view: "map", database: state.database, graph: asked.graph ?? ready[0].name, options: asked.options };
  const index = ready.find(({ name }) => name === place.graph);
  const partitions = index?.liveLabels.filter(({ search }) => search === "partition").map(({ name }) => name) ?? [];
  const [resolution] = place.options.resolution ?? [];
  const [live = resolution ? undefined : partitions[0]] = place.options.live ?? [];
  const chosen = live ? ["live", live] : ["resolution", resolution ?? "1"];
  offer(graph, ready.map(({ name }) => name), place.graph);
  offerSources(partitions, chosen);

  const wanted = JSON.stringify([place.database, place.graph, chosen]);
  const behind = wanted === last.wanted && index?.revision !== last.revision;
  lagging.hidden = !(behind && last.revision);
  // A live partition's ids are written after the index has changed, so its revision does not tell.
  const due = (behind || live) && Date.now() - last.ended > FOLLOW_MILLIS;
  const fields = live ? { live } : { resolution: Number.isFinite(+chosen[1]) ? +chosen[1] : chosen[1] };
  if (wanted !== last.wanted || due) load(wanted, fields, wanted === last.wanted);
}

/** A source is an option of the address, and its value. */
function offerSources(partitions, chosen) {
  const sources = new Map([
    ...partitions.map((name) => [JSON.stringify(["live", name]), `Live: ${name}`]),
    ...RESOLUTIONS.map(([value, text]) => [JSON.stringify(["resolution", value]), `${text}: resolution ${value}`]),
  ]);
  const value = JSON.stringify(chosen);
  offer(source, [...sources.set(value, sources.get(value) ?? chosen[1])], value);
}

function chooseSource() {
  const [option, value] = JSON.parse(source.value);
  address.go({ ...place, options: { [option]: [value] } });
}

async function load(wanted, fields, quietly) {
  last.stop?.abort();
  const asked = place;
  const own = (last = { wanted, revision: quietly ? last.revision : null, stop: new AbortController() });
  if (!quietly) tell(loading("Finding the communities…"));
  try {
    const map = await ask("map", { database: asked.database, graph: asked.graph, ...fields }, own.stop.signal);
    own.revision = map.revision;
    if (map.unavailable) tell(empty("No map of this index", map.unavailable));
    else if (!map.bubbles.length) tell(empty("No map of this index", "No node is in a community yet."));
    else show(asked, map);
    own.ended = Date.now();
  } catch (error) {
    if (!own.stop.signal.aborted) tell(failed("The map failed", error.message, button("Try again", () => load(wanted, fields, false))));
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
  const options = Object.fromEntries(Object.entries(map.options).filter(([, texts]) => texts.length));
  const hrefOf = ({ hubs }) => address.toExplore({ database, graph: name, search: "partition", options, around: hubs[0] });

  message.hidden = !map.problem;
  patch(message, map.problem && h("p", { class: "notice bad" }, h("strong", {}, "These ids are stale. "), map.problem));
  patch(heading,
    h("h2", {}, format.counted(map.counts.bubbles, "community", "communities")),
    h("small", { class: "muted" }, `${format.counted(map.counts.members, "member")} · modularity ${format.share(map.modularity)}`));
  bubbles.show({ ...map, bubbles: map.bubbles.map((bubble) => ({ ...bubble, layers: [[+bubble.id.slice(-3), bubble.size]] })) }, {
    names,
    heading: ({ id }) => `Community ${id}`,
    hrefOf,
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
      ["Open", (bubble) => h("a", { href: hrefOf(bubble) }, "Explore"), "number"],
    ], map.bubbles)));
}
