// The map: the communities of a whole graph, each of which opens with its members.

import * as address from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { liveIn, placeOf, sourceOf, toCommunity } from "../communities/source.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { button, failed, field, loading, empty, noIndexes, offer, panel, table } from "../parts.js";
import { readyIndexes, state } from "../store.js";
import { createBubbles, leftOut } from "./bubbles.js";

const RESOLUTIONS = [["0.3", "Larger"], ["1", "Usual"], ["3", "Smaller"], ["10", "Much smaller"], ["30", "Smallest"]];
const FOLLOW_MILLIS = 5000;

const graph = h("select", { onchange: () => address.go({ view: "map", database: state.database, graph: graph.value }) });
const origin = h("select", { onchange: () => address.go(placeOf("map", { database: source.database, graph: source.graph, ...JSON.parse(origin.value) })) });
const bubbles = createBubbles(() => Math.min(Math.max(0.7 * innerHeight, 460), 860));
const [absent, heading, message, list] = [h("div", { class: "card" }), h("div", { role: "status" }), h("div"), h("div")];
const lagging = h("small", { class: "muted", hidden: true }, "The graph has changed since. The map will follow.");
const page = h("section", { class: "stack answer", "aria-label": "Map" },
  h("div", { class: "card stack" },
    h("header", { class: "row spread" }, heading, h("div", { class: "two" }, field("Index", graph), field("Communities", origin))),
    message,
    bubbles.element,
    lagging),
  list);

let source = null;
let last = {}; // of the latest request: what it wanted, how to stop it, when it ended, and the revision that it gave

export function showMap(root, asked) {
  if (!root.hasChildNodes()) root.append(h("h1", { class: "unseen" }, "Map"), absent, page);
  const ready = readyIndexes();
  page.hidden = !ready.length || !state.kinds;
  absent.hidden = !page.hidden;
  if (page.hidden) return patch(absent, noIndexes("Nothing to map yet", "A map needs an index that is ready."));

  const name = asked.graph ?? ready[0].name;
  const index = ready.find((each) => each.name === name);
  source = sourceOf({ ...asked, database: state.database, graph: name }, index);
  offer(graph, ready.map((each) => each.name), name);
  offerOrigins(index);

  const wanted = JSON.stringify(source);
  const behind = wanted === last.wanted && index?.revision !== last.revision;
  lagging.hidden = !(behind && last.revision);
  // Live ids are written after the index has changed, so the index's revision does not show whether they have.
  const due = (behind || source.live) && Date.now() - last.ended > FOLLOW_MILLIS;
  if (wanted !== last.wanted || due) load(wanted, wanted === last.wanted);
}

function offerOrigins(index) {
  const spelled = ({ live, search, options }) => JSON.stringify(live ? { live } : { search, options });
  const atResolution = (value) => spelled({ search: "partition", options: value === "1" ? {} : { resolution: [value] } });
  const origins = new Map([
    ...liveIn(index).map(({ name }) => [spelled({ live: name }), `Live: ${name}`]),
    ...RESOLUTIONS.map(([value, text]) => [atResolution(value), `${text}: resolution ${value}`]),
    [spelled({ search: "components", options: {} }), "Components"],
  ]);
  const told = source.live ?? [format.title(source.search), ...Object.entries(source.options).map((option) => option.join(" "))].join(", ");
  offer(origin, [...origins.set(spelled(source), origins.get(spelled(source)) ?? told)], spelled(source));
}

async function load(wanted, quietly) {
  last.stop?.abort();
  const asked = source;
  const own = (last = { wanted, revision: quietly ? last.revision : null, stop: new AbortController() });
  if (!quietly) tell(loading("Finding the communities…"));
  try {
    const map = await ask("map", asked, own.stop.signal);
    own.revision = map.revision;
    if (map.unavailable) tell(empty("No map of this index", map.unavailable));
    else if (!map.bubbles.length) tell(empty("No map of this index", "No node is in a community yet."));
    else show(asked, map);
    own.ended = Date.now();
  } catch (error) {
    if (!own.stop.signal.aborted) tell(failed("The map failed", error.message, button("Try again", () => load(wanted, false))));
  }
}

function tell(what) {
  bubbles.element.hidden = true;
  message.hidden = false;
  patch(message, what);
  patch(heading, h("h2", {}, "Map"));
  patch(list);
}

function show(asked, map) {
  const { database, graph: name } = asked;
  const names = namesIn(name);
  names.learn(map.captions);
  const hrefOf = (bubble) => toCommunity(asked, bubble);

  message.hidden = !map.problem;
  patch(message, map.problem && h("p", { class: "notice bad" }, h("strong", {}, "These ids are stale. "), map.problem));
  patch(heading,
    h("h2", {}, format.counted(map.counts.bubbles, "community", "communities")),
    h("small", { class: "muted" }, format.counted(map.counts.members, "member"), ` · modularity ${format.share(map.modularity)}`));
  bubbles.show({ ...map, bubbles: map.bubbles.map((bubble) => ({ ...bubble, layers: [[+bubble.id.slice(-3), bubble.size]] })) }, {
    names,
    heading: ({ id }) => `Community ${id}`,
    hrefOf,
    linkTo: (hub) => address.toExplore({ database, graph: name, search: "nested", nodes: [hub] }),
    legend: "A bubble's area shows its members, and it is named by the best connected of them. Select one, or double-click to explore it. " +
      leftOut(map, "communities"),
  });
  patch(list, panel("Communities", h("a", { href: address.href(placeOf("communities", asked)) }, `List all ${format.count(map.counts.bubbles)}`),
    table("Communities", [
      ["Id", ({ id }) => id, "brief"],
      ["Best connected", ({ hubs }, at) =>
        button(names.list(hubs.slice(0, 3)), () => bubbles.select(at), { class: "link", title: "Show in the map" }), "name"],
      ["Members", ({ size }) => format.count(size), "number"],
      [map.weighted ? "Weight inside" : "Edges inside", ({ inside }) => format.number(inside), "number"],
      ["Open", (bubble) => h("a", { href: hrefOf(bubble) }, "Explore"), "number"],
    ], map.bubbles)));
}
