// One index: its figures, its live labels, and what can be done to it.

import { href } from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { openDialog } from "../dialog.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { button, field } from "../parts.js";
import { problem, refresh, state } from "../store.js";
import { toast } from "../toast.js";
import { definition } from "./definition.js";
import { histogramOf } from "./histograms.js";
import { isBusy, jobNotice, jobsOf, startJob } from "./jobs.js";

const TONES = { ready: "good", unreadable: "bad" };

export function indexCard(index) {
  const { name } = index;
  const [ready, busy] = [index.state === "ready", isBusy(name)];
  const stale = index.liveLabels.filter((live) => live.problem);
  const verify = () => startJob("verify", name).catch((error) => toast(error.message, "bad"));
  return h("article", { class: "card stack index", "data-key": `index ${name}`, "aria-label": name },
    h("header", { class: "row spread" },
      h("div", { class: "row name" },
        h("h3", { class: "name" }, name),
        problem() ? h("span", { class: "badge" }, "not known") : h("span", { class: `badge ${TONES[index.state] ?? "warn"}` }, index.state),
        stale.length > 0 && h("span", { class: "badge bad" }, format.counted(stale.length, "stale label"))),
      h("div", { class: "row" },
        ready && ["explore", "map"].map((view) =>
          h("a", { class: "button", href: href({ view, database: state.database, graph: name }) }, format.title(view))),
        button("Verify", verify, { disabled: busy || !ready }),
        button("Rebuild", () => confirmRebuild(name), { disabled: busy || !(ready || index.state === "building") }),
        button("Drop", () => confirmDrop(index), { class: "bad", disabled: busy || index.state === "unreadable" }))),
    jobsOf(name).map(jobNotice),
    stale.map((live) =>
      h("p", { class: "notice bad", role: "alert" }, h("strong", {}, `The live ${live.kind} ${live.name} is stale. `), live.problem)),
    index.withoutKey > 0 && h("p", { class: "notice warn" },
      h("strong", {}, `${format.counted(index.withoutKey, "node is", "nodes are")} left out, `),
      "for want of an integer or string in ", h("code", {}, index.key), "."),
    index.definition && definition(index.definition),
    ready ? h("div", { class: "index-body" }, facts(index), histogramOf(index)) : !busy && unfinished(index),
    index.liveLabels.length > 0 && liveLabels(index));
}

function facts(index) {
  const fact = (name, value, note) => h("div", {}, h("dt", {}, name), h("dd", {}, value, note && h("small", {}, note)));
  const held = index.memoryBytes != null;
  return h("dl", { class: "facts" },
    fact("Nodes", format.count(index.nodes)),
    fact("Edges", format.count(index.edges)),
    fact("Top trussness", format.count(index.topTrussness)),
    problem() ? fact("Backlog", "–", "not known") : fact("Backlog", format.count(index.backlog), index.backlog ? `oldest ${format.span(index.backlogSeconds)}` : "up to date"),
    fact("Memory", held ? format.bytes(index.memoryBytes) : "–", held ? "of arrays in the worker" : "searches read Neo4j"),
    fact("Writer", index.writer?.split(" ")[0] ?? "none", index.writer?.split(" ").slice(1).join(" ")));
}

function unfinished({ state: stage, writer, format: version }) {
  if (stage === "unreadable") {
    return h("p", { class: "notice bad" }, `Its catalog entry is damaged, or its format (${version}) needs a newer Trusswork.`);
  }
  if (writer) return [h("p", { class: "muted" }, `At work: ${writer}.`), h("progress", { "aria-label": stage })];
  const remedy = stage === "building" ? "Rebuild it, or drop it." : "Drop it.";
  return h("p", { class: "notice warn" }, `This index was interrupted while it was ${stage}. ${remedy}`);
}

function liveLabels({ name: graph, liveLabels: all }) {
  const item = (live) =>
    h("li", { class: "row", "data-key": `${live.kind} ${live.name}` },
      h("code", { class: "name" }, `${live.kind === "label" ? ":" : "."}${live.name}`),
      h("span", { class: "muted name" }, format.title(live.search), live.nodes.length > 0 && ` of ${namesIn(graph).list(live.nodes)}`),
      live.problem && h("span", { class: "badge bad" }, "stale"),
      button("Stop", () => confirmStop(graph, live), { class: "small", "aria-label": `Stop ${live.name}` }));
  return h("div", { class: "row live" }, h("small", { class: "muted" }, "Live labels"), h("ul", { class: "row name" }, all.map(item)));
}

function confirmStop(graph, { kind, name }) {
  openDialog({
    heading: `Stop the live ${kind} ${name}?`,
    body: h("p", {}, `Nodes keep the ${kind} as it is now. It will no longer follow changes to the graph.`),
    action: "Stop",
    submit: () => ask("stop-live", { database: state.database, graph, kind, name }).then(refresh),
  });
}

function confirmRebuild(name) {
  openDialog({
    heading: `Rebuild ${name}?`,
    body: h("p", {}, "This reads the whole graph, computes the index afresh, and stores what differs. Searches go on meanwhile."),
    action: "Rebuild",
    submit: () => startJob("rebuild", name),
  });
}

/** A page shows no space at either end of a name, and several in a row as one. */
const asShown = (name) => name.replace(/\s+/g, " ").trim();

function confirmDrop({ name, property }) {
  const typed = h("input", { autocomplete: "off", spellcheck: "false" });
  openDialog({
    heading: `Drop ${name}?`,
    body: [
      h("p", {}, "This removes the index and the ", h("code", {}, property), " property that it wrote, and stops its live labels. ",
        "Your nodes and relationships stay."),
      field("Type the index's name to confirm", typed),
    ],
    action: "Drop",
    danger: true,
    submit() {
      if (asShown(typed.value) !== asShown(name)) throw new Error(`Type ${name} to drop it.`);
      return startJob("drop", name);
    },
  });
}
