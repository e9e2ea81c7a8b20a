// One index: its figures, its outputs, and what can be done to it.

import { href } from "../address.js";
import { openDialog } from "../dialog.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { button, field } from "../parts.js";
import { problem, state } from "../store.js";
import { toast } from "../toast.js";
import { openAlter } from "./create.js";
import { definition } from "./definition.js";
import { histogramOf } from "./histograms.js";
import { isBusy, jobNotice, jobsOf, startJob } from "./jobs.js";
import { outputs } from "./outputs.js";

const TONES = { ready: "good", unreadable: "bad" };

export function indexCard(index) {
  const { name } = index;
  const [ready, busy] = [index.state === "ready", isBusy(name)];
  const troubled = index.outputs.filter((output) => output.problem);
  const verify = () => startJob("verify", name).catch((error) => toast(error.message, "bad"));
  return h("article", { class: "card stack index", "data-key": `index ${name}`, "aria-label": name },
    h("header", { class: "row spread" },
      h("div", { class: "row name" },
        h("h3", { class: "name" }, name),
        problem() ? h("span", { class: "badge" }, "not known") : h("span", { class: `badge ${TONES[index.state] ?? "warn"}` }, index.state),
        troubled.length > 0 && h("span", { class: "badge bad" }, format.counted(troubled.length, "output has a problem", "outputs have a problem"))),
      h("div", { class: "row" },
        ready && ["explore", "communities", "map"].map((view) =>
          h("a", { class: "button", href: href({ view, database: state.database, graph: name }) }, format.title(view))),
        button("Alter", () => openAlter(index), { disabled: busy || !ready }),
        button("Verify", verify, { disabled: busy || !ready }),
        button("Rebuild", () => confirmRebuild(name), { disabled: busy || !(ready || ["building", "interrupted"].includes(index.state)) }),
        button("Drop", () => confirmDrop(index), { class: "bad", disabled: busy || index.state === "unreadable" }))),
    jobsOf(name).map(jobNotice),
    index.problem && !troubled.length && h("p", { class: "notice bad", role: "alert" }, index.problem),
    index.withoutKey > 0 && h("p", { class: "notice warn" },
      h("strong", {}, `${format.counted(index.withoutKey, "node is", "nodes are")} left out, `),
      "for want of an integer or string in ", h("code", {}, index.key), "."),
    index.largeGroups > 0 && h("p", { class: "notice warn" },
      h("strong", {}, `${format.counted(index.largeGroups, "group ties", "groups tie")} no one, `), "having more members than maxGroup allows."),
    index.unusableWeights > 0 && h("p", { class: "notice warn" },
      h("strong", {}, `${format.counted(index.unusableWeights, "weight is", "weights are")} no number above 0. `), "A relationship or group with such a weight ties no one."),
    index.definition && definition(index.definition),
    ready ? h("div", { class: "index-body" }, facts(index), histogramOf(index)) : !busy && unfinished(index),
    ready && outputs(index));
}

function facts(index) {
  const fact = (name, value, note) => h("div", {}, h("dt", {}, name), h("dd", {}, value, note && h("small", {}, note)));
  const held = index.memoryBytes != null;
  return h("dl", { class: "facts" },
    fact("Nodes", format.count(index.nodes)),
    fact("Edges", format.count(index.edges)),
    fact("Top trussness", format.count(index.topTrussness)),
    problem() ? fact("Backlog", "–", "not known") : fact("Backlog", format.count(index.backlog), index.backlog ? `oldest ${format.span(index.backlogSeconds)}` : "up to date"),
    fact("Memory", held ? format.bytes(index.memoryBytes) : "–", held ? "of arrays in the worker" : index.definition.store ? "not in this worker yet" : "searches read Neo4j"),
    fact("Writer", index.writer?.split(" ")[0] ?? "none", index.writer?.split(" ").slice(1).join(" ")));
}

function unfinished({ state: stage, writer, format: version }) {
  if (stage === "unreadable") {
    return h("p", { class: "notice bad" }, `Its catalog entry is damaged, or its format (${version}) needs a newer Trusswork.`);
  }
  if (writer) return [h("p", { class: "muted" }, `At work: ${writer}.`), h("progress", { "aria-label": stage })];
  const was = stage === "interrupted" ? "building" : stage;
  const remedy = was === "building" ? "Rebuild it, or drop it." : "Drop it.";
  return h("p", { class: "notice warn" }, `This index was interrupted while it was ${was}. ${remedy}`);
}

function confirmRebuild(name) {
  openDialog({
    heading: `Rebuild ${name}?`,
    body: h("p", {}, "This reads the whole graph, computes the index afresh, and stores what differs. Searches go on meanwhile."),
    action: "Rebuild",
    submit: () => startJob("rebuild", name),
  });
}

/** A name as the browser shows it: trimmed, and with each run of spaces collapsed. */
const asShown = (name) => name.replace(/\s+/g, " ").trim();

function confirmDrop({ name, property, definition: options }) {
  const typed = h("input", { autocomplete: "off", spellcheck: "false" });
  openDialog({
    heading: `Drop ${name}?`,
    body: [
      h("p", {}, "This removes the index", options?.store !== "none" && [" and the ", h("code", {}, property), " property that it wrote"], ", and stops its live outputs. ",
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
