// Builds, verifications and drops: starting one, its progress, and how it ended.

import { ask } from "../api.js";
import { h } from "../dom.js";
import * as format from "../format.js";
import { button } from "../parts.js";
import { changed, refresh, state } from "../store.js";

const WORDS = {
  create: ["Building", "is built"],
  rebuild: ["Rebuilding", "is rebuilt"],
  verify: ["Verifying", "equals a fresh computation"],
  drop: ["Dropping", "is dropped"],
};

// Of jobs that have ended, only those that this page started or saw at work are shown.
const watched = new Set();

export async function startJob(kind, graph, options = undefined) {
  const { job } = await ask(kind, { database: state.database, graph, options });
  for (const earlier of state.jobs) if (earlier.graph === graph) watched.delete(earlier.id);
  watched.add(job);
  refresh();
}

export const isBusy = (graph) => state.jobs.some((job) => job.graph === graph && !job.ended);

export function jobNotices() {
  for (const job of state.jobs) if (!job.ended) watched.add(job.id);
  return state.jobs.filter((job) => watched.has(job.id)).map((job) => (job.ended ? ended(job) : running(job)));
}

function running({ id, kind, graph, began, stage: [stage, done, total] }) {
  const heading = `${WORDS[kind][0]} ${graph}`;
  const measured = done < total;
  return h("div", { class: "notice job", "data-key": id },
    h("div", { class: "row spread" },
      h("strong", {}, heading),
      h("span", { class: "muted" },
        stage, measured && `: ${Math.floor((100 * done) / total)}%`, ` · ${format.span(state.worker.now - began)}`)),
    h("progress", { "aria-label": heading, max: measured && total, value: measured && done }));
}

function ended({ id, kind, graph, began, ended: end, error, differences }) {
  const differs = differences?.length > 0; // of a creation, they are its warnings
  const text = error ? `${WORDS[kind][0]} ${graph} failed. ${error}`
    : differs && kind === "create" ? `${graph} is built, with ${format.counted(differences.length, "warning")}.`
    : differs ? `${graph} differs from a fresh computation. Rebuild it.`
    : `${graph} ${WORDS[kind][1]}. That took ${format.millis(1000 * (end - began))}.`;
  const dismiss = () => watched.delete(id) && changed();
  return h("div", { class: `notice job ${error ? "bad" : differs ? "warn" : "good"}`, "data-key": id, role: "status" },
    h("div", { class: "row spread" }, h("span", {}, text), button("Dismiss", dismiss, { class: "quiet small" })),
    differs && h("ul", { class: kind, tabindex: 0 }, differences.map((line) => h("li", {}, line))));
}
