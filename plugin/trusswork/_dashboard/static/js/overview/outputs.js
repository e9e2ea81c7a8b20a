// What an index keeps current in Neo4j, and the state of each.

import { href } from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { kindNamed, placeOf } from "../communities/source.js";
import { openDialog } from "../dialog.js";
import { openWriteMeasure } from "../explore/write.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { button, table } from "../parts.js";
import { problem, refresh, state } from "../store.js";

const STORED = { records: "Records and forests", trussness: "Trussness of relationships" };

export function outputs({ name: graph, outputs: all, liveLabels }) {
  const liveOf = ({ kind, name }) => liveLabels.find((live) => live.name === name && [live.kind, live.search].includes(kind));

  function named(output) {
    const name = h("code", {}, output.kind === "records" || output.kind === "label" ? ":" : ".", output.name);
    return kindNamed(output.kind) ? h("a", { href: href(placeOf("communities", { database: state.database, graph, live: output.name })) }, name) : name;
  }

  function holds(output) {
    const live = liveOf(output);
    if (!live) return STORED[output.kind] ?? output.kind;
    return [format.title(live.search), live.nodes.length > 0 && ` of ${namesIn(graph).list(live.nodes)}`];
  }

  const stop = (live) => live && button("Stop", () => confirmStop(graph, live), { class: "small", "aria-label": `Stop ${live.name}` });
  return h("div", { class: "stack outputs" },
    all.length > 0
      ? table("Outputs", [["Output", named, "name"], ["Holds", holds, "name"], ["State", standing, "name"], ["", (output) => stop(liveOf(output)), "number"]], all)
      : h("small", { class: "muted" }, "This index writes nothing to the graph."),
    h("div", {}, button("Write a measure", () => openWriteMeasure(graph), { class: "quiet small" })));
}

function standing(output) {
  if (problem()) return h("span", { class: "badge" }, "not known");
  const behind = `behind by ${output.behindSeconds < 1 ? "under 1 s" : format.span(output.behindSeconds)}`;
  if (output.problem) return h("div", { role: "alert" }, h("span", { class: "badge bad" }, output.current ? "stale" : behind), " ", output.problem);
  return output.current ? h("span", { class: "badge good" }, "current") : h("span", { class: "badge warn" }, behind);
}

function confirmStop(graph, { kind, name }) {
  openDialog({
    heading: `Stop the live ${kind} ${name}?`,
    body: h("p", {}, `Nodes keep the ${kind} as it is now. It will no longer follow changes to the graph.`),
    action: "Stop",
    submit: () => ask("stop-live", { database: state.database, graph, kind, name }).then(refresh),
  });
}
